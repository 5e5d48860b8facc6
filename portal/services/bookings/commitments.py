"""When people, groups and rooms are busy on some dates: classes, exams, time away and closed times."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date

from sqlalchemy import or_, select

from portal.engine.problem import WEEKDAYS
from portal.models.activities import Class
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.groups import Group, group_members
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.bookings.in_force import read_tenures
from portal.services.bookings.published import is_booking_between, list_bookings_in_force
from portal.services.plans.kinds import kind_of
from portal.services.plans.placements import Booking

Holder = Lecturer | Student | Room | Group
_KEYS = {Lecturer: "lecturer_id", Student: "student_id", Room: "room_id", Group: "group_id"}


@dataclass(frozen=True)
class Commitment:
    """A time at which somebody is busy. It does not say what for, since a colleague may be asking."""

    dates: frozenset[date]
    start: int
    end: int
    weekly: bool  # in every week, and not on a few dates or in alternate weeks

    def overlaps(self, start: int, end: int) -> bool:
        return self.start < end and start < self.end


def read_commitments(
    holders: Collection[Holder], dates: frozenset[date], draft: Version | None = None
) -> dict[Holder, list[Commitment]]:
    """Reads when each holder is busy on these dates. A `draft` counts as if it were published."""
    busy: dict[Holder, list[Commitment]] = {holder: [] for holder in holders}
    if not dates:
        return busy
    tenures = read_tenures(is_booking_between(min(dates), max(dates)), draft=draft)
    bookings, plans = list_bookings_in_force(tenures, min(dates), max(dates)), {each.plan for each in tenures}
    for found in (_list_booked(busy, bookings), list_closed(busy, plans, dates)):
        for holder, commitment in found:
            if holder in busy and not commitment.dates.isdisjoint(dates):
                busy[holder].append(commitment)
    return busy


def _list_booked(holders: Collection[Holder], bookings: list[Booking]) -> Iterator[tuple[Holder, Commitment]]:
    """Lists whom these bookings keep busy. A group is also booked by an exam of any of its students."""
    groups = {each: set(each.students) for each in holders if isinstance(each, Group)}
    for booking in bookings:
        at, activity = booking.placement, booking.placement.activity
        if isinstance(activity, Class):
            whole = [each.group for each in activity.groups]
        else:
            whole = [group for group, students in groups.items() if not students.isdisjoint(booking.parties)]
        commitment = Commitment(booking.dates, at.start, at.end, booking.is_lasting and at.weeks == "every")
        parties: list[Holder] = [*booking.parties, *whole]
        yield from ((holder, commitment) for holder in parties)


def list_closed(
    holders: Collection[Holder], plans: Collection[Plan], dates: frozenset[date]
) -> Iterator[tuple[Holder, Commitment]]:
    """Lists the times marked "cannot": those of a plan within its dates, and those of no plan always."""
    concerned = _index_holders(holders)
    about = [
        getattr(Availability, key).in_([id_ for k, id_ in concerned if k == key]) for key in _KEYS.values()
    ]
    everyone = select(Availability).filter_by(**dict.fromkeys(_KEYS.values())).whereclause
    assert everyone is not None
    within = {plan.id: {day for day in dates if plan.first_day <= day <= plan.last_day} for plan in plans}
    query = select(Availability).where(
        Availability.level.is_(None),
        Availability.activity_id.is_(None),
        Availability.plan_id.is_(None) | Availability.plan_id.in_(within),
        or_(everyone, *about),
    )
    dated = {plan.id for plan in plans if not kind_of(plan).repeats_weekly}
    for row in db.session.scalars(query):
        days = set(row.days or WEEKDAYS)
        possible = within[row.plan_id] if row.plan_id else dates
        on = frozenset(day for day in possible if WEEKDAYS[day.weekday()] in days or day.isoformat() in days)
        commitment = Commitment(on, row.start, row.end, row.plan_id not in dated and days <= set(WEEKDAYS))
        named = (concerned[key, id_] for key in _KEYS.values() if (id_ := getattr(row, key)))
        yield from ((holder, commitment) for holder in next(named, holders))


def _index_holders(holders: Collection[Holder]) -> dict[tuple[str, int], list[Holder]]:
    """Indexes the holders by the column and id that a row may name. What binds a group binds its students."""
    concerned: dict[tuple[str, int], list[Holder]] = defaultdict(list)
    for holder in holders:
        concerned[_KEYS[type(holder)], holder.id].append(holder)
    students = {each.id: each for each in holders if isinstance(each, Student)}
    members = select(group_members.c.group_id, group_members.c.student_id)
    for group_id, student_id in db.session.execute(members.where(group_members.c.student_id.in_(students))):
        concerned["group_id", group_id].append(students[student_id])
    return concerned
