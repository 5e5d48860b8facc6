// The rows of a sheet, and their way to the server. What is typed stays here until the server has taken it.
const RETRY_MILLISECONDS = 4000;
const IN_AGENDAS = ["course", "section", "groups"];

class Row {
  key = [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
  saved = {}; // as the server last had them
  typed = {}; // on their way, or refused
  seen = {}; // what a cell held when its editing began
  errors = {};
  unsent = new Set();
  repeated = new Set(); // refused, and entered again unchanged
  doomed = false;

  constructor(id = null) {
    this.id = id;
  }

  get blank() {
    return !this.id && !Object.keys(this.typed).length;
  }

  text(column) {
    const saved = this.saved[column.name] ?? "";
    return this.typed[column.name] ?? (Object.hasOwn(column.words, saved) ? column.words[saved] : saved);
  }

  // Nothing, while a change of our own is still on its way.
  basis(column) {
    return this.id && !(column.name in this.typed) ? this.saved[column.name] : undefined;
  }
}

export class Store {
  rows = [];
  changed = new Set(); // rows to draw again
  notes = [];
  failure = null;
  #busy = false;
  #timer;

  constructor({ columns, grows, texts, state }, token, onChange) {
    Object.assign(this, { columns, grows, texts, token, onChange });
    this.#merge(state);
  }

  get busy() {
    return this.#busy;
  }

  get waiting() {
    return this.#busy || this.rows.some((row) => row.unsent.size || row.doomed);
  }

  get unsaved() {
    return this.rows.some((row) => row.doomed || Object.keys(row.typed).length);
  }

  get mistakes() {
    return this.rows.reduce((count, row) => count + Object.keys(row.errors).length, 0);
  }

  insert(index = this.rows.length, id = null) {
    const row = new Row(id);
    this.rows.splice(index, 0, row);
    this.changed.add(row);
    return row;
  }

  set(row, column, text, basis = row.basis(column)) {
    if (!column.editable || (text === row.text(column) && !row.errors[column.name])) return;
    row.repeated[text === row.text(column) ? "add" : "delete"](column.name);
    row.typed[column.name] = text;
    row.seen[column.name] ??= basis;
    delete row.errors[column.name];
    row.unsent.add(column.name);
    this.#touch(row);
  }

  giveUp(row, column) {
    if (!row.errors[column.name]) return;
    for (const cells of [row.errors, row.typed]) delete cells[column.name];
    this.#touch(row);
  }

  remove(row) {
    row.doomed = true;
    this.#touch(row);
  }

  // Takes back a removal. Telling the server the old cells as seen makes it the same class again.
  restore(row, index, cells) {
    row.doomed = false;
    if (row.dropped) {
      Object.assign(row, { id: null, dropped: false, saved: {}, errors: {}, typed: { ...cells }, seen: { ...cells } });
      Object.assign(row, { unsent: new Set(Object.keys(cells)), element: null });
      this.rows.splice(Math.min(index, this.rows.length - 1), 0, row);
    }
    this.#touch(row);
  }

  #touch(row) {
    this.changed.add(row);
    this.#keepBlankRow();
    this.#later(0);
  }

  #later(milliseconds) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.waiting ? this.sync() : this.onChange()), milliseconds);
  }

  // One request at a time, so that changes arrive in the order in which they were made.
  async sync() {
    if (this.#busy) return;
    const batch = this.rows.filter((row) => row.unsent.size || row.doomed).map((row) => [row, editOf(row)]);
    for (const [row] of batch) row.unsent.clear();
    this.#busy = true;
    this.onChange();
    try {
      const answer = await this.#postAsking(batch);
      for (const [row, edit] of batch) this.#settle(row, edit, answer.outcomes[row.key]);
      this.#merge(answer);
      [this.failure, this.notes] = [null, answer.notes];
    } catch (error) {
      for (const [row, edit] of batch) for (const name in edit.typed) row.unsent.add(name);
      this.failure = batch.length ? (error.refusal ?? this.texts.offline) : null;
    }
    this.#busy = false;
    this.onChange();
    this.#later(this.failure ? RETRY_MILLISECONDS : 0);
  }

  // What would change published agendas is saved only if the user agrees. The other cells are saved anyway.
  async #postAsking(batch) {
    const edits = batch.map(([, edit]) => edit);
    let answer = await this.#post(edits, "no");
    while (answer.question) {
      const agrees = confirm([...answer.question, this.texts.goOn].join("\n\n"));
      if (!agrees) for (const [row, edit] of batch) this.#holdBack(row, edit);
      answer = await this.#post(edits, agrees ? answer.agreed : "no");
    }
    return answer;
  }

  #holdBack(row, edit) {
    for (const name of IN_AGENDAS.filter((each) => each in edit.typed && (edit.id || edit.seen.code))) {
      delete edit.typed[name];
      row.errors[name] = this.texts.heldBack;
    }
  }

  async #post(edits, agreed) {
    const headers = { "Content-Type": "application/json", "X-CSRFToken": this.token, "X-Agreed": agreed };
    const response = await fetch(location.pathname, { method: "POST", headers, body: JSON.stringify(edits) });
    if (response.status === 400) await this.#renewToken();
    const answer = await response.json();
    if (!response.ok) throw answer;
    return answer;
  }

  // Signing in again, in another tab, gives a new one.
  async #renewToken() {
    const page = new DOMParser().parseFromString(await (await fetch(location.pathname)).text(), "text/html");
    this.token = page.querySelector("#sheet")?.dataset.token ?? this.token;
  }

  #settle(row, edit, { id, errors }) {
    this.changed.add(row);
    if (edit.delete && !id) return this.#drop(row);
    if (!id) return; // someone else has deleted it, which merging finds
    row.id = id;
    if (edit.delete) row.doomed = false;
    for (const name in edit.typed) delete row.seen[name];
    for (const name of Object.keys({ ...edit.typed, ...errors }).filter((each) => !row.unsent.has(each))) {
      if (errors[name]) row.errors[name] = errors[name];
      else for (const cells of [row.errors, row.typed]) delete cells[name];
    }
  }

  #merge({ rows, suggestions, loads, warnings }) {
    Object.assign(this, { suggestions, loads, warnings });
    const absent = new Map(this.rows.filter((row) => row.id).map((row) => [row.id, row]));
    for (const { id, cells } of rows) {
      const row = absent.get(id) ?? this.insert(this.rows.length - (this.rows.at(-1)?.blank ? 1 : 0), id);
      absent.delete(id);
      if (this.columns.some(({ name }) => row.saved[name] !== cells[name])) this.changed.add(row);
      row.saved = cells;
    }
    for (const row of absent.values()) this.#lose(row);
    this.#keepBlankRow();
  }

  // A colleague has deleted it. If something was typed into it, it stays as a row that is not saved yet.
  #lose(row) {
    const typed = Object.keys(row.typed);
    if (!typed.length || row.doomed || !this.grows) return this.#drop(row);
    const { code, ...cells } = row.saved;
    Object.assign(row, { id: null, typed: { ...cells, ...row.typed }, saved: {}, seen: {} });
    row.unsent.clear();
    for (const name of typed) row.errors[name] = this.texts.gone;
    this.changed.add(row);
  }

  #drop(row) {
    this.rows = this.rows.filter((each) => each !== row);
    row.dropped = true;
    this.changed.add(row);
  }

  #keepBlankRow() {
    if (this.grows && (!this.rows.at(-1)?.blank || this.rows.at(-1).doomed)) this.insert();
  }
}

function editOf(row) {
  const names = row.id ? [...row.unsent] : Object.keys(row.typed);
  const seen = { ...row.saved };
  for (const name of names) seen[name] = row.seen[name] ?? seen[name] ?? "";
  const typed = Object.fromEntries(names.map((name) => [name, row.typed[name]]));
  return { key: row.key, id: row.id, typed, seen, delete: row.doomed, repeated: [...row.repeated] };
}
