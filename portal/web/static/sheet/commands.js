// What can be done to the selected cells and rows.
export class Commands {
  #history = [];

  constructor(store, grid) {
    Object.assign(this, { store, grid });
  }

  // `changes` are [row, column, text, basis?]. Together they are one step to undo.
  write(changes) {
    const real = changes.filter(([row, column, text]) => column.editable && text !== row.text(column));
    const before = real.map(([row, column]) => [row, column, row.text(column), row.blank]);
    if (real.length) this.#history.push(() => this.#writeBack(before));
    for (const change of changes) this.store.set(...change);
    this.grid.draw();
  }

  // It waits for the server's answer, which says whether a row is gone by now.
  undo() {
    if (this.store.busy && this.#history.at(-1)?.restores) return void setTimeout(() => this.undo(), 50);
    this.#history.pop()?.();
    this.grid.draw();
  }

  #writeBack(cells) {
    for (const [row, column, text, wasBlank] of cells) {
      if (wasBlank) this.store.remove(row);
      else if (!row.dropped) this.store.set(row, column, text);
    }
  }

  clear() {
    const { rows, columns } = this.grid.block;
    this.write(rows.flatMap((row) => columns.map((column) => [row, column, ""])));
  }

  // From the first selected row; with one row selected, from the row above.
  fillDown() {
    const [{ rows, columns }, all] = [this.grid.block, this.grid.visible];
    const [source, ...rest] = rows.length === 1 ? [all[all.indexOf(rows[0]) - 1], ...rows] : rows;
    const targets = rest.length > 1 ? rest.filter((row) => !row.blank) : rest;
    if (source) this.write(targets.flatMap((row) => columns.map((column) => [row, column, source.text(column)])));
  }

  copy() {
    const { rows, columns } = this.grid.block;
    return rows.map((row) => columns.map((column) => row.text(column)).join("\t")).join("\n");
  }

  // One value fills the selection. A block starts at its corner, and adds rows where it needs them.
  paste(text) {
    const [lines, { rows, columns, left }] = [readBlock(text), this.grid.block];
    if (!rows.length || !lines.length) return;
    if (lines.length === 1 && lines[0].length === 1) {
      return this.write(rows.flatMap((row) => columns.map((column) => [row, column, lines[0][0]])));
    }
    const targets = this.grid.visible.slice(this.grid.visible.indexOf(rows[0]));
    while (this.store.grows && targets.length < lines.length) targets.push(this.store.insert());
    const reach = this.store.columns.slice(left);
    const fitting = lines.slice(0, targets.length).map((cells) => cells.slice(0, reach.length));
    this.write(fitting.flatMap((cells, y) => cells.map((cell, x) => [targets[y], reach[x], cell])));
  }

  add() {
    this.grid.select({ row: this.store.rows.at(-1), x: 0 });
  }

  // Each copy is the next section of its course, with that section's groups and a code of its own.
  duplicate() {
    const { columns, rows } = this.store;
    const originals = this.grid.block.rows.filter((row) => !row.blank);
    const text = (row, name) => row.text(columns.find((column) => column.name === name));
    const keyOf = (row, section) => `${text(row, "course")}\t${section.toUpperCase()}`;
    const taken = new Map(rows.map((row) => [keyOf(row, text(row, "section")), text(row, "code")]));
    let index = rows.indexOf(originals.at(-1));
    const changes = originals.flatMap((original) => {
      const [copy, old] = [this.store.insert(++index), text(original, "section")];
      const section = sectionsLike(old).find((each) => !taken.has(keyOf(original, each))) ?? old;
      const own = { section };
      if (old) own.groups = groupsOf(section, old, text(original, "groups"));
      const earlier = rows.find((row) => row.id && text(row, "code") === text(original, "after"));
      if (earlier && old && text(earlier, "section") === old) own.after = taken.get(keyOf(earlier, section)) ?? "";
      taken.set(keyOf(original, section), "");
      const copied = columns.filter((column) => column.name !== "code");
      return copied.map((column) => [copy, column, own[column.name] ?? original.text(column)]);
    });
    this.write(changes);
    if (changes.length) this.grid.select({ row: changes[0][0], x: this.grid.active.x });
  }

  remove() {
    const rows = this.grid.block.rows.filter((row) => !row.blank);
    if (!rows.length || !confirm(this.store.texts.confirm.replace("{count}", rows.length))) return;
    this.#history.push(Object.assign(this.#wayBack(rows), { restores: true }));
    for (const row of rows) this.store.remove(row);
    this.grid.draw();
  }

  // Deleting a class also frees those that came after it.
  #wayBack(rows) {
    const { store } = this;
    const after = store.columns.find((column) => column.name === "after");
    const gone = rows.map((row) => [row, store.rows.indexOf(row), { ...row.saved, ...row.typed }]);
    const followers = store.rows.filter((row) => rows.some(({ saved }) => saved.code === row.text(after)));
    const links = followers.map((row) => [row, after, row.text(after)]);
    return () => {
      for (const each of gone) store.restore(...each);
      this.#writeBack(links);
    };
  }

  nextMistake() {
    const { columns, rows } = this.store;
    const places = rows.flatMap((row) => columns.flatMap(({ name }, x) => (row.errors[name] ? [{ row, x }] : [])));
    const here = places.findIndex(({ row, x }) => row === this.grid.active.row && x === this.grid.active.x);
    if (places.length) this.grid.select(places[(here + 1) % places.length]);
  }
}

function sectionsLike(section) {
  if (/^\d+$/.test(section)) return Array.from({ length: 99 }, (_, n) => String(n + 1).padStart(section.length, "0"));
  const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  return /^[A-Z]$/.test(section) ? [...letters] : /^[a-z]$/.test(section) ? [...letters.toLowerCase()] : [];
}

// “TI 3A” of section A gives “TI 3B”. A group that is not named after the old section is not copied.
function groupsOf(section, old, groups) {
  if (section === old) return "";
  const ending = new RegExp(`(?<!${/\d/.test(old) ? "\\d" : "[a-z]"})${old}$`, "i");
  const named = groups.split(";").map((each) => each.trim());
  return named.flatMap((each) => (ending.test(each) ? [each.replace(ending, section)] : [])).join("; ");
}

// Spreadsheets put tabs between cells, and quote a cell that has several lines.
function readBlock(text) {
  const unquoted = text.replace(/(?<=^|\t)"((?:[^"]|"")*)"(?=\t|\r?$)/gm, (_, cell) =>
    cell.replaceAll('""', '"').replace(/\r?\n/g, "; ").replaceAll("\t", " "),
  );
  const lines = unquoted.replace(/\r?\n$/, "").split(/\r?\n/);
  return lines.map((line) => line.split("\t").map((cell) => cell.trim()));
}
