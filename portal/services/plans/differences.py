"""What differs between two versions of a plan."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Literal

from portal.engine.problem import WEEKDAYS
from portal.models.activities import Activity
from portal.models.faculty import Lecturer
from portal.models.versions import Placement, Version

Aspect = Literal["added", "removed", "time", "room", "panel", "chair"]


@dataclass(frozen=True)
class PlacementChange:
    """One meeting or exam, before and after. At most one of the two is missing."""

    old: Placement | None
    new: Placement | None

    @property
    def sides(self) -> list[Placement]:
        return [each for each in (self.old, self.new) if each]

    @property
    def latest(self) -> Placement:
        return self.sides[-1]

    @property
    def activity(self) -> Activity:
        return self.latest.activity

    def only_in(self, side: Placement) -> list[Lecturer]:
        """Lists the lecturers whom only this side has: those who leave the old, or join the new."""
        others = {(s.lecturer, s.role) for each in self.sides if each is not side for s in each.seats}
        return [seat.lecturer for seat in side.seats if (seat.lecturer, seat.role) not in others]

    @property
    def aspects(self) -> list[Aspect]:
        """The ways in which the two sides differ, if any. The `panel` of a class is its teachers."""
        if self.old is None or self.new is None:
            return ["added" if self.new else "removed"]
        before, after = _get_aspects(self.old), _get_aspects(self.new)
        return [aspect for aspect in before if before[aspect] != after[aspect]]


def diff_versions(old: Version | None, new: Version) -> list[PlacementChange]:
    """Lists the changes between two versions, in order of time. Neither needs to be stored yet."""
    return diff_placements(old.placements if old else [], new.placements)


def diff_placements(old: Iterable[Placement], new: Iterable[Placement]) -> list[PlacementChange]:
    sides: dict[Activity, tuple[list[Placement], list[Placement]]] = defaultdict(lambda: ([], []))
    for side, placements in enumerate((old, new)):
        for placement in placements:
            sides[placement.activity][side].append(placement)
    changes = (change for before, after in sides.values() for change in pair_meetings(before, after))
    return sorted(
        (change for change in changes if change.aspects),
        key=lambda change: (_get_moment(change.latest), change.activity.code),
    )


def pair_meetings(old: list[Placement], new: list[Placement]) -> Iterator[PlacementChange]:
    """Pairs a class's old and new meetings by likeness, as they have no names. It uses up the lists."""
    for before, after in sorted(product(old, new), key=lambda pair: _measure_unlikeness(*pair)):
        if before in old and after in new:
            old.remove(before)
            new.remove(after)
            yield PlacementChange(before, after)
    yield from (PlacementChange(each, None) for each in old)
    yield from (PlacementChange(None, each) for each in new)


def _measure_unlikeness(old: Placement, new: Placement) -> tuple[object, ...]:
    return (
        (old.day, old.start) != (new.day, new.start),
        abs((old.end - old.start) - (new.end - new.start)),
        old.day != new.day,
        old.room is not new.room,
        _get_moment(old),
        _get_moment(new),
    )


def _get_moment(at: Placement) -> tuple[int, str, int]:
    return (WEEKDAYS.index(at.day) if at.day in WEEKDAYS else 0, at.day, at.start)


def _get_aspects(at: Placement) -> dict[Aspect, object]:
    return {
        "time": (at.day, at.start, at.end, at.weeks),
        "room": at.room,
        "panel": {(seat.lecturer, seat.role) for seat in at.seats},
        "chair": at.chair,
    }
