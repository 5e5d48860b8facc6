// A sheet on a page: joins the keyboard, the mouse and the clipboard to its parts.
import { Commands } from "./commands.js";
import { Editor } from "./editor.js";
import { Grid } from "./grid.js";
import { Loads } from "./loads.js";
import { Store } from "./store.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const JUMPS = { PageUp: [-15, 0], PageDown: [15, 0], Home: [0, -99], End: [0, 99] };

const root = document.querySelector("#sheet");
const [body, filter, status, help] = ["tbody", "[data-filter]", "[data-status]", "[data-help]"].map((each) =>
  root.querySelector(each),
);
const store = new Store(JSON.parse(root.querySelector("script").textContent), root.dataset.token, redraw);
const grid = new Grid(body, store);
const commands = new Commands(store, grid);
const editor = new Editor(root, store, () => finish());
const loads = new Loads(root.querySelector("[data-loads]"), (name) => narrow(filter.value === name ? "" : name));
let tabbedFrom = null; // Enter returns to this column, as in a spreadsheet
let escaped = false; // then Tab leaves the sheet

function redraw() {
  const { failure, waiting, mistakes, texts, notes } = store;
  grid.draw();
  editor.follow();
  loads.draw(store.loads);
  Object.assign(root.querySelector("[data-warnings]"), { textContent: store.warnings.join(" "), hidden: !store.warnings.length });
  const settled = mistakes ? texts.mistakes.replace("{count}", mistakes) : texts.saved;
  status.textContent = failure ?? (waiting ? texts.saving : [...notes.slice(0, 2), settled].join(" "));
  status.classList.toggle("unsaved", Boolean(failure || mistakes));
  root.querySelector("[data-command=nextMistake]").hidden = !mistakes;
}

function narrow(search) {
  grid.filter((filter.value = search));
  document.querySelector("[data-export]").search = new URLSearchParams({ search, format: "xlsx" });
}

function edit(replacing) {
  const column = store.columns[grid.active.x];
  if (column.editable) editor.open(grid.active.row, column, grid.cell, replacing);
}

function finish({ keep = true, focus = true } = {}) {
  const { row, column, text, basis, before } = editor.close();
  if (keep && (text !== before || row.errors[column.name])) commands.write([[row, column, text, basis]]);
  if (focus) grid.select(grid.active);
}

function tab(backwards) {
  tabbedFrom ??= grid.active.x;
  return grid.step(backwards ? -1 : 1);
}

function enter(backwards) {
  grid.move(backwards ? -1 : 1, (tabbedFrom ?? grid.active.x) - grid.active.x);
  tabbedFrom = null;
}

// Each returns false for a key that the browser should handle.
function keyInGrid({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  const [control, move] = [(ctrlKey || metaKey) && !altKey, MOVES[key] ?? JUMPS[key]];
  if (key === "Tab" && !escaped) return tab(shiftKey);
  if (key !== "Shift") escaped = false;
  if (move) {
    tabbedFrom = null;
    grid.move(...move.map((step) => step * (control ? 9999 : 1)), shiftKey);
  } else if (key === "Enter") enter(shiftKey);
  else if (key === "F2") edit(false);
  else if (key === "Delete" || key === "Backspace") commands.clear();
  else if (key === "Escape" && grid.cell.ariaInvalid) store.giveUp(grid.active.row, store.columns[grid.active.x]);
  else if (key === "Escape") escaped = true;
  else if (control && key === "d") commands.fillDown();
  else if (control && key === "z") commands.undo();
  else {
    if (key.length === 1 && !control) edit(true);
    return false;
  }
  return true;
}

function keyInEditor(event) {
  const { key } = event;
  if (key === ";") return editor.nextItem();
  if (MOVES[key]?.[0] && editor.choose(MOVES[key][0])) return true;
  if (key === "Escape") finish({ keep: false });
  else if (key === "Enter" || key === "Tab" || (MOVES[key] && editor.editing.replacing)) {
    finish();
    keyInGrid(event);
  } else return false;
  return true;
}

body.addEventListener("keydown", (event) => keyInGrid(event) && event.preventDefault());
editor.input.addEventListener("keydown", (event) => !event.isComposing && keyInEditor(event) && event.preventDefault());
editor.input.addEventListener("blur", () => editor.editing && document.hasFocus() && finish({ focus: false }));
addEventListener("scroll", () => editor.follow(), true);

// A click on the cell that is active already edits it, which is also a double click and a second tap.
body.addEventListener("mousedown", (event) => {
  const place = grid.placeOf(event.target);
  if (!place || event.button) return;
  event.preventDefault();
  tabbedFrom = null;
  if (event.target === document.activeElement && !event.shiftKey) edit(false);
  else grid.select(place, { extend: event.shiftKey });
});
body.addEventListener("mouseover", (event) => {
  const place = event.buttons === 1 && grid.placeOf(event.target);
  if (place && event.target !== grid.cell) grid.select(place, { extend: true });
});
body.addEventListener("focusin", () => {
  const column = store.columns[grid.active.x];
  help.textContent = column.help && `${column.label}: ${column.help}`;
});

for (const type of ["copy", "cut", "paste"]) {
  document.addEventListener(type, (event) => {
    if (!body.contains(document.activeElement)) return;
    event.preventDefault();
    if (type === "paste") return commands.paste(event.clipboardData.getData("text/plain"));
    event.clipboardData.setData("text/plain", commands.copy());
    if (type === "cut") commands.clear();
  });
}

filter.addEventListener("input", () => narrow(filter.value));
for (const button of root.querySelectorAll("[data-command]")) {
  button.addEventListener("click", () => {
    if (button.dataset.command === "nextMistake") narrow("");
    grid.select(grid.active, { extend: true }); // takes the focus back, and keeps the selection
    commands[button.dataset.command]();
  });
}

addEventListener("focus", () => store.sync()); // brings what colleagues have changed meanwhile
addEventListener("beforeunload", (event) => {
  if (editor.editing) finish();
  if (store.unsaved) event.preventDefault();
});
redraw();
