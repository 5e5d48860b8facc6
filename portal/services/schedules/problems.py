"""The `Problem` that Generate solves."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace

from sqlalchemy import select

from portal.engine.problem import Problem
from portal.models.database import db
from portal.models.faculty import Course, Programme
from portal.models.plans import Plan, Round
from portal.models.versions import Placement
from portal.services.diary.blocked_times import blocked_times, holidays_in, past_sessions
from portal.services.diary.bookings import bookings_around, bookings_in
from portal.services.plan_cache import remembered
from portal.services.schedules.held import held_exams
from portal.services.schedules.plan_tables import plan_tables
from portal.services.schedules.stand_ins import Setting
from portal.services.schedules.surroundings import surroundings_of
from portal.services.schedules.versions import version_of
from portal.tables.build import build_problem
from portal.tables.rows import ClassRow


def problem_of(plan: Plan) -> Problem:
    """The plan itself, and what other published schedules hold of its people and rooms."""
    return setting_of(plan).problem


def setting_of(plan: Plan, programme: Programme | None = None, *, exams: bool = True) -> Setting:
    """Of a timetable, perhaps one programme only; and without `exams` it takes no notice of those."""
    name = ("setting", programme and programme.id, exams)
    return remembered(plan, name, lambda: _read_setting(plan, programme, exams))


def with_only(problem: Problem, codes: Container[str]) -> Problem:
    return replace(
        problem,
        activities=tuple(each for each in problem.activities if each.id in codes),
        pins=tuple(pin for pin in problem.pins if pin.id in codes),
    )


def _read_setting(plan: Plan, programme: Programme | None, exams: bool) -> Setting:
    own = own_problem(plan)
    if isinstance(plan, Round):
        blocks = blocked_times(plan, bookings_around(plan))
        return Setting(replace(own, availability=own.availability + blocks))
    if programme:
        own = with_only(own, {each.id for each in own.activities if each.programme == programme.code})
    return surroundings_of(plan, programme, exams=exams).around(own)


def own_problem(plan: Plan) -> Problem:
    """Its tables. A round also avoids holidays, and leaves out the exams that have been held."""
    return remembered(plan, "own problem", lambda: _read_problem(plan))


def _read_problem(plan: Plan) -> Problem:
    tables = plan_tables(plan)
    problem = build_problem(tables)
    if not isinstance(plan, Round):
        return _with_course_names(problem, tables.classes)
    published, closed = version_of(plan, "published"), tuple(holidays_in(plan))
    # An uploaded round of the past may be generated once, as a trial or for the record.
    if published or plan.takes_registrations:
        closed += tuple(past_sessions(plan))
    problem = replace(problem, availability=problem.availability + closed)
    return _without(held_exams(plan), plan, problem) if published else problem


def _with_course_names(problem: Problem, classes: Sequence[ClassRow]) -> Problem:
    """The tables know a course by its code, and the office by its name."""
    names = dict(db.session.execute(select(Course.code, Course.name).where(Course.name != "")).all())
    activities = (
        replace(each, name=f"{names[row.course]} {row.section}".strip()) if row.course in names else each
        for each, row in zip(problem.activities, classes, strict=True)
    )
    return replace(problem, activities=tuple(activities))


def _without(held: list[Placement], plan: Round, problem: Problem) -> Problem:
    """Exams that have begun are no longer a question. Their seats count, and one may still be running."""
    coming = {each.id for each in problem.activities} - {exam.activity.code for exam in held}
    seats = Counter(lecturer.code for exam in held for lecturer in exam.lecturers_as("examiner"))
    return replace(
        with_only(problem, coming),
        lecturers=tuple(replace(each, served=each.served + seats[each.id]) for each in problem.lecturers),
        availability=problem.availability + blocked_times(plan, bookings_in(plan, held)),
    )
