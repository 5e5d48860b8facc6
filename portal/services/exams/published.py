"""Published exams: when, where and before whom each is held, and the words in which people are told of it."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement, select, union

from portal.engine.problem import Slot, clock
from portal.messages import Day, Message, Value, as_message, say, series
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.plans import ExamSession, Plan, Round
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.theses import Thesis
from portal.models.versions import Placement, Seat, Version
from portal.services.bookings.published import published_placements
from portal.services.common.dates import at_minute, minute_of
from portal.services.common.faculty import now, time_zone_of
from portal.services.plans.placements import starts_at
from portal.settings import TIME_ZONES


def published_exams(plan: Plan) -> list[Placement]:
    if plan.kind != "exams":
        return []
    query = select(Placement).join(Version).where(Version.plan_id == plan.id, Version.state == "published")
    return list(db.session.scalars(query.order_by(Placement.id)))


def enclose_days(plan: Round) -> None:
    """Sets a round's first and last day around its sessions and published exams: others find it by them."""
    days = [session.day for session in plan.sessions] + [
        starts_at(each).date() for each in published_exams(plan)
    ]
    plan.first_day, plan.last_day = min(days), max(days)


def held_exams(plan: Plan) -> list[Placement]:
    """Lists the published exams that have begun, or that have a result already."""
    closed = select(Result.defense_id).join(Result.defense).where(Defense.plan_id == plan.id)
    with_result, current = set(db.session.scalars(closed)), now()
    return [
        each
        for each in published_exams(plan)
        if starts_at(each) <= current or each.activity_id in with_result
    ]


def exams_between(first: date, last: date, *which: ColumnElement[bool]) -> Sequence[Placement]:
    """Lists the published exams from the first day to the last, both included, in order of time."""
    days = Placement.day.between(first.isoformat(), last.isoformat())
    query = published_placements(Plan.kind == "exams").where(days, *which)
    return db.session.scalars(query.order_by(Placement.day, Placement.start, Placement.activity_id)).all()


def defense_of(exam: Placement) -> Defense:
    assert isinstance(exam.activity, Defense)
    return exam.activity


def attendees(exam: Placement) -> list[tuple[Student | Lecturer, Seat | None]]:
    """Lists who attends an exam, each with their seat: the student, who has none, and the panel."""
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


def _hours_of(exam: Placement) -> str:
    return f"{clock(exam.start)}\N{EN DASH}{clock(exam.end)} {zone_name(exam.version.plan)}"


def hours_and_room(exam: Placement) -> list[str]:
    return [_hours_of(exam), *([exam.room.label] if exam.room else [])]


def time_and_place(exam: Placement) -> list[Message]:
    lines = [say("Time: {day}, {hours}", day=Day(exam.day), hours=_hours_of(exam))]
    return lines + ([say("Room: {room}", room=exam.room.label)] if exam.room else []) + online_link(exam)


def online_link(at: Placement) -> list[Message]:
    link = at.room.link if at.room else ""
    return [say("Join online: {link}", link=link)] if link.lower().startswith(("https://", "http://")) else []


def title_and_panel(exam: Placement) -> list[Message]:
    title = defense_of(exam).title
    panel = [as_message(series((role_of(s), s.lecturer.label), ": ")) for s in exam.seats]
    return ([say("Title: {title}", title=title)] if title else []) + panel


def placement_of(registration: Registration) -> Placement | None:
    if registration.defense_id is None or registration.state not in ("verified", "examined"):
        return None
    return sitting_of(registration.defense_id)


def sitting_of(defense_id: int) -> Placement | None:
    """Finds an exam's published placement. A closed exam keeps its own, whatever becomes of its round."""
    if held := db.session.scalar(select(Result.placement_id).where(Result.defense_id == defense_id)):
        return db.session.get(Placement, held)
    return db.session.scalar(published_placements().where(Placement.activity_id == defense_id))


def scheduled_thesis_ids(from_day: str) -> set[int | None]:
    """Reads the ids of theses with a published exam not yet closed: registered, or from that day on."""
    registered = select(Registration.defense_id).where(Registration.state == "verified")
    placed = published_placements().where((Placement.day >= from_day) | Placement.activity_id.in_(registered))
    query = select(Defense.thesis_id).where(
        Defense.id.in_(placed.with_only_columns(Placement.activity_id)),
        Defense.id.not_in(select(Result.defense_id)),
    )
    return set(db.session.scalars(query))


def uploaded_placement(thesis: Thesis, from_day: str) -> Placement | None:
    """Finds a thesis's next exam that came in an imported round, and so has no registration."""
    defenses = select(Defense.id).where(
        Defense.thesis_id == thesis.id,
        Defense.id.not_in(select(Registration.defense_id).where(Registration.defense_id.is_not(None))),
        Defense.id.not_in(select(Result.defense_id)),
    )
    query = published_placements().where(Placement.activity_id.in_(defenses), Placement.day >= from_day)
    return db.session.scalars(query.order_by(Placement.day, Placement.start)).first()


def list_past_sessions(plan: Round) -> list[Slot]:
    """Lists the round's sessions that have begun."""
    current = now()
    begun = (each for each in plan.sessions if at_minute(each.day, each.start) <= current)
    return [Slot(each.day.isoformat(), each.start, each.end) for each in begun]


def read_exam_clock() -> tuple[date, set[int]]:
    """Reads today's date, and the starts of today's sessions and exams that have begun."""
    current = now()
    day, minute = current.date(), minute_of(current)
    sessions = select(ExamSession.start).where(ExamSession.day == day, ExamSession.start <= minute)
    exams = select(Placement.start).where(Placement.day == day.isoformat(), Placement.start <= minute)
    return day, set(db.session.scalars(union(sessions, exams)))
