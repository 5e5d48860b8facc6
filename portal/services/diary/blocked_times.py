"""What other published schedules, holidays and the clock take from a plan."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from portal.engine import problem
from portal.engine.problem import WEEKDAYS, Availability
from portal.models.plans import Plan, Round
from portal.services.diary.bookings import Booking, Party, groups_of, students_of
from portal.services.diary.classes_taken import choices_in
from portal.services.diary.spared_classes import SparedClasses
from portal.services.faculty import now
from portal.services.hours import at_minute
from portal.services.records.holidays import holidays_between
from portal.services.schedules.members import lecturers_of, rooms_of
from portal.services.schedules.plan_tables import activities_of


def blocked_times(plan: Plan, bookings: list[Booking]) -> tuple[Availability, ...]:
    names, added = (names_in(plan), _added_in(plan)) if bookings else ({}, {})
    spared = SparedClasses(plan) if bookings and plan.kind == "timetable" else None
    rows = []
    for booking in bookings:
        days, at = _days_in(plan, booking.dates), booking.placement
        rows += [
            Availability(party, who, None, days, at.start, at.end, firm=True)
            for held in (booking.parties_against(plan) if days else ())
            for known in ((names, added) if booking.plan.kind == "exams" else (names,))
            for name in known.get(held, ())
            for party, who in (spared.to_close(name, held, booking) if spared else [name])
        ]
    return tuple(dict.fromkeys(rows))


def holidays_in(plan: Round) -> Iterator[Availability]:
    if days := _days_in(plan, frozenset(holidays_between(plan.first_day, plan.last_day))):
        yield Availability("everyone", "*", None, days, firm=True)


def past_sessions(plan: Round) -> Iterator[Availability]:
    current = now()
    for session in plan.sessions:
        if at_minute(session.day, session.start) <= current:
            days = (session.day.isoformat(),)
            yield Availability("everyone", "*", None, days, session.start, session.end, firm=True)


def _days_in(plan: Plan, dates: frozenset[date]) -> tuple[str, ...]:
    if isinstance(plan, Round):
        return tuple(sorted(day.isoformat() for day in dates & {session.day for session in plan.sessions}))
    weekdays = {day.weekday() for day in dates if plan.first_day <= day <= plan.last_day}
    return tuple(WEEKDAYS[number] for number in sorted(weekdays))


def names_in(plan: Plan) -> dict[Party, list[tuple[problem.Party, str]]]:
    """A timetable knows a student only through their groups; to a round each is a group of one."""
    names: dict[Party, list[tuple[problem.Party, str]]] = defaultdict(list)
    for lecturer in lecturers_of(plan):
        names[lecturer].append(("lecturer", lecturer.code))
    for room in rooms_of(plan):
        names[room].append(("room", room.code))
    for group in groups_of(plan):
        for student in group.students:
            names[student].append(("group", group.code))
    if isinstance(plan, Round):
        for defense in activities_of(plan):
            for student in students_of(defense):
                names[student].append(("group", student.code))
    return names


def _added_in(plan: Plan) -> dict[Party, list[tuple[problem.Party, str]]]:
    """The sections that students added, which must keep clear of their exams."""
    names: dict[Party, list[tuple[problem.Party, str]]] = defaultdict(list)
    for choice in (each for choices in choices_in(plan).values() for each in choices):
        if choice.takes and not choice.lesson.archived:
            names[choice.student].append(("activity", choice.lesson.code))
    return names
