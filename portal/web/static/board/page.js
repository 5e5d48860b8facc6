// Finding things on the board. Its inside is replaced after every change, so nothing here is kept.
export const board = document.getElementById("board");
export const dialog = document.getElementById("dialog");
export const words = board.dataset;

export const one = (selector) => board.querySelector(selector);
export const all = (selector) => [...board.querySelectorAll(selector)];
export const rows = () => all("tr[data-start]");
export const cellsOf = (row) => [...row.cells].slice(1);
export const tileNamed = (key) => all(".tile").find((tile) => tile.dataset.card === key);
export const timeOf = (row) => `${row.parentElement.dataset.day} ${row.dataset.start}`;
const headOf = (cell) => one("thead tr").cells[cell.cellIndex];

export function placeOf(cell) {
  const row = cell.parentElement;
  return { day: row.parentElement.dataset.day, start: row.dataset.start, room: headOf(cell).dataset.room };
}

export function nameOf(cell) {
  return `${cell.parentElement.cells[0].textContent} ${headOf(cell).textContent}`;
}

// The cells that a meeting of `count` rows takes if it starts in this one.
export function cellsFrom(cell, count) {
  const day = [...cell.closest("tbody").rows], first = cell.parentElement.sectionRowIndex;
  return day.slice(first, first + count).map((row) => row.cells[cell.cellIndex]);
}

export const rowsOfTile = (tile) => Number(tile.dataset.shape?.split(" ")[0] ?? 1);

// The content security policy forbids styles in the markup, so tiles get their size here.
export function shapeTiles() {
  const tiles = all("td .tile"), widest = [];
  for (const tile of tiles) {
    const [count, lane, lanes] = tile.dataset.shape.split(" ");
    tile.style.cssText = `--rows: ${count}; --lane: ${lane}; --lanes: ${lanes}`;
    tile.tabIndex = -1;
    widest[tile.parentElement.cellIndex] = Math.max(widest[tile.parentElement.cellIndex] ?? 1, lanes);
    for (const cell of cellsFrom(tile.parentElement, Number(count))) cell.classList.add("covered");
  }
  const first = tiles.find((tile) => !tile.disabled) ?? all("#cells td")[0];
  if (first) first.tabIndex = 0;
  for (const head of all("th[data-room]")) head.style.setProperty("--lanes", widest[head.cellIndex] ?? 1);
}

// The grid is one stop for the Tab key: wherever the focus last was.
export function focusOn(element, scroll = true) {
  if (element.closest("#cells")) for (const stop of all("#cells [tabindex='0']")) stop.tabIndex = -1;
  element.tabIndex = 0;
  element.focus({ preventScroll: true });
  if (scroll) element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

export function goToDay(day) {
  const body = all("tbody").find((each) => each.dataset.day === day);
  one("#cells").scrollTop = body.offsetTop - one("thead").offsetHeight;
}

// Dims the tiles that do not match what is typed in the search box, and gives the others.
export function find() {
  const wanted = one("#find").value.trim().toLowerCase();
  const matches = (tile) => `${tile.title} ${tile.textContent}`.toLowerCase().includes(wanted);
  return all(".tile").filter((tile) => !tile.classList.toggle("dimmed", !matches(tile)));
}
