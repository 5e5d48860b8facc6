"""What is published, as bookings: placements on real dates, with the people and rooms that they book."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date

from sqlalchemy import ColumnElement, CompoundSelect, Select, select, union
from sqlalchemy.orm import contains_eager, selectinload
from sqlalchemy.orm.attributes import set_committed_value

from portal.engine.problem import WEEKDAYS
from portal.models.absences import MeetingChange
from portal.models.activities import Activity, Class, ClassGroup
from portal.models.database import db
from portal.models.faculty import Room, Student
from portal.models.groups import Group, group_members
from portal.models.plans import Plan
from portal.models.sections import SectionChoice
from portal.models.versions import Placement, Version
from portal.services.common.faculty import today
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import groups_of, students_of
from portal.services.plans.placements import Booking, Party, dates_of

Changes = dict[tuple[int, date, int], MeetingChange]  # by the class's id, and the usual date and start


def classes_of_groups(student_id: int) -> Select[int]:
    groups = select(group_members.c.group_id).where(group_members.c.student_id == student_id)
    return select(ClassGroup.class_id).where(ClassGroup.group_id.in_(groups))


def classes_taken_by(student_id: int) -> CompoundSelect[int]:
    """Selects the ids of a student's classes: their groups', less sections hidden, plus sections added."""
    chosen = select(SectionChoice.class_id).where(SectionChoice.student_id == student_id)
    usual = classes_of_groups(student_id).where(ClassGroup.class_id.not_in(chosen))
    return union(usual, chosen.where(SectionChoice.takes))


def choices_in(plan: Plan) -> dict[int, list[SectionChoice]]:
    """Reads the sections that students added or hid, by the id of their class."""
    choices = defaultdict(list)
    query = select(SectionChoice).join(SectionChoice.lesson).where(Class.plan_id == plan.id)
    for choice in db.session.scalars(
        query.options(contains_eager(SectionChoice.lesson)).order_by(SectionChoice.id)
    ):
        choices[choice.class_id].append(choice)
    return choices


def changes_in(plan_ids: Collection[int]) -> Changes:
    classes = select(Activity.id).where(Activity.plan_id.in_(plan_ids))
    query = select(MeetingChange).where(MeetingChange.class_id.in_(classes)).order_by(MeetingChange.id)
    return {(each.class_id, each.day, each.start): each for each in db.session.scalars(query)}


def make_ups(placements: Iterable[Placement], changes: Changes) -> Iterator[tuple[MeetingChange, Placement]]:
    """Lists the make-up meetings of the classes that have one of these placements, each with its change."""
    weekly = {each.activity_id: each for each in placements}
    for change in changes.values():
        if change.new_day and change.class_id in weekly:
            yield change, make_up(weekly[change.class_id], change)


def make_up(weekly: Placement, change: MeetingChange) -> Placement:
    return _unstored(weekly, str(change.new_day), (change.new_start, change.new_end), change.new_room)


def as_it_was(weekly: Placement, change: MeetingChange) -> Placement:
    """Rebuilds the usual meeting of a class that has moved since. Its room is no longer known."""
    hours = (change.start, change.start + weekly.end - weekly.start)
    return _unstored(weekly, WEEKDAYS[change.day.weekday()], hours, None)


def _unstored(weekly: Placement, day: str, hours: tuple[int, int], room: Room | None) -> Placement:
    """Builds a placement with the weekly one's people. It is never stored, and no version lists it."""
    placement = Placement(
        version_id=weekly.version_id,
        activity_id=weekly.activity_id,
        day=day,
        start=hours[0],
        end=hours[1],
        weeks="every",
        room_id=room.id if room else None,
    )
    shared = {"version": weekly.version, "activity": weekly.activity, "seats": list(weekly.seats)}
    for name, value in (shared | {"room": room}).items():
        set_committed_value(placement, name, value)
    return placement


def parties_against(booking: Booking, other: Plan) -> tuple[Party, ...]:
    """Lists whom the booking keeps from another plan: its guests too, if that plan avoids chosen sections."""
    if not booking.guests or kind_of(other).avoids_chosen_sections:
        return booking.parties
    return tuple(party for party in booking.parties if party not in booking.guests)


def bookings_of(version: Version) -> list[Booking]:
    return bookings_in(version.plan, version.placements)


def bookings_in(plan: Plan, placements: Iterable[Placement]) -> list[Booking]:
    """Builds bookings, with no class on a holiday or where cancelled. A make-up is a booking of its own."""
    holidays = set(kind_of(plan).find_skipped_days(plan.first_day, plan.last_day))
    changes = changes_in([plan.id])
    _members_loaded_at_once = groups_of(plan)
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
    """Selects the versions that are on people's agendas: published, and of a plan that is not archived."""
    return select(Version).join(Version.plan).where(Version.state == "published", ~Plan.archived)


def published_placements(*which: ColumnElement[bool]) -> Select[Placement]:
    """Selects the placements of published versions. `which` are conditions on the version or its plan."""
    versions = published_versions().where(*which).with_only_columns(Version.id)
    return select(Placement).where(Placement.version_id.in_(versions))


def versions_around(plan: Plan) -> Sequence[Version]:
    """Lists the published versions of the other plans that run at the same time."""
    overlapping = (Plan.id != plan.id, Plan.first_day <= plan.last_day, Plan.last_day >= plan.first_day)
    return db.session.scalars(published_versions().where(*overlapping).order_by(Plan.first_day)).all()


def bookings_around(plan: Plan) -> list[Booking]:
    bookings = [booking for version in versions_around(plan) for booking in bookings_of(version)]
    if not kind_of(plan).repeats_weekly:
        return bookings
    # An exam or a make-up that is over must not take its hour from every remaining week of a timetable.
    current = today()
    return [each for each in bookings if each.is_weekly or max(each.dates) >= current]


def parties_of(placement: Placement) -> tuple[Party, ...]:
    return _parties(placement, choices_in(placement.activity.plan)[placement.activity_id])[0]


def parties_in(plan: Plan, placements: Iterable[Placement]) -> dict[Placement, tuple[Party, ...]]:
    """Reads the people and the room that each placement books: `parties_of`, for many at once."""
    wanted, choices = list(placements), choices_in(plan)
    taught = select(ClassGroup.group_id).where(ClassGroup.class_id.in_({each.activity.id for each in wanted}))
    query = select(Group).where(Group.id.in_(taught)).options(selectinload(Group.students))
    _members_loaded_at_once = db.session.scalars(query).all()
    return {each: _parties(each, choices[each.activity.id])[0] for each in wanted}


def _parties(
    placement: Placement, choices: list[SectionChoice]
) -> tuple[tuple[Party, ...], frozenset[Student]]:
    """Gathers the people and the room that a placement books, and the guests among them."""
    rooms = [placement.room] if placement.room else []
    hidden = {each.student for each in choices if not each.takes}
    members = [student for student in students_of(placement.activity) if student not in hidden]
    guests = [each.student for each in choices if each.takes and each.student not in members]
    return (*(seat.lecturer for seat in placement.seats), *rooms, *members, *guests), frozenset(guests)
