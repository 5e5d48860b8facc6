"""Placements on real dates, with everyone and everything that they hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import selectinload

from portal.documents.calendars.weeks import weekly_dates
from portal.engine.problem import WEEKDAYS
from portal.models.activities import Activity, Class, ClassGroup, Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.groups import Group
from portal.models.plans import Plan
from portal.models.sections import SectionChoice
from portal.models.versions import Placement, Version
from portal.services.diary.classes_taken import choices_in
from portal.services.diary.meeting_changes import changes_in, make_ups
from portal.services.faculty import today
from portal.services.hours import hours_overlap
from portal.services.records.holidays import holidays_between

Party = Lecturer | Student | Room


@dataclass(frozen=True)
class Booking:
    plan: Plan
    placement: Placement
    dates: frozenset[date]
    parties: tuple[Party, ...]
    guests: frozenset[Student] = frozenset()  # those of the parties who added this section themselves

    def parties_against(self, other: Plan) -> tuple[Party, ...]:
        """A student's own choice keeps an exam away, but never stands in the way of another timetable."""
        if other.kind == "exams" or not self.guests:
            return self.parties
        return tuple(party for party in self.parties if party not in self.guests)

    def overlaps(self, other: "Booking") -> bool:
        return hours_overlap(self.placement, other.placement) and not self.dates.isdisjoint(other.dates)

    @property
    def is_weekly(self) -> bool:
        return self.placement.day in WEEKDAYS


def dates_of(plan: Plan, placement: Placement) -> list[date]:
    if placement.day not in WEEKDAYS:
        return [date.fromisoformat(placement.day)]
    return weekly_dates(plan.first_day, plan.last_day, placement.day, placement.weeks)


def students_of(activity: Activity) -> list[Student]:
    if isinstance(activity, Defense):
        return [activity.student] if activity.student else []
    assert isinstance(activity, Class)
    return list(dict.fromkeys(student for each in activity.groups for student in each.group.students))


def groups_of(plan: Plan) -> Sequence[Group]:
    query = select(Group).where(Group.semester_id == plan.id).options(selectinload(Group.students))
    return db.session.scalars(query.order_by(Group.id)).all()


def bookings_of(version: Version) -> list[Booking]:
    return bookings_in(version.plan, version.placements)


def bookings_in(plan: Plan, placements: Iterable[Placement]) -> list[Booking]:
    """No class is held on a holiday or where it is cancelled. A make-up is a booking of its own."""
    is_timetable = plan.kind == "timetable"
    holidays = set(holidays_between(plan.first_day, plan.last_day) if is_timetable else ())
    changes = changes_in([plan.id]) if is_timetable else {}
    _members_loaded_at_once = groups_of(plan) if is_timetable else ()
    usual, choices = list(placements), choices_in(plan)

    def booking(at: Placement, dates: Iterable[date]) -> Booking:
        return Booking(plan, at, frozenset(dates) - holidays, *_parties(at, choices[at.activity_id]))

    bookings = [
        booking(at, (day for day in dates_of(plan, at) if (at.activity_id, day, at.start) not in changes))
        for at in usual
    ]
    extra = (booking(at, dates_of(plan, at)) for _, at in make_ups(usual, changes))
    return bookings + [each for each in extra if each.dates]


def published_versions() -> Select[Version]:
    """What is in people's diaries."""
    return select(Version).join(Version.plan).where(Version.state == "published", ~Plan.archived)


def published_placements(*which: ColumnElement[bool]) -> Select[Placement]:
    """`which` is about the version or its plan."""
    versions = published_versions().where(*which).with_only_columns(Version.id)
    return select(Placement).where(Placement.version_id.in_(versions))


def versions_around(plan: Plan) -> Sequence[Version]:
    """The other published schedules that run at the same time."""
    overlapping = (Plan.id != plan.id, Plan.first_day <= plan.last_day, Plan.last_day >= plan.first_day)
    return db.session.scalars(published_versions().where(*overlapping).order_by(Plan.first_day)).all()


def bookings_around(plan: Plan) -> list[Booking]:
    bookings = [booking for version in versions_around(plan) for booking in bookings_of(version)]
    if plan.kind == "exams":
        return bookings
    # An exam or a make-up that is over must not take its hour from every remaining week of a timetable.
    current = today()
    return [each for each in bookings if each.is_weekly or max(each.dates) >= current]


def parties_of(placement: Placement) -> tuple[Party, ...]:
    return _parties(placement, choices_in(placement.activity.plan)[placement.activity_id])[0]


def parties_in(plan: Plan, placements: Iterable[Placement]) -> dict[Placement, tuple[Party, ...]]:
    """`parties_of`, for many at once."""
    wanted, choices = list(placements), choices_in(plan)
    taught = select(ClassGroup.group_id).where(ClassGroup.class_id.in_({each.activity.id for each in wanted}))
    query = select(Group).where(Group.id.in_(taught)).options(selectinload(Group.students))
    _members_loaded_at_once = db.session.scalars(query).all()
    return {each: _parties(each, choices[each.activity.id])[0] for each in wanted}


def _parties(
    placement: Placement, choices: list[SectionChoice]
) -> tuple[tuple[Party, ...], frozenset[Student]]:
    """Everyone and everything that it holds, and the guests among them."""
    rooms = [placement.room] if placement.room else []
    hidden = {each.student for each in choices if not each.takes}
    members = [student for student in students_of(placement.activity) if student not in hidden]
    guests = [each.student for each in choices if each.takes and each.student not in members]
    return (*(seat.lecturer for seat in placement.seats), *rooms, *members, *guests), frozenset(guests)
