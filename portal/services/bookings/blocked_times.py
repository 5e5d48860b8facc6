"""What other published schedules take from a plan, as closed times in its problem."""

from collections import defaultdict
from collections.abc import Iterator

from portal.engine import problem
from portal.engine.problem import Availability
from portal.models.plans import Plan
from portal.services.bookings.published import (
    list_blocked_parties,
    list_bookings_around,
    read_section_choices,
)
from portal.services.plans import members
from portal.services.plans.kinds import kind_of
from portal.services.plans.placements import BookedParty, Booking
from portal.tables.rows import AvailabilityRow


def block_bookings(plan: Plan, bookings: list[Booking]) -> tuple[Availability, ...]:
    """Closes the times of these bookings to those of their people and rooms that the plan has."""
    if not bookings:
        return ()
    kind, names, added = kind_of(plan), read_engine_names(plan), _read_added_sections(plan)
    narrow, rows = kind.narrow_blocks(plan), []
    for booking in bookings:
        days, at = kind.list_days_among(plan, booking.dates), booking.placement
        rows += [
            Availability(party, who, None, days, at.start, at.end, firm=True)
            for booked in (list_blocked_parties(booking, plan) if days else ())
            for known in ((names, added) if kind_of(booking.plan).avoids_chosen_sections else (names,))
            for name in known.get(booked, ())
            for party, who in narrow(name, booked, booking)
        ]
    return tuple(dict.fromkeys(rows))


def read_engine_names(plan: Plan) -> dict[BookedParty, list[tuple[problem.Party, str]]]:
    """Reads what the plan's problem calls each person and room.

    A timetable knows a student only through their groups; to a round each is a group of one.
    """
    names: dict[BookedParty, list[tuple[problem.Party, str]]] = defaultdict(list)
    for lecturer in members.read_plan_lecturers(plan):
        names[lecturer].append(("lecturer", lecturer.code))
    for room in members.read_plan_rooms(plan):
        names[room].append(("room", room.code))
    for group in members.list_plan_groups(plan):
        for student in group.students:
            names[student].append(("group", group.code))
    for student in members.list_examined_students(plan):
        names[student].append(("group", student.code))
    return names


def _read_added_sections(plan: Plan) -> dict[BookedParty, list[tuple[problem.Party, str]]]:
    """Reads the sections that each student added, which must keep clear of their exams."""
    names: dict[BookedParty, list[tuple[problem.Party, str]]] = defaultdict(list)
    for choice in (each for choices in read_section_choices(plan).values() for each in choices):
        if choice.takes and not choice.lesson.archived:
            names[choice.student].append(("activity", choice.lesson.code))
    return names


def list_booked_elsewhere(plan: Plan) -> Iterator[AvailabilityRow]:
    """Lists holidays and other published schedules as availability rows, since no table holds them."""
    kind = kind_of(plan)
    for each in block_holidays(plan) + block_bookings(plan, list_bookings_around(plan)):
        subject = kind.student_subject
        if each.party != "group":
            subject = kind.activity_subject if each.party == "activity" else each.party
        who = "*" if subject == "everyone" else each.who
        yield AvailabilityRow(subject, who, each.level, each.days, each.start, each.end)


def block_holidays(plan: Plan) -> tuple[Availability, ...]:
    """Closes the plan's days that are holidays, if its kind places nothing on those."""
    kind = kind_of(plan)
    days = kind.list_days_among(plan, frozenset(kind.find_closed_days(plan.first_day, plan.last_day)))
    return (Availability("everyone", "*", None, days, firm=True),) if days else ()
