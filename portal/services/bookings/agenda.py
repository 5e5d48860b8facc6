"""One person's published classes and exams, by real date."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import groupby

from sqlalchemy import ColumnElement, false, or_, select

from portal.engine.problem import WEEKDAYS, clock
from portal.messages import Day, Message, say
from portal.models.absences import MeetingChange
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.models.sections import PastAttendance
from portal.models.theses import Thesis
from portal.models.versions import LeftOut, Placement, Seat, SeatRole, Version
from portal.services.bookings import published
from portal.services.bookings.in_force import Tenure, read_tenures
from portal.services.bookings.published import MeetingChanges
from portal.services.common.dates import hours_overlap, minute_to_datetime, read_holidays
from portal.services.plans.placements import list_dates

_CLASSES_AHEAD = timedelta(days=7)
_PAST_EXAMS_SHOWN = 20


@dataclass(frozen=True)
class Duty:
    """A class meeting or an exam on one date, as one person has it on their agenda."""

    day: date
    placement: Placement
    seat: Seat | None  # none for a student
    change: MeetingChange | None = None  # on the usual meeting and on its make-up alike
    holiday: str = ""

    @property
    def is_make_up(self) -> bool:
        return self.change is not None and self.placement.day not in WEEKDAYS

    @property
    def is_off(self) -> bool:
        """Whether it is a class meeting that does not take place."""
        return bool(self.holiday) or (self.change is not None and not self.is_make_up)

    @property
    def is_doubled(self) -> bool:
        """Whether its make-up is at this very hour, as after a change of room, and so shows in its place."""
        moved_to = self.change and (self.change.new_day, self.change.new_start)
        return not self.is_make_up and moved_to == (self.day, self.placement.start)

    @property
    def starts_at(self) -> datetime:
        return minute_to_datetime(self.day, self.placement.start)

    @property
    def role(self) -> SeatRole | None:
        return self.seat.role if self.seat else None

    @property
    def is_exam(self) -> bool:
        return isinstance(self.placement.activity, Defense)

    @property
    def chairs(self) -> bool:
        return self.seat is not None and self.seat.chairs

    @property
    def ends_at(self) -> datetime:
        return minute_to_datetime(self.day, self.placement.end)

    def clashes_with(self, same_day: Iterable["Duty"]) -> bool:
        others = (each.placement for each in same_day if each is not self and not each.is_off)
        return not self.is_off and any(hours_overlap(self.placement, other) for other in others)

    @property
    def name(self) -> Message:
        at, day = self.placement, Day(self.day.isoformat())
        return say("{activity} on {day} at {time}", activity=at.activity.label, day=day, time=clock(at.start))


@dataclass(frozen=True)
class Agenda:
    own_exams: list[Duty]  # a student's, still to come
    left_out_of: list[Plan]  # rounds that had no place for the student
    # A week of classes from the next one on, and every exam and change to come.
    days: list[tuple[date, list[Duty]]]
    past_exams: list[Duty]  # latest first

    @property
    def up_next(self) -> Duty | None:
        return next((duty for _, duties in self.days for duty in duties if not duty.is_off), None)


def read_agenda(user: User, now: datetime) -> Agenda:
    duties = _list_shown(user)
    coming = [duty for duty in duties if duty.ends_at > now]
    classes = (duty.day for duty in coming if not duty.is_exam and not duty.is_off)
    horizon = next(classes, now.date()) + _CLASSES_AHEAD
    own_exams = [duty for duty in coming if duty.is_exam and duty.role is None]
    past_exams = [duty for duty in duties[::-1] if duty.is_exam and duty.ends_at <= now]
    return Agenda(
        own_exams=own_exams,
        left_out_of=[] if own_exams or user.student_id is None else _list_unplaced_rounds(user, now.date()),
        days=_group_by_day(duty for duty in coming if duty.is_exam or duty.change or duty.day < horizon),
        past_exams=past_exams[:_PAST_EXAMS_SHOWN],
    )


def read_agenda_week(user: User, day: date) -> list[tuple[date, list[Duty]]]:
    """Reads the user's duties in the week of `day`: Monday to Friday, and a weekend day that has any."""
    monday = day - timedelta(days=day.weekday())
    busy = dict(_group_by_day(_list_shown(user)))
    days = [monday + timedelta(days=offset) for offset in range(7)]
    return [(each, busy.get(each, [])) for each in days if each.weekday() < 5 or each in busy]


def list_duties(lecturer_id: int | None, student_id: int | None) -> list[Duty]:
    """Lists the duties of one person, who may be both lecturer and student, with meetings that are off."""
    duties = list_published_duties(is_attended_by(lecturer_id, student_id))
    if student_id:
        duties = _with_past_attendance(duties, lecturer_id, student_id)
    return [with_seat(lecturer_id, duty) for duty in duties]


def _with_past_attendance(duties: list[Duty], lecturer_id: int | None, student_id: int) -> list[Duty]:
    """Gives a student, for the time before they joined or left a class, the classes that they had then."""
    query = select(PastAttendance).filter_by(student_id=student_id).order_by(PastAttendance.id)
    if not (history := db.session.scalars(query).all()):
        return duties
    current = {duty.placement.activity_id for duty in duties}
    former = list_published_duties(Placement.activity_id.in_({each.class_id for each in history} - current))
    taken = set(db.session.scalars(published.select_taken_classes(student_id)))

    def attended(duty: Duty) -> bool:
        class_id = duty.placement.activity_id
        if duty.is_exam or with_seat(lecturer_id, duty).seat:
            return True
        since = (each.took for each in history if each.class_id == class_id and duty.starts_at <= each.until)
        return next(since, class_id in taken)

    return sorted(filter(attended, duties + former), key=lambda duty: duty.starts_at)


def list_lecturer_duties(lecturer: Lecturer) -> list[Duty]:
    return [duty for duty in list_duties(lecturer.id, None) if not duty.is_off]


def list_published_duties(*which: ColumnElement[bool], on: Container[date] | None = None) -> list[Duty]:
    """Lists the matching placements as duties with no seat, on each of their dates or only `on` some.

    Each date has the version then in force. Meetings that are off are included. No class meets on a
    holiday, but an exam on one is still listed.
    """
    tenures = read_tenures()
    holidays = _read_plan_holidays([each.plan for each in tenures])
    changes = published.read_meeting_changes({each.plan_id for each in tenures})
    query = select(Placement).where(Placement.version_id.in_([each.id for each in tenures]), *which)
    placements = defaultdict(list)
    for placement in db.session.scalars(query.order_by(Placement.id)):
        placements[placement.version].append(placement)
    duties = [
        replace(duty, holiday=holidays[duty.day]) if duty.day in holidays and not duty.is_exam else duty
        for version, own in placements.items()
        for duty in _list_version_duties(own, changes, tenures[version], on)
        if on is None or duty.day in on
    ]
    return sorted(duties, key=lambda duty: (duty.day, duty.placement.start))


def _list_missed(
    placements: Iterable[Placement], changes: MeetingChanges, shown: Container[MeetingChange | None]
) -> list[Duty]:
    """Lists the missed meetings of classes that have moved since, so that they can still be made up."""
    weekly = {each.activity_id: each for each in placements}
    return [
        Duty(each.day, published.build_former_meeting(weekly[each.class_id], each), None, each)
        for each in changes.values()
        if each not in shown and each.class_id in weekly
    ]


def with_seat(lecturer_id: int | None, duty: Duty) -> Duty:
    return replace(duty, seat=next((s for s in duty.placement.seats if s.lecturer_id == lecturer_id), None))


def _list_shown(user: User) -> list[Duty]:
    """Lists the user's duties, cancelled or moved too. A holiday's class shows if they can make it up."""
    duties = list_duties(user.lecturer_id, user.student_id)
    return [duty for duty in duties if (duty.seat or duty.change or not duty.holiday) and not duty.is_doubled]


def _read_plan_holidays(plans: list[Plan]) -> dict[date, str]:
    if not plans:
        return {}
    return read_holidays(min(each.first_day for each in plans), max(each.last_day for each in plans))


def is_attended_by(lecturer_id: int | None, student_id: int | None) -> ColumnElement[bool]:
    ways: list[ColumnElement[bool]] = []
    if lecturer_id:
        ways.append(Placement.id.in_(select(Seat.placement_id).where(Seat.lecturer_id == lecturer_id)))
    if student_id:
        classes = published.select_taken_classes(student_id)
        defenses = select(Defense.id).join(Defense.thesis).where(Thesis.student_id == student_id)
        ways += [Placement.activity_id.in_(classes), Placement.activity_id.in_(defenses)]
    return or_(false(), *ways)


def _list_unplaced_rounds(user: User, today: date) -> list[Plan]:
    defenses = select(Defense.id).join(Defense.thesis).where(Thesis.student_id == user.student_id)
    left_out = Version.left_out.any(LeftOut.activity_id.in_(defenses))
    return [
        each.plan
        for each in db.session.scalars(published.select_published().where(left_out, Plan.last_day >= today))
    ]


def _group_by_day(duties: Iterable[Duty]) -> list[tuple[date, list[Duty]]]:
    return [(day, list(group)) for day, group in groupby(duties, key=lambda duty: duty.day)]


def _list_version_duties(
    placements: list[Placement], changes: MeetingChanges, tenure: Tenure, on: Container[date] | None
) -> list[Duty]:
    usual = [
        Duty(day, each, None, changes.get((each.activity_id, day, each.start)))
        for each in placements
        for day in list_dates(each.version.plan, each)
        if day in tenure and (on is None or day in on)
    ]
    make_ups = [
        Duty(date.fromisoformat(at.day), at, None, why)
        for why, at in published.list_make_ups(placements, changes, tenure)
    ]
    missed = _list_missed(placements, changes, shown={duty.change for duty in usual})
    return [*usual, *(each for each in missed if each.day in tenure), *make_ups]
