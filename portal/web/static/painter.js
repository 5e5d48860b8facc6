// Paints the week of `teaching/wishes/_painter.html`. A drag fills the rectangle between its two ends.
for (const painter of document.querySelectorAll("[data-painter]")) {
  const table = painter.querySelector("table");
  const undo = painter.querySelector("[data-undo]");
  const cells = [...table.querySelectorAll("td[data-level]")];
  const brushes = new Map([...painter.querySelectorAll("[name=brush]")].map((each) => [each.value, each]));
  const stops = [...table.querySelectorAll("td[data-level], [data-fill]")];
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const history = [];
  let anchor = null;

  const brush = () => [...brushes.values()].find((each) => each.checked).value;
  const place = ({ dataset }) => [Number(dataset.x ?? 0), Number(dataset.y ?? 0)];

  function set(cell, level) {
    const known = brushes.get(level)?.dataset;
    cell.dataset.level = cell.querySelector("input").value = level;
    cell.querySelector("span").textContent = known?.sign ?? level;
    cell.ariaLabel = `${cell.dataset.when}: ${known?.name ?? level}`;
  }

  function remember() {
    history.push(cells.map((cell) => cell.dataset.level));
    undo.disabled = false;
  }

  function restore(levels) {
    cells.forEach((cell, index) => set(cell, levels[index]));
  }

  // A heading lies at 0, and so stands for its whole row or column.
  function fill(from, to) {
    const [a, b] = [place(from), place(to)];
    const within = (at, axis) => !a[axis] || (at - a[axis]) * (at - b[axis]) <= 0;
    for (const cell of cells) if (place(cell).every(within)) set(cell, brush());
    painter.querySelector("[aria-live]").textContent = to.ariaLabel;
  }

  function stroke(from, to) {
    remember();
    fill(from, to);
  }

  // The nearest in that direction, stepping over what is closed.
  function neighbour(stop, [dx, dy]) {
    const [x, y] = place(stop);
    const ahead = stops.filter((each) => {
      const [ex, ey] = place(each);
      return Math.sign(ex - x) === dx && Math.sign(ey - y) === dy;
    });
    return ahead.at(dx + dy > 0 ? 0 : -1);
  }

  const makeTabStop = (stop) => stops.forEach((each) => (each.tabIndex = each === stop ? 0 : -1));
  makeTabStop(cells[0]);
  table.addEventListener("focusin", ({ target }) => makeTabStop(target));

  table.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    anchor = event.target.closest("td[data-level]");
    if (anchor) stroke(anchor, anchor);
  });
  table.addEventListener("pointermove", (event) => {
    // A finger's events keep the target that it came down on.
    const under = anchor && event.isPrimary && document.elementFromPoint(event.clientX, event.clientY)?.closest("td");
    if (!cells.includes(under)) return;
    restore(history.at(-1));
    fill(anchor, under);
  });
  for (const name of ["pointerup", "pointercancel"]) document.addEventListener(name, () => (anchor = null));

  table.addEventListener("click", (event) => {
    // A screen reader clicks a cell with no pointer.
    const stop = event.target.closest(event.detail ? "[data-fill]" : "[data-fill], td[data-level]");
    if (stop) stroke(stop, stop);
  });

  table.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const level = ["x", "X", "0"].includes(key) ? "no" : key;
    if (key in ARROWS) {
      const next = neighbour(target, ARROWS[key]);
      next?.focus();
      if (event.shiftKey && cells.includes(target) && cells.includes(next)) stroke(target, next);
    } else if (brushes.has(level)) {
      brushes.get(level).checked = true;
      stroke(target, target);
    } else if (cells.includes(target) && [" ", "Enter"].includes(key)) {
      stroke(target, target);
    } else {
      return;
    }
    event.preventDefault();
  });

  undo.addEventListener("click", () => {
    restore(history.pop());
    undo.disabled = !history.length;
  });
}
