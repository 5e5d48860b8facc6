"""The cheapest few ways to let a meeting have a blocked cell, by moving what is in its way."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from portal.engine.editing.draft import Change, Draft, Hint
from portal.engine.editing.hints import MOST_OFFERED, cell_hints
from portal.engine.editing.trials import Trials
from portal.engine.editing.vicinity import before_and_after
from portal.engine.index import room_suits
from portal.engine.problem import Placement

MOST_MOVED = 4


@dataclass(frozen=True)
class Repair:
    changes: tuple[Change, ...]  # the wanted one first
    cost_change: int


def ways_to_make_room(draft: Draft, wanted: Change) -> list[Repair]:
    """Fewest changes first, then cheapest. None breaks anything that was whole.

    There are none where somebody is simply not available then.
    """
    assert wanted.new
    repairs = []
    for first in _variants(draft, wanted):
        for changes in _clear_the_way(draft.changed([first]), first):
            before, after = before_and_after(draft, changes)
            repair = Repair(changes, sum(each.cost for each in after) - sum(each.cost for each in before))
            if all(each in before for each in after if each.hard) and repair not in repairs:
                repairs.append(repair)
    return sorted(repairs, key=lambda repair: (len(repair.changes), repair.cost_change))[:MOST_OFFERED]


def _variants(draft: Draft, wanted: Change) -> list[Change]:
    """The change as it is, and with other examiners for those who are busy then."""
    assert wanted.new
    new = wanted.new
    hints = cell_hints(draft, new.id, wanted.old, days=[new.day], rooms=[new.room], keep_panel=False)
    others = [
        h.placement
        for h in hints
        if h.placement.start == new.start and set(h.placement.examiners) != set(new.examiners)
    ]
    return [wanted, *(Change(wanted.old, placement) for placement in others)]


def _clear_the_way(draft: Draft, made: Change) -> Iterator[tuple[Change, ...]]:
    assert made.new
    in_the_way = _in_the_way(draft, made.new)
    if in_the_way is None or len(in_the_way) > MOST_MOVED:
        return
    if not in_the_way:
        yield (made,)
        return
    lifted = draft.changed(Change(placement, None) for placement in in_the_way[1:])
    for option in islice(_places_for(lifted, in_the_way[0]), MOST_OFFERED):
        changes = [Change(in_the_way[0], option.placement)]
        so_far = lifted.changed(changes)
        for placement in in_the_way[1:]:
            so_far = so_far.changed([Change(None, placement)])
            if (best := next(_places_for(so_far, placement), None)) is None:
                break
            if best.placement != placement:
                changes.append(Change(placement, best.placement))
                so_far = so_far.changed(changes[-1:])
        else:
            yield (made, *changes)


def _in_the_way(draft: Draft, placement: Placement) -> list[Placement] | None:
    """Meetings without which this one has no fault, none of them needlessly; None if there are no such."""

    def faults_without(others: list[Placement]) -> tuple[str, ...]:
        rest = draft.changed(Change(other, None) for other in [placement, *others])
        faults = Trials(rest, placement.id, None).hint(placement).faults
        return tuple(name for fault in faults for name in fault.activities or (placement.id,))

    names = set(faults_without([]))
    suspects = [other for other in draft.placements if other.id in names and other is not placement]
    if faults_without(suspects):
        return None
    for suspect in suspects.copy():
        fewer = [other for other in suspects if other is not suspect]
        if not faults_without(fewer):
            suspects = fewer
    return suspects


def _places_for(draft: Draft, current: Placement) -> Iterator[Hint]:
    """Free places, cheapest first, and only the best room for each time."""
    activity = draft.index.activities[current.id]
    rooms = [room.id for room in draft.index.problem.rooms if room_suits(activity, room)]
    free = [
        hint
        for hint in cell_hints(draft, current.id, current, rooms=rooms, keep_panel=False)
        if not hint.faults
    ]

    def rank(hint: Hint) -> tuple[int, bool, bool]:
        there = hint.placement
        return (
            hint.cost_change,
            (there.day, there.start) != (current.day, current.start),
            there.room != current.room,
        )

    times = set()
    for hint in sorted(free, key=rank):
        if (time := (hint.placement.day, hint.placement.start)) not in times:
            times.add(time)
            yield hint
