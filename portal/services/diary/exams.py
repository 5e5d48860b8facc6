"""Published exams, and the words in which people are told of them."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement

from portal.engine.message import Day, Message, Value, as_message, say, series
from portal.engine.problem import clock
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.plans import Plan
from portal.models.versions import Placement, Seat
from portal.services.diary.bookings import published_placements
from portal.services.faculty import time_zone_of
from portal.settings import TIME_ZONES


def exams_between(first: date, last: date, *which: ColumnElement[bool]) -> Sequence[Placement]:
    """Both days included, in order of time."""
    days = Placement.day.between(first.isoformat(), last.isoformat())
    query = published_placements(Plan.kind == "exams").where(days, *which)
    return db.session.scalars(query.order_by(Placement.day, Placement.start, Placement.activity_id)).all()


def defense_of(exam: Placement) -> Defense:
    assert isinstance(exam.activity, Defense)
    return exam.activity


def attendees(exam: Placement) -> list[tuple[Student | Lecturer, Seat | None]]:
    """The student, who has no seat, and the panel."""
    student = defense_of(exam).student
    return [*([(student, None)] if student else []), *((seat.lecturer, seat) for seat in exam.seats)]


def exam_name(exam: Placement) -> Message:
    defense = defense_of(exam)
    kind: Value = defense.stage.label if defense.stage else say("Exam")
    return as_message(series((kind, defense.label), ": "))


def role_of(seat: Seat | None) -> Message:
    if seat is None:
        return say("Student")
    if seat.chairs:
        return say("Chair")
    return say("Supervisor") if seat.role == "supervisor" else say("Examiner")


def zone_name(plan: Plan) -> str:
    zone = time_zone_of(plan)
    return TIME_ZONES.get(zone, zone)


def hours_of(exam: Placement) -> str:
    return f"{clock(exam.start)}\N{EN DASH}{clock(exam.end)} {zone_name(exam.version.plan)}"


def hours_and_room(exam: Placement) -> list[str]:
    return [hours_of(exam), *([exam.room.label] if exam.room else [])]


def time_and_place(exam: Placement) -> list[Message]:
    lines = [say("Time: {day}, {hours}", day=Day(exam.day), hours=hours_of(exam))]
    return lines + ([say("Room: {room}", room=exam.room.label)] if exam.room else []) + online_link(exam)


def online_link(at: Placement) -> list[Message]:
    link = at.room.link if at.room else ""
    return [say("Join online: {link}", link=link)] if link.lower().startswith(("https://", "http://")) else []


def title_and_panel(exam: Placement) -> list[Message]:
    title = defense_of(exam).title
    panel = [as_message(series((role_of(s), s.lecturer.label), ": ")) for s in exam.seats]
    return ([say("Title: {title}", title=title)] if title else []) + panel
