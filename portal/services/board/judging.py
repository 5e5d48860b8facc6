"""What one drop would be, and what the rules say of it: "why not there?"."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from portal.engine.editing.draft import Change
from portal.engine.editing.hints import arrival, length_of
from portal.engine.editing.trials import Trials
from portal.engine.editing.vicinity import before_and_after
from portal.engine.message import Message, say
from portal.engine.problem import Placement
from portal.engine.schedule import Violation
from portal.services.board.causes import Causes, concerns
from portal.services.board.editor import Editor
from portal.services.board.snapshot import Card, Snapshot

State = Literal["free", "worse", "blocked"]
_MOST_TOLD = 5


@dataclass(frozen=True)
class Target:
    """A cell; or with `onto`, the card to swap with, which starts in that cell."""

    day: str
    start: int
    room: str
    onto: str = ""


@dataclass(frozen=True)
class Judgement:
    changes: tuple[Change, ...]  # none if a meeting is too long for its new place
    state: State
    reasons: list[Message]


def judge_drop(editor: Editor, card: Card, target: Target) -> Judgement:
    snapshot = editor.snapshot
    changes = changes_for(snapshot, card, target)
    if not changes:
        message = say("It does not fit there: a meeting would run into a break or past the end of the day.")
        return Judgement((), "blocked", [message])
    state, violations = weigh(snapshot, changes)
    if state == "blocked":
        arriving = (each.new for each in changes if each.new)
        return Judgement(changes, state, Causes(editor.plan).sentences(violations, arriving))
    return Judgement(changes, state, [each.message for each in violations[:_MOST_TOLD]])


def weigh(snapshot: Snapshot, changes: tuple[Change, ...]) -> tuple[State, list[Violation]]:
    """With what blocks the changes, or else with what they make worse."""
    before, after = before_and_after(snapshot.draft, changes)
    if faults := _faults(snapshot, changes, before, after):
        return "blocked", faults
    if sum(each.cost for each in after) > sum(each.cost for each in before):
        return "worse", _dearer(before, after)
    return "free", []


def changes_for(snapshot: Snapshot, card: Card, target: Target) -> tuple[Change, ...]:
    """In a swap each takes the other's start and room, and keeps its own length and panel."""
    if not (new := placed_at(snapshot, card, target)):
        return ()
    if not target.onto or (other := snapshot.card(target.onto)) == card or not other.at:
        return (Change(card.at, new),)
    if card.at is None:
        return Change(None, new), Change(other.at, None)
    back = placed_at(snapshot, other, Target(card.at.day, card.at.start, card.at.room))
    return (Change(card.at, new), Change(other.at, back)) if back else ()


def placed_at(snapshot: Snapshot, card: Card, target: Target) -> Placement | None:
    if target.room not in snapshot.rooms:
        return None
    draft = snapshot.draft
    first = draft.index.slot_number.get((target.day, target.start))
    span = None if first is None else draft.index.span_from(first, length_of(draft, card.code, card.at))
    return span and replace(arrival(draft, card.code, card.at, span), room=target.room)


def _faults(
    snapshot: Snapshot, changes: tuple[Change, ...], before: list[Violation], after: list[Violation]
) -> list[Violation]:
    """A single move is judged as its hint is. A swap answers for new faults, and old ones that stay."""
    if len(changes) == 1 and (new := changes[0].new):
        return list(Trials(snapshot.draft, new.id, changes[0].old).hint(new).faults)
    arriving, faults = [each.new for each in changes if each.new], (each for each in after if each.hard)
    return [each for each in faults if each not in before or any(concerns(each, at) for at in arriving)]


def _dearer(before: list[Violation], after: list[Violation]) -> list[Violation]:
    """The new compromises under the rules that now give way more, the gravest first."""
    rise: Counter[str] = Counter()
    for sign, violations in ((-1, before), (1, after)):
        for each in violations:
            rise[each.rule] += sign * each.cost
    new = [each for each in after if each.cost and rise[each.rule] > 0 and each not in before]
    return sorted(new, key=lambda each: -each.cost)
