"""What a round gives the problem that Generate solves: its exams, its sessions, and what is over."""

from collections import Counter
from dataclasses import replace

from sqlalchemy import select

from portal.engine.problem import Availability, Problem
from portal.models.activities import Activity, Defense, Part
from portal.models.base import Coded
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan, Round
from portal.models.versions import Placement
from portal.services.bookings.blocked_times import block_bookings, block_holidays
from portal.services.bookings.published import build_bookings
from portal.services.common.faculty import current_faculty
from portal.services.drafts.problems import with_activities
from portal.services.exams.chairs import count_seats_served
from portal.services.exams.published import list_held_exams, list_past_sessions
from portal.services.plans.members import list_activities, make_lecturer_row, select_named_lecturers
from portal.services.plans.tables import read_allowed_rooms
from portal.services.plans.versions import find_published
from portal.tables import rows
from portal.tables.rows import LecturerRow


def add_exam_tables(plan: Round, tables: rows.Tables) -> rows.Tables:
    """Adds the round's sessions and exams to its tables."""
    exams, allowed = (
        [each for each in list_activities(plan) if isinstance(each, Defense)],
        read_allowed_rooms(plan),
    )
    return replace(
        tables,
        sessions=tuple(rows.SessionRow(each.day, each.start, each.end) for each in plan.sessions),
        defenses=tuple(_make_defense_row(each, allowed[each.id]) for each in exams),
    )


def _make_defense_row(defense: Defense, rooms: list[str]) -> rows.DefenseRow:
    return rows.DefenseRow(
        id=defense.code,
        student=_get_code(defense.student),
        title=defense.title,
        stage=_get_code(defense.stage),
        programme=_get_code(defense.programme),
        semester=defense.semesters_studied,
        fields=tuple(defense.fields),
        supervisors=_list_lecturer_codes(defense, "supervisor"),
        examiners=_list_lecturer_codes(defense, "examiner"),
        seats=defense.seats,
        excluded=_list_lecturer_codes(defense, "excluded"),
        minutes=defense.minutes,
        rooms=tuple(rooms),
        room_kind=defense.room_kind,
    )


def _list_lecturer_codes(activity: Activity, part: Part) -> tuple[str, ...]:
    return tuple(lecturer.code for lecturer in activity.lecturers_as(part))


def read_current_lecturers(plan: Plan) -> dict[Lecturer, LecturerRow]:
    """Reads the faculty's lecturers as rows. Outsiders and leavers count only where an exam names them."""
    named = select_named_lecturers(plan)
    query = select(Lecturer).where((~Lecturer.archived & ~Lecturer.outside) | Lecturer.id.in_(named))
    served = count_seats_served(plan.first_day, excluding_plan=plan)
    ranks = {rank.strip().casefold() for rank in current_faculty().chair_ranks}
    rows, own = {}, {each.lecturer: each.differences for each in plan.lecturers}
    for lecturer in db.session.scalars(query.order_by(Lecturer.code)):
        aside = lecturer.outside or lecturer.archived or lecturer.id in plan.unused_lecturers
        terms = {
            "examines": lecturer.examines and not aside,
            "chair": lecturer.chair or (not lecturer.outside and lecturer.rank.strip().casefold() in ranks),
        }
        rows[lecturer] = make_lecturer_row(lecturer, served[lecturer.id], own.get(lecturer, {}) | terms)
    return rows


def close_holidays_and_past(plan: Round, problem: Problem) -> Problem:
    """Closes holidays and the sessions that have begun, and leaves out the exams that have been held."""
    published, closed = find_published(plan), block_holidays(plan)
    # An imported round of the past may be generated once, as a trial or for the record.
    if published or plan.takes_registrations:
        past = list_past_sessions(plan)
        closed += tuple(
            Availability("everyone", "*", None, (at.day,), at.start, at.end, firm=True) for at in past
        )
    problem = replace(problem, availability=problem.availability + closed)
    return _without_held(list_held_exams(plan), plan, problem) if published else problem


def _without_held(held: list[Placement], plan: Round, problem: Problem) -> Problem:
    """Takes held exams out of the problem. Their seats still count, and their times stay booked."""
    coming = {each.id for each in problem.activities} - {exam.activity.code for exam in held}
    seats = Counter(lecturer.code for exam in held for lecturer in exam.lecturers_as("examiner"))
    return replace(
        with_activities(problem, coming),
        lecturers=tuple(replace(each, served=each.served + seats[each.id]) for each in problem.lecturers),
        availability=problem.availability + block_bookings(plan, build_bookings(plan, held)),
    )


def _get_code(record: Coded | None) -> str:
    return record.code if record else ""
