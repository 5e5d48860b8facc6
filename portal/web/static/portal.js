// The content security policy allows no inline script, so pages ask for behaviour by data attributes.
document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) window.print();
  if (target.closest("[data-back]")) history.back();
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.firstElementChild.contains(target);
});

document.addEventListener("keydown", ({ key }) => {
  const menu = key === "Escape" && document.querySelector(".menu[open]");
  if (!menu) return;
  menu.open = false;
  menu.firstElementChild.focus();
});

document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-submit-on-change]")) target.form.requestSubmit();
  if (target.matches("[data-tick-set]")) {
    for (const box of target.closest("fieldset").elements) box.checked = target.checked;
  }
  if (target.matches("[data-tick-all]")) {
    for (const box of target.form.elements) if (box.name === "ids") box.checked = target.checked;
  }
  if (target.matches("[name=ids], [data-tick-all]") && !target.checked) {
    for (const box of target.form.querySelectorAll("[data-tick-all]")) box.checked = false;
  }
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  const question = event.submitter?.dataset.confirm ?? form.dataset.confirm;
  if (form.ariaBusy === "true" || (question && !confirm(question))) {
    event.preventDefault();
  } else {
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 5000); // the request may have been cancelled
  }
});

// Leaving asks first while a form with `data-unsaved` is changed, or came back refused ("true").
const typedIn = (form) => JSON.stringify([...new FormData(form)].filter(([name]) => name !== "brush"));
const watched = [...document.querySelectorAll("form[data-unsaved]")].map((form) => [form, typedIn(form)]);
addEventListener("beforeunload", (event) => {
  for (const [form, shown] of watched) {
    if (form.ariaBusy !== "true" && (form.dataset.unsaved === "true" || typedIn(form) !== shown)) event.preventDefault();
  }
});

// A page that answers a password must not let the next person at this browser send that again.
if (document.querySelector("[data-forget-request]")) history.replaceState(null, "", location.href);
document.querySelector("[data-submit-at-once]")?.requestSubmit();
