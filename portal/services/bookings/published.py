"""What is published, as bookings: placements on real dates, with the people and rooms that they book."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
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
from portal.services.bookings.in_force import Tenure, Tenures, find_start, find_usual_start, read_tenures
from portal.services.common.faculty import today
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import list_activity_students, list_plan_groups
from portal.services.plans.placements import BookedParty, Booking, get_position, list_dates

MeetingChanges = dict[tuple[int, date, int], MeetingChange]  # by the class's id, and the usual date and start


def select_group_classes(student_id: int) -> Select[int]:
    groups = select(group_members.c.group_id).where(group_members.c.student_id == student_id)
    return select(ClassGroup.class_id).where(ClassGroup.group_id.in_(groups))


def select_taken_classes(student_id: int) -> CompoundSelect[int]:
    """Selects the ids of a student's classes: their groups', less sections hidden, plus sections added."""
    chosen = select(SectionChoice.class_id).where(SectionChoice.student_id == student_id)
    usual = select_group_classes(student_id).where(ClassGroup.class_id.not_in(chosen))
    return union(usual, chosen.where(SectionChoice.takes))


def read_section_choices(plan: Plan) -> dict[int, list[SectionChoice]]:
    """Reads the sections that students added or hid, by the id of their class."""
    choices = defaultdict(list)
    query = select(SectionChoice).join(SectionChoice.lesson).where(Class.plan_id == plan.id)
    for choice in db.session.scalars(
        query.options(contains_eager(SectionChoice.lesson)).order_by(SectionChoice.id)
    ):
        choices[choice.class_id].append(choice)
    return choices


def read_meeting_changes(plan_ids: Collection[int]) -> MeetingChanges:
    classes = select(Activity.id).where(Activity.plan_id.in_(plan_ids))
    query = select(MeetingChange).where(MeetingChange.class_id.in_(classes)).order_by(MeetingChange.id)
    return {(each.class_id, each.day, each.start): each for each in db.session.scalars(query)}


def list_make_ups(
    placements: Iterable[Placement], changes: MeetingChanges, tenure: Tenure
) -> Iterator[tuple[MeetingChange, Placement]]:
    """Lists the make-ups of one version's classes within its tenure. They have that version's lecturers."""
    weekly = {each.activity_id: each for each in placements}
    for change in changes.values():
        if change.new_day and change.new_day in tenure and change.class_id in weekly:
            yield change, _build_make_up(weekly[change.class_id], change)


def _build_make_up(weekly: Placement, change: MeetingChange) -> Placement:
    return _build_unstored(weekly, str(change.new_day), (change.new_start, change.new_end), change.new_room)


def build_former_meeting(weekly: Placement, change: MeetingChange) -> Placement:
    """Rebuilds the usual meeting of a class that has moved since. Its room is no longer known."""
    hours = (change.start, change.start + weekly.end - weekly.start)
    return _build_unstored(weekly, WEEKDAYS[change.day.weekday()], hours, None)


def _build_unstored(weekly: Placement, day: str, hours: tuple[int, int], room: Room | None) -> Placement:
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


def list_blocked_parties(booking: Booking, other: Plan) -> tuple[BookedParty, ...]:
    """Lists whom the booking keeps from another plan: its guests too, if that plan avoids chosen sections."""
    if not booking.guests or kind_of(other).avoids_chosen_sections:
        return booking.parties
    return tuple(party for party in booking.parties if party not in booking.guests)


def list_bookings(version: Version) -> list[Booking]:
    """Lists what a draft would book once published, or what the latest version books, from its start on."""
    return build_bookings(version.plan, version.placements, find_start(version) or date.min)


def build_bookings(
    plan: Plan, placements: Iterable[Placement], first: date = date.min, last: date = date.max
) -> list[Booking]:
    """Builds bookings, with no class on a holiday or where cancelled. A make-up is a booking of its own."""
    holidays = set(kind_of(plan).find_skipped_days(plan.first_day, plan.last_day))
    changes, tenure = read_meeting_changes([plan.id]), Tenure(first, last)
    _members_loaded_at_once = list_plan_groups(plan)
    usual, choices = list(placements), read_section_choices(plan)

    def booking(at: Placement, dates: Iterable[date]) -> Booking:
        held = frozenset(day for day in dates if day in tenure) - holidays
        return Booking(plan, at, held, *_gather_parties(at, choices[at.activity_id]))

    bookings = [
        booking(at, (day for day in list_dates(plan, at) if (at.activity_id, day, at.start) not in changes))
        for at in usual
    ]
    extra = (booking(at, list_dates(plan, at)) for _, at in list_make_ups(usual, changes, tenure))
    return bookings + [each for each in extra if each.dates]


def select_published() -> Select[Version]:
    """Selects each plan's latest version, unless it is archived. `in_force` says on which dates it holds."""
    return select(Version).join(Version.plan).where(Version.state == "published", ~Plan.archived)


def select_published_placements(*which: ColumnElement[bool]) -> Select[Placement]:
    """Selects the placements of published versions. `which` are conditions on the version or its plan."""
    versions = select_published().where(*which).with_only_columns(Version.id)
    return select(Placement).where(Placement.version_id.in_(versions))


def list_versions_around(plan: Plan) -> Sequence[Version]:
    """Lists the published versions of the other plans that run at the same time."""
    return db.session.scalars(select_published().where(*_runs_beside(plan)).order_by(Plan.first_day)).all()


def list_bookings_around(plan: Plan, since: date | None = None) -> list[Booking]:
    """Lists what other plans book in the way of a new version of this one, or else `since` a date."""
    tenures = read_tenures(*_runs_beside(plan))
    if not kind_of(plan).repeats_weekly:
        return list_bookings_in_force(tenures, plan.first_day, plan.last_day)
    if since := since or find_usual_start(plan):
        bookings = list_bookings_in_force(tenures, since)
        left = (
            replace(each, dates=frozenset(day for day in each.dates if day >= since)) for each in bookings
        )
        return [each for each in left if each.dates]
    return _list_lasting(tenures, today())


def list_parties(placement: Placement) -> tuple[BookedParty, ...]:
    return _gather_parties(placement, read_section_choices(placement.activity.plan)[placement.activity_id])[0]


def read_parties(plan: Plan, placements: Iterable[Placement]) -> dict[Placement, tuple[BookedParty, ...]]:
    """Reads the people and the room that each placement books: `list_parties`, for many at once."""
    wanted, choices = list(placements), read_section_choices(plan)
    taught = select(ClassGroup.group_id).where(ClassGroup.class_id.in_({each.activity.id for each in wanted}))
    query = select(Group).where(Group.id.in_(taught)).options(selectinload(Group.students))
    _members_loaded_at_once = db.session.scalars(query).all()
    return {each: _gather_parties(each, choices[each.activity.id])[0] for each in wanted}


def _gather_parties(
    placement: Placement, choices: list[SectionChoice]
) -> tuple[tuple[BookedParty, ...], frozenset[Student]]:
    """Gathers the people and the room that a placement books, and the guests among them."""
    rooms = [placement.room] if placement.room else []
    hidden = {each.student for each in choices if not each.takes}
    members = [student for student in list_activity_students(placement.activity) if student not in hidden]
    guests = [each.student for each in choices if each.takes and each.student not in members]
    return (*(seat.lecturer for seat in placement.seats), *rooms, *members, *guests), frozenset(guests)


def list_bookings_in_force(tenures: Tenures, first: date = date.min, last: date = date.max) -> list[Booking]:
    """Lists the bookings of the versions that hold at some time from `first` to `last`.

    A meeting that stays as it is from one version to the next is one booking, with the later placement.
    """
    bookings: list[Booking] = []
    earlier: dict[object, int] = {}
    for version, tenure in tenures.items():
        if tenure.first <= last and first <= tenure.last:
            for each in build_bookings(version.plan, version.placements, tenure.first, tenure.last):
                index = earlier.setdefault(get_position(each.placement), len(bookings))
                if index < len(bookings):
                    bookings[index] = replace(each, dates=each.dates | bookings[index].dates)
                else:
                    bookings.append(each)
    return bookings


def list_plan_bookings(plan: Plan) -> list[Booking]:
    """Lists what a plan books, less the single dates and former weekly times that are over."""
    return _list_lasting(read_tenures(Plan.id == plan.id), today())


def _list_lasting(tenures: Tenures, day: date) -> list[Booking]:
    """Lists the bookings but those that are over, which must not take their hour from the remaining weeks."""
    bookings = list_bookings_in_force(tenures, day)
    return [each for each in bookings if each.is_lasting or max(each.dates, default=date.min) >= day]


def _runs_beside(plan: Plan) -> tuple[ColumnElement[bool], ...]:
    return Plan.id != plan.id, is_booking_between(plan.first_day, plan.last_day)


def is_booking_between(first: date, last: date) -> ColumnElement[bool]:
    """Matches the plans that run at some time between these days, or have a make-up left behind there."""
    made_up = select(Class.plan_id).select_from(MeetingChange).join(MeetingChange.lesson)
    running = (Plan.first_day <= last) & (Plan.last_day >= first)
    return running | Plan.id.in_(made_up.where(MeetingChange.new_day.between(first, last)))
