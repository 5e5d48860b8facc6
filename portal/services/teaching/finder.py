"""Finds a free room, or a time at which some people are all free."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import select
from sqlalchemy.orm import contains_eager

from portal.engine import problem
from portal.engine.problem import WEEKDAYS
from portal.messages import say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Room, Student
from portal.models.groups import Group
from portal.models.plans import Plan, Semester
from portal.models.versions import Version
from portal.services.bookings.commitments import Commitment, Holder, read_commitments
from portal.services.common.access import is_lecturer_or_staff, managed_plans
from portal.services.common.dates import Hours, read_holidays
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import today
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.versions import IS_CURRENT

_OFFICE_HOURS = (7 * 60, 17 * 60)  # where no timetable says otherwise


@dataclass(frozen=True)
class FinderScope:
    """The dates that are searched: a range or, with a version, every week left of its semester."""

    first: date
    last: date
    version: Version | None = None

    @classmethod
    def of_semester(cls, version: Version) -> "FinderScope":
        plan = version.plan
        return cls(
            max(plan.first_day, today()) if today() <= plan.last_day else plan.first_day,
            plan.last_day,
            version,
        )

    @classmethod
    def of_week(cls, day: date) -> "FinderScope":
        monday = day - timedelta(days=day.weekday())
        return cls(monday, monday + timedelta(days=6))

    @property
    def draft(self) -> Version | None:
        return self.version if self.version and self.version.state == "draft" else None

    @property
    def holidays(self) -> dict[date, str]:
        return read_holidays(self.first, self.last)

    def dates_on(self, weekdays: Iterable[str] = WEEKDAYS) -> frozenset[date]:
        """Gives the dates that fall on these weekdays, less the holidays."""
        wanted = {WEEKDAYS.index(day) for day in weekdays}
        days = (self.first + timedelta(days=offset) for offset in range((self.last - self.first).days + 1))
        return frozenset(day for day in days if day.weekday() in wanted).difference(self.holidays)

    def semesters(self) -> Sequence[Semester]:
        """Lists the semesters whose teaching days and hours are searched."""
        if self.version and isinstance(self.version.plan, Semester):
            return [self.version.plan]
        published = select(Version.plan_id).where(Version.state == "published")
        running = (~Semester.archived, Semester.first_day <= self.last, Semester.last_day >= self.first)
        return db.session.scalars(select(Semester).where(Semester.id.in_(published), *running)).all()


def list_timetables(user: User) -> Sequence[Version]:
    """Lists the timetables to search: published ones not yet over, and the user's own plans' current ones."""
    require(is_lecturer_or_staff(user))
    public = (Version.state == "published") & (Plan.last_day >= today())
    query = select(Version).join(Version.plan).options(contains_eager(Version.plan))
    query = query.where(Plan.kind == "timetable", ~Plan.archived, IS_CURRENT, public | managed_plans(user))
    return db.session.scalars(query.order_by(Plan.first_day.desc(), Plan.id, Version.id)).all()


def list_finder_groups(timetables: Iterable[Version]) -> Sequence[Group]:
    query = select(Group).where(Group.semester_id.in_([each.plan_id for each in timetables]))
    return db.session.scalars(query.order_by(Group.semester_id.desc(), Group.code)).all()


def require_students(codes: Sequence[str]) -> Sequence[Student]:
    """Finds the students with these numbers, and refuses if any is unknown."""
    students = db.session.scalars(select(Student).where(Student.code.in_(codes))).all()
    if unknown := sorted(set(codes) - {each.code for each in students}):
        raise RefusedError(say("No student has the number {codes}.", codes=series(unknown)), field="students")
    return students


@dataclass(frozen=True)
class FreeRoom:
    room: Room
    terms: problem.Room
    except_on: list[date]


@dataclass(frozen=True)
class FreeSpan:
    start: int
    end: int
    except_on: list[date]


@dataclass(frozen=True)
class FreeDay:
    day: str  # a weekday or an ISO date
    times: list[FreeSpan]
    holiday: str = ""


def read_finder_rooms(scope: FinderScope | None = None) -> dict[Room, problem.Room]:
    """Reads the faculty's rooms, each on the semester's terms if the semester uses it."""
    own = read_plan_rooms(scope.version.plan) if scope and scope.version else {}
    rooms = db.session.scalars(select(Room).where(~Room.archived).order_by(Room.code))
    return {
        room: own.get(room) or problem.Room(room.code, room.kind, room.capacity, tuple(room.programmes))
        for room in rooms
    }


def find_free_rooms(
    scope: FinderScope, weekday: str, hours: Hours, size: int = 0, kind: str = ""
) -> list[FreeRoom]:
    """Finds the suitable rooms free at these hours: those always free first, and of these the smallest."""
    if hours[0] >= hours[1]:
        raise RefusedError(say("The end must be after the start."), field="end")
    suitable = {
        room: terms
        for room, terms in read_finder_rooms(scope).items()
        if kind in ("", terms.kind) and (terms.capacity is None or terms.capacity >= size)
    }
    dates = scope.dates_on([weekday] if scope.version else WEEKDAYS)
    held = read_commitments(suitable, dates, scope.draft)
    rooms = (
        FreeRoom(room, terms, _list_booked_dates(held[room], dates, hours))
        for room, terms in suitable.items()
    )
    return sorted(
        (each for each in rooms if len(each.except_on) < len(dates)),
        key=lambda each: (len(each.except_on), each.terms.capacity is None, each.terms.capacity),
    )


def find_free_times(scope: FinderScope, people: Collection[Holder], minutes: int) -> list[FreeDay]:
    """Finds when these people are all free, on teaching days, from the first period to the last."""
    semesters = scope.semesters()
    for group in (each for each in people if isinstance(each, Group)):
        if group.semester.last_day < scope.first or scope.last < group.semester.first_day:
            message = say(
                "The group {group} is of “{plan}”, which does not run then.",
                group=group.code,
                plan=group.semester.name,
            )
            raise RefusedError(message)
    weekdays = [day for day in WEEKDAYS if any(day in each.days for each in semesters)] or WEEKDAYS[:5]
    edges = [minute for each in semesters for period in each.periods for minute in (period.start, period.end)]
    hours = min(edges or _OFFICE_HOURS), max(edges or _OFFICE_HOURS)
    held = read_commitments(people, scope.dates_on(weekdays), scope.draft)
    everyones = list({each for own in held.values() for each in own})
    days, holidays = [], scope.holidays
    for weekday in weekdays:
        times = _list_free_spans(scope.dates_on([weekday]), everyones, hours, minutes)
        day = scope.first + timedelta(days=WEEKDAYS.index(weekday))
        days.append(
            FreeDay(weekday, times)
            if scope.version
            else FreeDay(day.isoformat(), times, holidays.get(day, ""))
        )
    return days


def _list_free_spans(
    dates: frozenset[date], commitments: Sequence[Commitment], hours: Hours, minutes: int
) -> list[FreeSpan]:
    """Lists the times free on all the dates, and those that would be but for something not weekly."""
    held = [each for each in commitments if not each.dates.isdisjoint(dates)]
    fixed = [each for each in held if each.weekly or each.dates >= dates]
    gaps = sorted(
        {gap for busy in (held, fixed) for gap in _find_gaps(busy, hours) if gap[1] - gap[0] >= minutes}
    )
    times = (FreeSpan(*gap, _list_booked_dates(held, dates, gap)) for gap in gaps)
    return [each for each in times if len(each.except_on) < len(dates)]


def _find_gaps(commitments: Iterable[Commitment], hours: Hours) -> Iterator[Hours]:
    start, last = hours
    for each in sorted(commitments, key=lambda each: each.start):
        yield start, min(each.start, last)
        start = max(start, each.end)
    yield start, last


def _list_booked_dates(commitments: Iterable[Commitment], dates: frozenset[date], hours: Hours) -> list[date]:
    return sorted({day for each in commitments if each.overlaps(*hours) for day in each.dates & dates})
