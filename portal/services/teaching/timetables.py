"""Views of a timetable: a week for each programme, group, lecturer or room, and how full the rooms are."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from math import ceil

from sqlalchemy import select

from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Room
from portal.models.plans import Plan, Semester
from portal.models.versions import Placement, Version
from portal.services.bookings.published import list_versions_around
from portal.services.plans.grid import Grid, build_grid, get_facets
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.versions import list_others_published
from portal.services.teaching.wishes import WeekCell, list_wish_rows, rows_to_paint

SHEET_KINDS = ("programme", "group", "lecturer", "room")
_MOST_LANES = 12  # across a sheet of A4
_SHADES = 5


@dataclass(frozen=True)
class WeekSheet:
    """The week of one programme, group, lecturer or room."""

    semester: Semester
    code: str  # empty for the classes that have none of this kind
    label: str
    placements: list[Placement]

    @property
    def grid(self) -> Grid:
        slots = {(period.start, period.end) for period in self.semester.periods}
        return build_grid(self._by_day(self.placements), slots, _MOST_LANES)

    @property
    def by_group(self) -> dict[str, dict[str, list[Placement]]]:
        """A row of days for each group, since a whole programme is too wide for a grid of times."""
        return {
            each.code: self._by_day(each.placements)
            for each in _split_sheets(self.semester, self.placements, "group")
        }

    @property
    def days(self) -> list[str]:
        """The semester's days, with any that it has lost since this version was made."""
        return list(dict.fromkeys([*self.semester.days, *(each.day for each in self.placements)]))

    def _by_day(self, placements: list[Placement]) -> dict[str, list[Placement]]:
        return {day: [each for each in placements if each.day == day] for day in self.days}


def list_week_sheets(version: Version, kind: str) -> list[WeekSheet]:
    """Splits a version into a sheet for each programme, group, lecturer or room, in order of their names.

    Every meeting is on at least one. In a programme's draft, its lecturers, groups and rooms also show what
    they have in the other programmes.
    """
    assert isinstance(version.plan, Semester)
    own = set(version.placements)
    week = sorted(
        [*version.placements, *list_others_published(version.part)], key=lambda each: (each.start, each.end)
    )
    return [each for each in _split_sheets(version.plan, week, kind) if not own.isdisjoint(each.placements)]


def _split_sheets(semester: Semester, placements: Iterable[Placement], kind: str) -> list[WeekSheet]:
    owned: dict[tuple[str, str], list[Placement]] = defaultdict(list)
    for placement in placements:
        for owner in get_facets(placement, kind).items() or [("", "")]:
            owned[owner].append(placement)
    order = sorted(owned, key=lambda owner: (not owner[0], owner[1].casefold()))
    return [WeekSheet(semester, *owner, owned[owner]) for owner in order]


@dataclass
class PeriodUse:
    used: float = 0  # periods; a class of alternate weeks counts half
    open: int = 0

    @property
    def percent(self) -> int:
        return int(100 * self.used / self.open + 0.5) if self.open else 0

    @property
    def shade(self) -> int:
        return ceil(self.percent * _SHADES / 100)


@dataclass(frozen=True)
class RoomUse:
    rooms: list[Room]
    by_room: dict[Hashable, PeriodUse]  # by room and day; a day of none is the whole week
    by_time: dict[Hashable, PeriodUse]  # by day and the start of a period; none stands for all of either
    shared_with: list[Plan]  # other published timetables, whose use of these rooms is counted


def read_room_use(version: Version) -> RoomUse:
    """Counts the used and open periods of the semester's rooms, by room and by time."""
    semester = version.plan
    assert isinstance(semester, Semester)
    rooms = list(read_plan_rooms(semester))
    others = [
        each
        for each in list_versions_around(semester)
        if each.plan.kind == "timetable" and any(placed.room in rooms for placed in each.placements)
    ]
    placements = [
        *list_others_published(version.part),
        *(at for each in (version, *others) for at in each.placements),
    ]
    taken, closures = _map_booked_weeks(semester, placements), _read_closures(semester)
    by_room: dict[Hashable, PeriodUse] = defaultdict(PeriodUse)
    by_time: dict[Hashable, PeriodUse] = defaultdict(PeriodUse)
    common = list_wish_rows(semester, None)
    for room in rooms:
        for (day, start), level in rows_to_paint(semester, [*common, *closures[room.id]]).items():
            share = len(taken[room.id, (day, start)]) / 2
            totals = [by_room[room, each] for each in (day, None)]
            totals += [by_time[each, at] for each in (day, None) for at in (start, None)]
            for use in totals:
                use.used += share
                use.open += level is not None or share > 0
    return RoomUse(rooms, by_room, by_time, [each.plan for each in others])


def _map_booked_weeks(
    semester: Semester, placements: Iterable[Placement]
) -> dict[tuple[int | None, WeekCell], set[str]]:
    """Maps each room and cell to the weeks, odd or even, in which it is booked."""
    taken: dict[tuple[int | None, WeekCell], set[str]] = defaultdict(set)
    for placed in placements:
        weeks = {"odd", "even"} if placed.weeks == "every" else {placed.weeks}
        for period in semester.periods:
            if placed.start < period.end and period.start < placed.end:
                taken[placed.room_id, (placed.day, period.start)] |= weeks
    return taken


def _read_closures(semester: Semester) -> dict[int | None, list[Availability]]:
    applies = (Availability.plan_id == semester.id) | Availability.plan_id.is_(None)
    rows = defaultdict(list)
    for row in db.session.scalars(select(Availability).where(applies, Availability.room_id.is_not(None))):
        rows[row.room_id].append(row)
    return rows
