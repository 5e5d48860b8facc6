"""Reminds the student and the panel on the day before an exam, once."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import exists

from portal.engine.message import Day, Value, say, series
from portal.models.database import db
from portal.models.reminders import ExamReminder
from portal.models.versions import Placement
from portal.services.diary.exams import attendees, exam_name, exams_between, hours_and_room, role_of
from portal.services.hours import minute_of
from portal.services.notices import notify
from portal.services.transaction import transaction


def remind_of_exams(now: datetime) -> None:
    """`now` is the faculty's. An exam that moves to another day is reminded of again, on the eve of that."""
    if not _unreminded(now):
        return
    with transaction():
        for exam in _unreminded(now):
            db.session.add(ExamReminder(defense_id=exam.activity_id, day=exam.day))
            when: list[Value] = [Day(exam.day), *hours_and_room(exam)]
            for person, seat in attendees(exam):
                news = say("Reminder: {exam}, on {when}.", exam=exam_name(exam), when=series(when))
                if seat:
                    news = say("{news} Your part: {role}.", news=news, role=role_of(seat))
                notify(person, news, f"/exams/{exam.activity_id}", "reminder")


def _unreminded(now: datetime) -> Sequence[Placement]:
    """Today's too, until they begin, for a server that was switched off yesterday."""
    day = now.date()
    reminded = exists().where(
        ExamReminder.defense_id == Placement.activity_id, ExamReminder.day == Placement.day
    )
    ahead = (Placement.day != day.isoformat()) | (Placement.start > minute_of(now))
    return exams_between(day, day + timedelta(days=1), ~reminded, ahead)
