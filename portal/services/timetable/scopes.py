"""What a search for a free room or time may be about: which weeks, and which people."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import select
from sqlalchemy.orm import contains_eager

from portal.engine.message import say, series
from portal.engine.problem import WEEKDAYS
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.groups import Group
from portal.models.plans import Plan, Semester
from portal.models.versions import Version
from portal.services.access import is_lecturer_or_staff, managed_plans, require
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.records.holidays import holidays_between
from portal.services.schedules.versions import IS_CURRENT


@dataclass(frozen=True)
class Scope:
    """Some dates or, with a version, every week that is left of its semester."""

    first: date
    last: date
    version: Version | None = None

    @classmethod
    def of_semester(cls, version: Version) -> "Scope":
        plan = version.plan
        return cls(
            max(plan.first_day, today()) if today() <= plan.last_day else plan.first_day,
            plan.last_day,
            version,
        )

    @classmethod
    def of_week(cls, day: date) -> "Scope":
        monday = day - timedelta(days=day.weekday())
        return cls(monday, monday + timedelta(days=6))

    @property
    def draft(self) -> Version | None:
        return self.version if self.version and self.version.state == "draft" else None

    @property
    def holidays(self) -> dict[date, str]:
        return holidays_between(self.first, self.last)

    def dates_on(self, weekdays: Iterable[str] = WEEKDAYS) -> frozenset[date]:
        """Less the holidays."""
        wanted = {WEEKDAYS.index(day) for day in weekdays}
        days = (self.first + timedelta(days=offset) for offset in range((self.last - self.first).days + 1))
        return frozenset(day for day in days if day.weekday() in wanted).difference(self.holidays)

    def semesters(self) -> Sequence[Semester]:
        """Those whose teaching days and hours are searched."""
        if self.version and isinstance(self.version.plan, Semester):
            return [self.version.plan]
        published = select(Version.plan_id).where(Version.state == "published")
        running = (~Semester.archived, Semester.first_day <= self.last, Semester.last_day >= self.first)
        return db.session.scalars(select(Semester).where(Semester.id.in_(published), *running)).all()


def timetables_for(user: User) -> Sequence[Version]:
    """The published ones that are not over, and whatever is current in the plans that the user manages."""
    require(is_lecturer_or_staff(user))
    public = (Version.state == "published") & (Plan.last_day >= today())
    query = select(Version).join(Version.plan).options(contains_eager(Version.plan))
    query = query.where(Plan.kind == "timetable", ~Plan.archived, IS_CURRENT, public | managed_plans(user))
    return db.session.scalars(query.order_by(Plan.first_day.desc(), Plan.id, Version.id)).all()


def lecturers_on_offer() -> Sequence[Lecturer]:
    return db.session.scalars(
        select(Lecturer).where(~Lecturer.archived).order_by(Lecturer.name, Lecturer.code)
    ).all()


def groups_on_offer(timetables: Iterable[Version]) -> Sequence[Group]:
    query = select(Group).where(Group.semester_id.in_([each.plan_id for each in timetables]))
    return db.session.scalars(query.order_by(Group.semester_id.desc(), Group.code)).all()


def students_numbered(codes: Sequence[str]) -> Sequence[Student]:
    students = db.session.scalars(select(Student).where(Student.code.in_(codes))).all()
    if unknown := sorted(set(codes) - {each.code for each in students}):
        raise RefusedError(say("No student has the number {codes}.", codes=series(unknown)), field="students")
    return students
