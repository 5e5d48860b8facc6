// A browser words its date and file controls in its own language, where 04/11 may be April or November.
const inWords = new Intl.DateTimeFormat(document.documentElement.lang.replace("en", "en-GB"), {
  weekday: "long", day: "numeric", month: "long", year: "numeric", timeZone: "UTC",
});

function reword() {
  for (const words of document.querySelectorAll("[type=date] + .in-words")) {
    const day = words.previousElementSibling.valueAsDate;
    words.textContent = day ? inWords.format(day) : "";
  }
  for (const cover of document.querySelectorAll(".file-field > div")) {
    cover.hidden = false;
    cover.querySelector("span").textContent = [...cover.previousElementSibling.files].map((file) => file.name).join(", ");
  }
}

reword();
for (const type of ["input", "change", "pageshow"]) addEventListener(type, reword);

// On a phone, what was refused may lie screens below the top of the page.
const refused = document.querySelector(".is-invalid");
refused?.focus({ preventScroll: true });
(refused ?? document.querySelector("main .alert-danger"))?.scrollIntoView({ block: "center" });
