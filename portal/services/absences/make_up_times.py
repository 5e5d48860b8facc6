"""The times and rooms that are free for a make-up: for its lecturers, its students and the room."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from portal.engine import problem
from portal.engine.index import room_suits
from portal.models.activities import Class
from portal.models.faculty import Room
from portal.models.plans import Semester
from portal.models.versions import Placement
from portal.services.absences.meetings import Meeting
from portal.services.diary.bookings import parties_of
from portal.services.diary.commitments import Commitment, Holder, commitments_of
from portal.services.faculty import now
from portal.services.hours import at_minute, hours_overlap
from portal.services.records.holidays import holidays_between
from portal.services.schedules.members import rooms_of

Hours = tuple[int, int]


@dataclass(frozen=True)
class Opening:
    start: int
    end: int
    rooms: list[Room]  # its usual room first; none where the timetable has no rooms


def openings_for(meeting: Meeting, days: Sequence[date]) -> dict[date, list[Opening]]:
    """Within the semester's dates and periods, on any day of the week that is not a holiday."""
    at, moment = meeting.usual.placement, now()
    lesson, plan = at.activity, at.version.plan
    assert isinstance(lesson, Class) and isinstance(plan, Semester)
    closed = holidays_between(plan.first_day, plan.last_day)
    dates = frozenset(day for day in days if plan.first_day <= day <= plan.last_day and day not in closed)
    people: list[Holder] = [each for each in parties_of(at) if not isinstance(each, Room)]
    people += [each.group for each in lesson.groups]
    offered = rooms_of(plan)
    rooms = _suitable(offered, at, lesson)
    held = commitments_of([*people, *rooms], dates)
    _release_own_time(meeting, held, people)

    def is_free(holder: Holder, day: date, hours: Hours) -> bool:
        return not any(day in each.dates and each.overlaps(*hours) for each in held[holder])

    found: dict[date, list[Opening]] = {day: [] for day in days}
    for day in dates:
        for hours in _hours_like(at, plan):
            coming = at_minute(day, hours[0]) > moment
            if coming and all(is_free(each, day, hours) for each in people):
                free = [room for room in rooms if is_free(room, day, hours)]
                if free or not offered:
                    found[day].append(Opening(*hours, free))
    return found


def _release_own_time(meeting: Meeting, held: dict[Holder, list[Commitment]], people: list[Holder]) -> None:
    """It is not in its own way: it may start an hour later, or only change its room."""
    if (own := meeting.held) is None:
        return
    at = own.placement
    for holder in (*people, at.room):
        commitments = held.get(holder, []) if holder else []
        for index, each in enumerate(commitments):
            if own.day in each.dates and (each.start, each.end) == (at.start, at.end):
                commitments[index] = Commitment(each.dates - {own.day}, each.start, each.end, each.weekly)
                break


def _hours_like(at: Placement, plan: Semester) -> Iterator[Hours]:
    """As many periods in a row as it usually takes."""
    periods = plan.periods
    count = max(1, sum(hours_overlap(each, at) for each in periods))
    for first in range(len(periods) - count + 1):
        run = periods[first : first + count]
        if all(one.end == following.start for one, following in pairwise(run)):
            yield run[0].start, run[-1].end


def _suitable(offered: dict[Room, problem.Room], at: Placement, lesson: Class) -> list[Room]:
    """The usual room, and then the smallest that are of the right kind and hold the class."""
    needs = problem.Activity(
        lesson.code,
        programme=lesson.programme.code if lesson.programme else "",
        room_kind=lesson.room_kind,
        rooms=tuple(each.room.code for each in lesson.rooms),
    )
    size = lesson.size or 0
    rooms = [
        room
        for room, terms in offered.items()
        if not room.archived
        and (room is at.room or (room_suits(needs, terms) and (terms.capacity or size) >= size))
    ]
    return sorted(rooms, key=lambda room: (room is not at.room, offered[room].capacity or 0))
