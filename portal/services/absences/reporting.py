"""Saying "I cannot come", taking it back, and declining it. The reason goes into no notice or trail."""

from portal.engine.message import say
from portal.engine.problem import END_OF_DAY
from portal.models.absences import Excuse
from portal.models.accounts import User
from portal.models.database import db
from portal.services.absences.listing import Attendance, DutyKey, attendance_for, coming_duties
from portal.services.access import may_rearrange, require
from portal.services.audit import audit, behalf
from portal.services.diary.away import add_time_away, free_hours_of, staff_of
from portal.services.errors import RefusedError
from portal.services.notices import notify
from portal.services.transaction import transaction

SETTLED = say("That duty has been rearranged or has begun, so nothing more was changed.")


def report(user: User, key: DutyKey, reason: str, *, whole_day: bool = False) -> None:
    """Marks its hours as away. Said again, it only takes the new reason."""
    with transaction():
        attendance = _coming(user, key)
        if not reason.strip():
            raise RefusedError(say("Give the office a reason."), field="reason")
        lecturer, at = attendance.lecturer, attendance.duty.placement
        if whole_day or not attendance.is_away:
            hours = (0, END_OF_DAY) if whole_day else (at.start, at.end)
            add_time_away(user, lecturer, [key.day.isoformat()], hours)
        same_day = (each for each in coming_duties({lecturer.id}).values() if each.duty.day == key.day)
        for each in same_day:
            if each.key == key or (whole_day and not each.reason):
                _excuse_of(each).reason = reason.strip()
        if not attendance.is_away:
            activity, day = _activity_and_day(attendance)
            for_whom = behalf(user, lecturer)
            audit(user, "absence.report", lecturer, activity=activity, day=day, on_behalf_of=for_whom)


def take_back(user: User, key: DutyKey) -> None:
    with transaction():
        attendance = _coming(user, key)
        if not attendance.is_away:
            return
        lecturer = attendance.lecturer
        free_hours_of(lecturer, attendance.duty)
        if attendance.excuse:
            db.session.delete(attendance.excuse)
        news = say("{name} can come after all: {duty}.", name=lecturer.label, duty=attendance.duty.name)
        for account in staff_of([attendance.duty], but=user):
            notify(account, news, "/absences")
        if user.lecturer_id != lecturer.id:
            notify(lecturer, news, "/agenda")
        activity, day = _activity_and_day(attendance)
        for_whom = behalf(user, lecturer)
        audit(user, "absence.take_back", lecturer, activity=activity, day=day, on_behalf_of=for_whom)


def decline(user: User, key: DutyKey, note: str) -> None:
    """The duty stands, so its hours are no longer away."""
    with transaction():
        attendance = _coming(user, key)
        require(may_rearrange(user, attendance.duty.placement.activity))
        if not (note := note.strip()):
            raise RefusedError(say("Tell the lecturer why."), field="note")
        if not attendance.is_away:
            return
        free_hours_of(attendance.lecturer, attendance.duty)
        _excuse_of(attendance).declined_with = note
        news = say("The office still expects you: {duty}. {note}", duty=attendance.duty.name, note=note)
        notify(attendance.lecturer, news, "/agenda")
        activity, day = _activity_and_day(attendance)
        audit(user, "absence.decline", attendance.lecturer, activity=activity, day=day)


def _coming(user: User, key: DutyKey) -> Attendance:
    if attendance := attendance_for(user, key):
        return attendance
    raise RefusedError(SETTLED)


def _excuse_of(attendance: Attendance) -> Excuse:
    excuse = attendance.excuse or Excuse(**attendance.key._asdict())
    db.session.add(excuse)
    return excuse


def _activity_and_day(attendance: Attendance) -> tuple[str, str]:
    return attendance.duty.placement.activity.label, attendance.duty.day.isoformat()
