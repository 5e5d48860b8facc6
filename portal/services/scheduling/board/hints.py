"""Judges a move before it is made: one drop in full, every cell in a few words, and possible swaps."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from portal.engine.editing.draft import Change, Hint
from portal.engine.editing.hints import arrival, cell_hints, length_of
from portal.engine.editing.trials import Trials
from portal.engine.editing.vicinity import before_and_after
from portal.engine.problem import Placement
from portal.engine.rules.catalogue import EVERY_RULE
from portal.engine.schedule import Violation
from portal.messages import Message, say
from portal.services.scheduling.board.causes import FaultCauses, is_fault_about
from portal.services.scheduling.board.editor import BoardEditor, BoardSnapshot, Card

DropState = Literal["free", "worse", "blocked"]
_MOST_TOLD = 5
FREE, WORSE, BLOCKED = range(3)
_MOST_OFFERED = 5
_MOST_JUDGED = 40


@dataclass(frozen=True)
class DropTarget:
    """Where a card is dropped: a cell or, with `onto`, the card to swap with, which starts in that cell."""

    day: str
    start: int
    room: str
    onto: str = ""


@dataclass(frozen=True)
class DropJudgement:
    changes: tuple[Change, ...]  # none if a meeting is too long for its new place
    state: DropState
    reasons: list[Message]


def judge_drop(editor: BoardEditor, card: Card, target: DropTarget) -> DropJudgement:
    snapshot = editor.snapshot
    changes = _list_changes(snapshot, card, target)
    if not changes:
        message = say("It does not fit there: a meeting would run into a break or past the end of the day.")
        return DropJudgement((), "blocked", [message])
    state, violations = _weigh_changes(snapshot, changes)
    if state == "blocked":
        arriving = (each.new for each in changes if each.new)
        return DropJudgement(changes, state, FaultCauses(editor.part.plan).sentences(violations, arriving))
    return DropJudgement(changes, state, [each.message for each in violations[:_MOST_TOLD]])


def _weigh_changes(snapshot: BoardSnapshot, changes: tuple[Change, ...]) -> tuple[DropState, list[Violation]]:
    """Judges changes, and gives what blocks them, or else what they make worse."""
    before, after = before_and_after(snapshot.draft, changes)
    if faults := _list_faults(snapshot, changes, before, after):
        return "blocked", faults
    if sum(each.cost for each in after) > sum(each.cost for each in before):
        return "worse", _list_worsened(before, after)
    return "free", []


def _list_changes(snapshot: BoardSnapshot, card: Card, target: DropTarget) -> tuple[Change, ...]:
    """Lists a drop's changes. A swap trades starts and rooms, and each card keeps its length and panel."""
    if not (new := place_card(snapshot, card, target)):
        return ()
    if not target.onto or (other := snapshot.card(target.onto)) == card or not other.at:
        return (Change(card.at, new),)
    if card.at is None:
        return Change(None, new), Change(other.at, None)
    back = place_card(snapshot, other, DropTarget(card.at.day, card.at.start, card.at.room))
    return (Change(card.at, new), Change(other.at, back)) if back else ()


def place_card(snapshot: BoardSnapshot, card: Card, target: DropTarget) -> Placement | None:
    """Builds the placement that a card would have at a target; None if it does not fit there."""
    if target.room not in snapshot.rooms:
        return None
    draft = snapshot.draft
    first = draft.index.slot_number.get((target.day, target.start))
    span = None if first is None else draft.index.span_from(first, length_of(draft, card.code, card.at))
    return span and replace(arrival(draft, card.code, card.at, span), room=target.room)


def _list_faults(
    snapshot: BoardSnapshot, changes: tuple[Change, ...], before: list[Violation], after: list[Violation]
) -> list[Violation]:
    """Lists the blocking faults: for one move, its hint's; for a swap, new ones and old ones that stay."""
    if len(changes) == 1 and (new := changes[0].new):
        return list(Trials(snapshot.draft, new.id, changes[0].old).hint(new).faults)
    arriving, faults = [each.new for each in changes if each.new], (each for each in after if each.hard)
    return [each for each in faults if each not in before or any(is_fault_about(each, at) for at in arriving)]


def _list_worsened(before: list[Violation], after: list[Violation]) -> list[Violation]:
    """Lists the new compromises of whoever is worse off by a rule, on that day. The gravest come first."""
    rise: Counter[object] = Counter()
    for sign, violations in ((-1, before), (1, after)):
        for each in violations:
            rise.update(dict.fromkeys(_list_accounts(each), sign * each.cost))
    new = [each for each in after if each.cost and each not in before]
    worse = [each for each in new if all(rise[account] > 0 for account in _list_accounts(each))]
    return sorted(worse, key=lambda each: -each.cost)


@dataclass(frozen=True)
class CardHints:
    """The state of each cell for one card. A blocked one is `BLOCKED` plus an index into `blockers`."""

    cells: dict[str, list[int]]  # by day and start, one for each room; no entry where it is too long
    blockers: list[Message | str]
    best: list[Hint]


def build_hints(snapshot: BoardSnapshot, card: Card) -> CardHints:
    cells: dict[str, list[int]] = {}
    blockers: list[Message | str] = []
    numbers: dict[object, int] = {}
    best: dict[str, Hint] = {}
    for hint in cell_hints(snapshot.draft, card.code, card.at, rooms=snapshot.rooms):
        at, state = hint.placement, FREE if hint.state == "free" else WORSE
        time = f"{at.day} {at.start}"
        if hint.faults:
            fault = min(hint.faults, key=_rank_fault)
            cause = (fault.rule, fault.message.template, fault.people, fault.activities)
            if cause not in numbers:
                if (blocker := _describe_blocker(snapshot, card, fault)) not in blockers:
                    blockers.append(blocker)
                numbers[cause] = blockers.index(blocker)
            state = BLOCKED + numbers[cause]
        elif at != card.at and (
            time not in best or _rank_hint(hint, card.at) < _rank_hint(best[time], card.at)
        ):
            best[time] = hint
        cells.setdefault(time, []).append(state)
    return CardHints(
        cells, blockers, sorted(best.values(), key=lambda hint: hint.cost_change)[:_MOST_OFFERED]
    )


def count_card_rows(snapshot: BoardSnapshot, card: Card) -> int:
    """Counts the rows that a card takes, at the first time that it fits."""
    spans = snapshot.draft.index.spans(length_of(snapshot.draft, card.code, card.at))
    return len(spans[0].slots) if spans else 1


def _rank_hint(hint: Hint, current: Placement | None) -> tuple[int, bool]:
    return hint.cost_change, current is None or hint.placement.room != current.room


def _rank_fault(fault: Violation) -> tuple[bool, bool]:
    """Ranks faults for naming: first what no other move can mend, and a person before a room."""
    return fault.rule not in ("pin", "room", "capacity", "availability"), not fault.people


def _describe_blocker(snapshot: BoardSnapshot, card: Card, fault: Violation) -> Message | str:
    who = snapshot.name("lecturer", fault.people[0]) if fault.people else ""
    match fault.rule:
        case "clash":
            other = next((code for code in fault.activities if code != card.code), card.code)
            return say("{who} is busy", who=who) if who else snapshot.name("activity", other)
        case "availability" if who:
            return say("{who} cannot", who=who)
        case "availability":
            return say("Room not available") if "who" in fault.message.values else say("Closed")
        case "room":
            return say("Unsuitable room")
        case "capacity":
            return say("Room too small")
        case "pin":
            return say("Pinned")
        case "panel":
            return say("Examiners")
    title = EVERY_RULE[fault.rule].title if fault.rule in EVERY_RULE else say("Does not fit")
    return say("{who}: {what}", who=who, what=title) if who else title


def find_swaps(editor: BoardEditor, card: Card) -> Iterator[tuple[str, str]]:
    """Yields the key and state of each possible swap. Only cards that alone block their cell are judged."""
    snapshot = editor.snapshot
    if card.at is None or snapshot.is_pinned(card.at):
        return
    hints = cell_hints(snapshot.draft, card.code, card.at, rooms=snapshot.rooms)
    faults = {(h.placement.day, h.placement.start, h.placement.room): h.faults for h in hints}
    likely = [
        DropTarget(at.day, at.start, at.room, key)
        for key, other in snapshot.cards.items()
        if (at := other.at) and at.id != card.code and not snapshot.is_pinned(at)
        if (found := faults.get((at.day, at.start, at.room)))
        and all(at.id in each.activities for each in found)
    ]
    for target in likely[:_MOST_JUDGED]:
        changes = _list_changes(snapshot, card, target)
        if changes and (state := _weigh_changes(snapshot, changes)[0]) != "blocked":
            yield target.onto, state


def _list_accounts(violation: Violation) -> list[object]:
    """Lists what a compromise counts toward: its rule, that for its people, and that on its day."""
    rule, people = violation.rule, violation.people
    return [rule, (rule, people), (rule, people, repr(violation.message.values.get("day")))]
