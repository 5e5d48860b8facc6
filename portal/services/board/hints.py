"""What every cell would mean for the card that is picked up, in few words."""

from dataclasses import dataclass

from portal.engine.editing.draft import Hint
from portal.engine.editing.hints import cell_hints, length_of
from portal.engine.message import Message, say
from portal.engine.problem import Placement
from portal.engine.rules.catalogue import EVERY_RULE
from portal.engine.schedule import Violation
from portal.services.board.snapshot import Card, Snapshot

FREE, WORSE, BLOCKED = range(3)
_MOST_OFFERED = 5


@dataclass(frozen=True)
class Hints:
    """A blocked cell holds `BLOCKED` plus the place of its blocker in `blockers`."""

    cells: dict[str, list[int]]  # by day and start, one for each room; no entry where it is too long
    blockers: list[Message | str]
    best: list[Hint]


def hints_for(snapshot: Snapshot, card: Card) -> Hints:
    cells: dict[str, list[int]] = {}
    blockers: list[Message | str] = []
    numbers: dict[object, int] = {}
    best: dict[str, Hint] = {}
    for hint in cell_hints(snapshot.draft, card.code, card.at, rooms=snapshot.rooms):
        at, state = hint.placement, FREE if hint.state == "free" else WORSE
        time = f"{at.day} {at.start}"
        if hint.faults:
            fault = min(hint.faults, key=_weakness)
            cause = (fault.rule, fault.message.template, fault.people, fault.activities)
            if cause not in numbers:
                if (blocker := _blocker(snapshot, card, fault)) not in blockers:
                    blockers.append(blocker)
                numbers[cause] = blockers.index(blocker)
            state = BLOCKED + numbers[cause]
        elif at != card.at and (time not in best or _rank(hint, card.at) < _rank(best[time], card.at)):
            best[time] = hint
        cells.setdefault(time, []).append(state)
    return Hints(cells, blockers, sorted(best.values(), key=lambda hint: hint.cost_change)[:_MOST_OFFERED])


def rows_of(snapshot: Snapshot, card: Card) -> int:
    """How many rows it takes, at the first time that it fits."""
    spans = snapshot.draft.index.spans(length_of(snapshot.draft, card.code, card.at))
    return len(spans[0].slots) if spans else 1


def _rank(hint: Hint, current: Placement | None) -> tuple[int, bool]:
    return hint.cost_change, current is None or hint.placement.room != current.room


def _weakness(fault: Violation) -> tuple[bool, bool]:
    """What no other move can mend is named first, and a person before a room."""
    return fault.rule not in ("pin", "room", "capacity", "availability"), not fault.people


def _blocker(snapshot: Snapshot, card: Card, fault: Violation) -> Message | str:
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
