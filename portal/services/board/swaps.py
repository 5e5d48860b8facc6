"""The cards with which the one picked up can change places."""

from collections.abc import Iterator

from portal.engine.editing.hints import cell_hints
from portal.services.board.editor import Editor
from portal.services.board.judging import Target, changes_for, weigh
from portal.services.board.snapshot import Card

_MOST_JUDGED = 40


def swaps_for(editor: Editor, card: Card) -> Iterator[tuple[str, str]]:
    """Keys and states. Only a card that is itself all that blocks its cell is worth judging in full."""
    snapshot = editor.snapshot
    if card.at is None or snapshot.is_pinned(card.at):
        return
    hints = cell_hints(snapshot.draft, card.code, card.at, rooms=snapshot.rooms)
    faults = {(h.placement.day, h.placement.start, h.placement.room): h.faults for h in hints}
    likely = [
        Target(at.day, at.start, at.room, key)
        for key, other in snapshot.cards.items()
        if (at := other.at) and at.id != card.code and not snapshot.is_pinned(at)
        if (found := faults.get((at.day, at.start, at.room)))
        and all(at.id in each.activities for each in found)
    ]
    for target in likely[:_MOST_JUDGED]:
        changes = changes_for(snapshot, card, target)
        if changes and (state := weigh(snapshot, changes)[0]) != "blocked":
            yield target.onto, state
