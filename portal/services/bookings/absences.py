"""Absences: a lecturer's time away that falls on a coming duty. None is stored, so none can go stale."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from portal import page_paths
from portal.engine.problem import END_OF_DAY, WEEKDAYS
from portal.messages import say
from portal.models.absences import Excuse
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.versions import Placement, Seat
from portal.services.bookings.agenda import Duty, list_published_duties, with_seat
from portal.services.bookings.away import (
    add_time_away,
    assign_to_staff,
    falls_on,
    free_duty_hours,
    list_away_rows,
)
from portal.services.common.access import may_excuse, may_rearrange
from portal.services.common.audit import audit, name_behalf
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import now
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction

DUTY_SETTLED = say("That duty has been rearranged or has begun, so nothing more was changed.")


class DutyKey(NamedTuple):
    """What identifies one lecturer's duty at one meeting, whichever version is published."""

    lecturer_id: int
    activity_id: int
    day: date
    start: int


@dataclass(frozen=True)
class Attendance:
    """A lecturer's coming duty, with whether they are away for it and why."""

    lecturer: Lecturer
    duty: Duty
    is_away: bool
    excuse: Excuse | None

    @property
    def key(self) -> DutyKey:
        return make_duty_key(self.lecturer.id, self.duty)

    @property
    def reason(self) -> str:
        return self.excuse.reason if self.excuse else ""

    @property
    def declined_with(self) -> str:
        return self.excuse.declined_with if self.excuse else ""


def make_duty_key(lecturer_id: int, duty: Duty) -> DutyKey:
    return DutyKey(lecturer_id, duty.placement.activity_id, duty.day, duty.placement.start)


def load_attendance(user: User, key: DutyKey) -> Attendance | None:
    """Loads a duty that the user may excuse. None once it has begun, or is no longer the lecturer's then."""
    require(may_excuse(user, key.lecturer_id, found(db.session.get(Activity, key.activity_id))))
    return read_coming_duties({key.lecturer_id}).get(key)


def list_absences(user: User) -> list[Attendance]:
    """Lists the absences that this member of staff can settle: exams first, and then the soonest."""
    current = now().date().isoformat()
    rows = [row for row in list_away_rows() if max(row.days) >= current]
    away = {row.lecturer_id for row in rows if row.lecturer_id}
    days = {date.fromisoformat(day) for row in rows for day in row.days}
    absences = (each for each in read_coming_duties(away, days).values() if each.is_away) if away else ()
    theirs = (each for each in absences if may_rearrange(user, each.duty.placement.activity))
    return sorted(theirs, key=lambda each: not each.duty.is_exam)


def list_excusable_duties(user: User, lecturer: Lecturer) -> list[Attendance]:
    duties = read_coming_duties({lecturer.id}).values()
    return [each for each in duties if may_excuse(user, lecturer.id, each.duty.placement.activity)]


class Whereabouts:
    """The times away and the excuses of some lecturers, read once."""

    def __init__(self, lecturer_ids: set[int]) -> None:
        self._now, self._away = now(), defaultdict(list)
        for row in list_away_rows(Availability.lecturer_id.in_(lecturer_ids)):
            self._away[row.lecturer_id].append(row)
        said = select(Excuse).where(Excuse.lecturer_id.in_(lecturer_ids), Excuse.day >= self._now.date())
        self._excuses = {
            DutyKey(e.lecturer_id, e.activity_id, e.day, e.start): e for e in db.session.scalars(said)
        }

    def at(self, who: Lecturer, duty: Duty) -> Attendance | None:
        """Returns the lecturer's attendance at a duty, or None if that is off or has begun."""
        if duty.is_off or duty.starts_at <= self._now:
            return None
        is_away = any(falls_on(row, duty) for row in self._away[who.id])
        return Attendance(
            who, with_seat(who.id, duty), is_away, self._excuses.get(make_duty_key(who.id, duty))
        )


def read_coming_duties(lecturer_ids: set[int], on: set[date] | None = None) -> dict[DutyKey, Attendance]:
    """Reads these lecturers' coming duties, in order of time. The caller checks access."""
    whereabouts = Whereabouts(lecturer_ids)
    seats = select(Seat.placement_id).where(Seat.lecturer_id.in_(lecturer_ids))
    theirs: ColumnElement[bool] = Placement.id.in_(seats)
    if on is not None:
        theirs &= Placement.day.in_([*WEEKDAYS, *map(date.isoformat, on)])
    return {
        make_duty_key(seat.lecturer_id, duty): attendance
        for duty in list_published_duties(theirs, on=on)
        for seat in duty.placement.seats
        if seat.lecturer_id in lecturer_ids and (attendance := whereabouts.at(seat.lecturer, duty))
    }


def report_absence(user: User, key: DutyKey, reason: str, *, whole_day: bool = False) -> None:
    """Marks the hours of a duty, or its whole day, as away. Said again, it only takes the new reason."""
    with transaction():
        attendance = _require_coming(user, key)
        if not reason.strip():
            raise RefusedError(say("Give the office a reason."), field="reason")
        lecturer, at = attendance.lecturer, attendance.duty.placement
        if whole_day or not attendance.is_away:
            hours = (0, END_OF_DAY) if whole_day else (at.start, at.end)
            add_time_away(user, lecturer, [key.day.isoformat()], hours)
        same_day = (each for each in read_coming_duties({lecturer.id}).values() if each.duty.day == key.day)
        for each in same_day:
            if each.key == key or (whole_day and not each.reason):
                _ensure_excuse(each).reason = reason.strip()
        if not attendance.is_away:
            activity, day = _get_audit_details(attendance)
            for_whom = name_behalf(user, lecturer)
            audit(user, "absence.report", lecturer, activity=activity, day=day, on_behalf_of=for_whom)


def take_back_absence(user: User, key: DutyKey) -> None:
    """Records that the lecturer can come after all, frees the duty's hours, and tells those concerned."""
    with transaction():
        attendance = _require_coming(user, key)
        if not attendance.is_away:
            return
        lecturer = attendance.lecturer
        free_duty_hours(lecturer, attendance.duty)
        if attendance.excuse:
            db.session.delete(attendance.excuse)
        news = say("{name} can come after all: {duty}.", name=lecturer.label, duty=attendance.duty.name)
        for account in assign_to_staff([attendance.duty], but=user):
            notify(account, news, page_paths.ABSENCES)
        if user.lecturer_id != lecturer.id:
            notify(lecturer, news, page_paths.AGENDA)
        activity, day = _get_audit_details(attendance)
        for_whom = name_behalf(user, lecturer)
        audit(user, "absence.take_back", lecturer, activity=activity, day=day, on_behalf_of=for_whom)


def decline_absence(user: User, key: DutyKey, note: str) -> None:
    """Declines an absence and tells the lecturer why. The duty stands, so its hours are no longer away."""
    with transaction():
        attendance = _require_coming(user, key)
        require(may_rearrange(user, attendance.duty.placement.activity))
        if not (note := note.strip()):
            raise RefusedError(say("Tell the lecturer why."), field="note")
        if not attendance.is_away:
            return
        free_duty_hours(attendance.lecturer, attendance.duty)
        _ensure_excuse(attendance).declined_with = note
        news = say("The office still expects you: {duty}. {note}", duty=attendance.duty.name, note=note)
        notify(attendance.lecturer, news, page_paths.AGENDA)
        activity, day = _get_audit_details(attendance)
        audit(user, "absence.decline", attendance.lecturer, activity=activity, day=day)


def _require_coming(user: User, key: DutyKey) -> Attendance:
    if attendance := load_attendance(user, key):
        return attendance
    raise RefusedError(DUTY_SETTLED)


def _ensure_excuse(attendance: Attendance) -> Excuse:
    excuse = attendance.excuse or Excuse(**attendance.key._asdict())
    db.session.add(excuse)
    return excuse


def _get_audit_details(attendance: Attendance) -> tuple[str, str]:
    return attendance.duty.placement.activity.label, attendance.duty.day.isoformat()
