// The board's buttons, and putting a new state of the board in place of the old.
import { act, hand, pickUp, putDown } from "./hand.js";
import "./keyboard.js";
import { all, announce, board, dialog, find, focusOn, goToDay, one, shapeTiles, tileNamed } from "./page.js";
import "./pointer.js";

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button:not(.tile)");
  if (!button) return;
  const { post, get, go, show, ...values } = button.dataset;
  if (post || get) act(post ? "POST" : "GET", post ?? get, values);
  else if (go) goToDay(go);
  else if ("putDown" in values) putDown();
  else if (show && tileNamed(show)) {
    const tile = tileNamed(show);
    pickUp(tile);
    focusOn(tile.closest("td") ?? tile);
  }
});

board.addEventListener("input", () => find().find((tile) => tile.closest("td"))?.scrollIntoView({ block: "nearest", inline: "nearest" }));

board.addEventListener("replaced", ({ detail }) => {
  const { scrollLeft, scrollTop } = one("#cells"), sought = one("#find").value;
  const before = new Set(all(".tile").map((tile) => tile.dataset.card));
  const carried = hand.tile?.dataset.card, name = hand.tile?.title, focused = document.activeElement.id;
  dialog.close();
  putDown();
  board.innerHTML = detail.board;
  shapeTiles();
  one("#cells").scrollTo(scrollLeft, scrollTop);
  one("#find").value = sought;
  find();
  const moved = all(".tile").filter((tile) => !before.has(tile.dataset.card));
  for (const tile of moved) tile.classList.add("moved");
  const landed = tileNamed(carried) ?? moved.find((tile) => tile.title === name) ?? moved[0];
  if (landed) focusOn(landed);
  if (focused) one(`#${focused}:enabled`)?.focus();
  if (detail.said) announce(detail.said);
});

shapeTiles();
const firstDay = one("td .tile:enabled")?.closest("tbody");
if (firstDay) goToDay(firstDay.dataset.day);
