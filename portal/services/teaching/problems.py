"""What a semester gives the problem that Generate solves: its classes, and those published around them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from sqlalchemy import select

from portal.engine import problem
from portal.engine.problem import WEEKDAYS, Availability, Problem, Weeks
from portal.models.activities import Activity, ActivityLecturer, AllowedRoom, Class, ClassGroup
from portal.models.availability import Pin
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.groups import Group, group_members
from portal.models.plans import Plan, PlanPart, Semester
from portal.models.versions import Placement
from portal.services.bookings.blocked_times import block_bookings, read_engine_names
from portal.services.bookings.published import (
    list_blocked_parties,
    list_bookings_around,
    read_meeting_changes,
    read_section_choices,
)
from portal.services.common.dates import hours_overlap
from portal.services.plans.placements import BookedParty, Booking, EngineName, list_dates, make_stand_in_code
from portal.services.plans.stand_ins import Neighbour, SurroundedProblem, add_stand_ins
from portal.services.plans.tables import read_allowed_rooms, read_codes_by_activity, read_plain_rows
from portal.services.plans.versions import find_published, list_others_published
from portal.tables.rows import ClassRow, PeriodRow, Tables

_AS_STORED = ("section", "credits", "size", "room_kind", "weeks", "after", "min_days")


def add_class_tables(plan: Semester, tables: Tables) -> Tables:
    """Adds the semester's days, periods and classes to its tables."""
    settings = replace(
        tables.settings,
        days=tuple(plan.days),
        first_day=plan.first_day,
        last_day=plan.last_day,
        parallel_sections="overlap" if plan.sections_overlap else "apart",
    )
    periods = tuple(PeriodRow(period.code, period.start, period.end) for period in plan.periods)
    return replace(tables, settings=settings, periods=periods, classes=_read_class_rows(plan))


def _read_class_rows(plan: Plan) -> tuple[ClassRow, ...]:
    teaching = (
        select(ActivityLecturer.activity_id, Lecturer.code).join(Lecturer).order_by(ActivityLecturer.id)
    )
    teachers = read_codes_by_activity(plan, teaching.where(ActivityLecturer.part == "teacher"))
    groups = read_codes_by_activity(
        plan, select(ClassGroup.class_id, Group.code).join(Group).order_by(ClassGroup.id)
    )
    rooms = read_allowed_rooms(plan)
    query = (
        select(Class.id, Class.code, Course.code, Programme.code, Class.level, Class.meetings)
        .add_columns(*(getattr(Class, column) for column in _AS_STORED))
        .outerjoin(Class.course)
        .outerjoin(Class.programme)
        .where(Class.plan_id == plan.id, ~Class.archived)
        .order_by(Class.id)
    )
    return tuple(
        ClassRow(
            id=code,
            course=course or "",
            programme=programme or "",
            semester=level,
            meetings=tuple(meetings),
            lecturers=tuple(teachers[key]),
            groups=tuple(groups[key]),
            rooms=tuple(rooms[key]),
            **dict(zip(_AS_STORED, rest, strict=True)),
        )
        for key, code, course, programme, level, meetings, *rest in db.session.execute(query).all()
    )


def with_course_names(problem: Problem, classes: Sequence[ClassRow]) -> Problem:
    """Names each activity after its course as the office knows it; the tables have only its code."""
    names = dict(db.session.execute(select(Course.code, Course.name).where(Course.name != "")).all())
    activities = (
        replace(each, name=f"{names[row.course]} {row.section}".strip()) if row.course in names else each
        for each, row in zip(problem.activities, classes, strict=True)
    )
    return replace(problem, activities=tuple(activities))


@dataclass(frozen=True)
class Surroundings:
    """What is published around a part of a semester: exams, and other programmes' and plans' classes."""

    exams: tuple[Availability, ...]  # with make-ups, and the last meetings of a timetable that is replaced
    same_semester: list[Neighbour]
    other_plans: list[Neighbour]

    def around(self, own: Problem) -> SurroundedProblem:
        """Surrounds a problem with stand-ins. A weekly class that shares only a room just closes it."""
        rooms = {room.id for room in own.rooms}
        lecturers = {who for each in own.activities for who in each.lecturers}
        near = [_trim_neighbour(each, lecturers, rooms) for each in self.same_semester]
        far: list[Neighbour] = []
        for each in (_trim_neighbour(each, lecturers, rooms) for each in self.other_plans):
            alternates = each.at.room and each.activity.weeks != "every"
            (near if each.people or alternates else far).append(each)
        return add_stand_ins(self._closed(own, far), near)

    def closing(self, own: Problem) -> Problem:
        """Closes every neighbour's time in all weeks, and so needs no stand-ins."""
        return self._closed(own, self.same_semester + self.other_plans)

    def _closed(self, own: Problem, neighbours: list[Neighbour]) -> Problem:
        blocks = (row for each in neighbours for row in each.blocks())
        return replace(own, availability=(*own.availability, *self.exams, *blocks))


def read_surroundings(part: PlanPart, *, avoid_exams: bool = True) -> Surroundings:
    bookings = list_bookings_around(part.plan)
    return Surroundings(
        block_bookings(part.plan, [each for each in bookings if avoid_exams and not each.is_lasting]),
        list(_list_own_neighbours(list_others_published(part))),
        list(_list_other_neighbours(part.plan, [each for each in bookings if each.is_lasting])),
    )


def _trim_neighbour(neighbour: Neighbour, lecturers: set[str], rooms: set[str]) -> Neighbour:
    """Strips a neighbour of the lecturers and the room that the problem does not have."""
    activity, at = neighbour.activity, neighbour.at
    return Neighbour(
        replace(activity, lecturers=tuple(who for who in activity.lecturers if who in lecturers)),
        at if at.room in rooms else replace(at, room=""),
    )


def _list_own_neighbours(placements: list[Placement]) -> Iterator[Neighbour]:
    """Yields other programmes' meetings as neighbours. A class's first keeps its code, for `after`."""
    seen = set()
    for each in sorted(placements, key=lambda each: (WEEKDAYS.index(each.day), each.start)):
        lesson = each.activity
        assert isinstance(lesson, Class)
        first = lesson not in seen
        seen.add(lesson)
        activity = problem.Activity(
            id=lesson.code if first else make_stand_in_code(each),
            name=lesson.label,
            lecturers=tuple(seat.lecturer.code for seat in each.seats),
            groups=tuple(member.group.code for member in lesson.groups),
            course=lesson.course.code if lesson.course else "",
            weeks=each.weeks,
            after=lesson.after if first else "",
        )
        yield _make_neighbour(activity, each)


def _list_other_neighbours(plan: Plan, bookings: list[Booking]) -> Iterator[Neighbour]:
    names = read_engine_names(plan) if bookings else {}
    for booking in bookings:
        if weeks := _find_weeks(plan, booking):
            at = booking.placement
            held = dict.fromkeys(
                name for party in list_blocked_parties(booking, plan) for name in names.get(party, ())
            )
            activity = problem.Activity(
                id=make_stand_in_code(at),
                name=f"{at.activity.label}, {booking.plan.name}",
                lecturers=tuple(who for party, who in held if party == "lecturer"),
                groups=tuple(who for party, who in held if party == "group"),
                weeks=weeks,
            )
            yield _make_neighbour(activity, at)


def _make_neighbour(activity: problem.Activity, at: Placement) -> Neighbour:
    room = at.room.code if at.room else ""
    return Neighbour(activity, problem.Placement(activity.id, at.day, at.start, at.end, room))


def _find_weeks(plan: Plan, booking: Booking) -> Weeks | None:
    """Finds the weeks of this plan in which a booking falls: a plan a week later swaps odd and even."""
    days = ((day - plan.first_day).days for day in booking.dates if plan.first_day <= day <= plan.last_day)
    parities = {(day + plan.first_day.weekday()) // 7 % 2 for day in days}
    if not parities:
        return None
    return "every" if len(parities) == 2 else "even" if 1 in parities else "odd"


class SparedClasses:
    """Knows which of a person's classes a booking spares, so that a repair does not move them for nothing.

    They are those of the other weeks, those cancelled on that date, and those that the student does not take.
    """

    def __init__(self, semester: Plan) -> None:
        rows = _read_class_rows(semester)
        self._classes_of: dict[EngineName, list[str]] = defaultdict(list)
        for row in rows:
            for who in row.lecturers:
                self._classes_of["lecturer", who].append(row.id)
            for who in row.groups:
                self._classes_of["group", who].append(row.id)
        self._weeks = {row.id: row.weeks for row in rows}
        self._dates = {
            weeks: {
                day for each in WEEKDAYS for day in list_dates(semester, Placement(day=each, weeks=weeks))
            }
            for weeks in set(self._weeks.values())
        }
        choices = (each for of_class in read_section_choices(semester).values() for each in of_class)
        self._hidden = {(each.student, each.lesson.code) for each in choices if not each.takes}
        self._cancelled: dict[str, list[Placement]] = defaultdict(list)
        for code, meeting in _list_cancelled(semester):
            self._cancelled[code].append(meeting)

    def to_close(self, name: EngineName, held: BookedParty, booking: Booking) -> list[EngineName]:
        """Lists what a booking closes: the lecturer or group or, if a class is spared, their others."""
        classes = self._classes_of.get(name, [])
        met = [code for code in classes if self._meets(code, held, booking)]
        return [name] if met == classes else [("activity", code) for code in met]

    def _meets(self, code: str, held: BookedParty, booking: Booking) -> bool:
        if isinstance(held, Student) and (held, code) in self._hidden:
            return False
        at = booking.placement
        off = {each.day for each in self._cancelled[code] if hours_overlap(each, at)}
        return any(day.isoformat() not in off for day in booking.dates & self._dates[self._weeks[code]])


def _list_cancelled(semester: Plan) -> Iterator[tuple[str, Placement]]:
    """Yields each cancelled meeting with its class's code, and with its date in place of a weekday."""
    changes = read_meeting_changes([semester.id]).values()
    if changes and (published := find_published(semester)):
        ends = {(each.activity_id, each.day, each.start): each.end for each in published.placements}
        for each in changes:
            if end := ends.get((each.class_id, WEEKDAYS[each.day.weekday()], each.start)):
                yield each.lesson.code, Placement(day=each.day.isoformat(), start=each.start, end=end)


def list_requested_rooms(plan: Plan) -> Sequence[Room]:
    """Lists the rooms that a pin or a class's list of allowed rooms names."""
    live = (Activity.plan_id == plan.id, ~Activity.archived)
    listed, pinned = (select(model.room_id).join(Activity).where(*live) for model in (AllowedRoom, Pin))
    return db.session.scalars(
        select(Room).where(Room.id.in_(listed) | Room.id.in_(pinned)).order_by(Room.code)
    ).all()


def read_class_sizes(plan: Semester, also: Collection[int] = ()) -> dict[str, int]:
    """Reads each class's size by its code: as typed, or else the number of students in its groups.

    Where a student takes only one section of a course, those sections share the group's students evenly.
    `also` are the ids of classes that count even if deleted, as they meet until a new version takes over.
    """
    live = (Class.plan_id == plan.id, ~Class.archived | Class.id.in_(also))
    typed = select(Class.code, Class.size).where(*live, Class.size.is_not(None))
    taught = select(Class.code, Class.course_id, group_members.c.student_id).select_from(Class).where(*live)
    taught = taught.join(Class.groups).join(group_members, group_members.c.group_id == ClassGroup.group_id)
    rows = read_plain_rows(taught.distinct())
    sections = Counter((course, student) for _, course, student in rows)
    shares: dict[str, Counter[int]] = defaultdict(Counter)
    for code, course, student in rows:
        shares[code][sections[course, student] if course and plan.sections_overlap else 1] += 1
    counted = {code: ceil(sum(Fraction(n, among) for among, n in shares[code].items())) for code in shares}
    return counted | dict(read_plain_rows(typed))


def with_sizes(plan: Semester, problem: Problem) -> Problem:
    """Gives each class of no stated size that of its groups."""
    if all(each.size is not None for each in problem.activities):
        return problem
    sizes = read_class_sizes(plan)
    return replace(
        problem, activities=tuple(replace(each, size=sizes.get(each.id)) for each in problem.activities)
    )
