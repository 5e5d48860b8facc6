"""Published exams: when, where and before whom each is held, and the words in which people are told of it."""

from collections.abc import Collection, Sequence
from datetime import date

from sqlalchemy import ColumnElement, Select, exists, select, union

from portal.engine.problem import Slot, clock
from portal.messages import Day, Message, Value, as_message, say, series
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.marks import MarkSheet
from portal.models.plans import ExamSession, Plan, Round
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.theses import Thesis
from portal.models.versions import Placement, Seat, Version
from portal.services.bookings.published import select_published_placements
from portal.services.common.dates import datetime_to_minute, minute_to_datetime
from portal.services.common.faculty import get_time_zone, now
from portal.services.plans.placements import get_exam_start
from portal.settings import TIME_ZONES


def list_published_exams(plan: Plan) -> list[Placement]:
    if plan.kind != "exams":
        return []
    query = select(Placement).join(Version).where(Version.plan_id == plan.id, Version.state == "published")
    return list(db.session.scalars(query.order_by(Placement.id)))


def update_round_span(plan: Round) -> None:
    """Sets a round's first and last day around its sessions and published exams: others find it by them."""
    days = [session.day for session in plan.sessions] + [
        get_exam_start(each).date() for each in list_published_exams(plan)
    ]
    plan.first_day, plan.last_day = min(days), max(days)


def list_held_exams(plan: Plan) -> list[Placement]:
    """Lists the published exams that have begun, or that have marks or a result already."""
    if plan.kind != "exams":
        return []
    return list(db.session.scalars(_select_held().where(Version.plan_id == plan.id).order_by(Placement.id)))


def read_held_exam_ids(among: Collection[int]) -> set[int]:
    query = _select_held().where(Placement.activity_id.in_(among))
    return set(db.session.scalars(query.with_only_columns(Placement.activity_id)))


def _select_held() -> Select[Placement]:
    current = now()
    day, exam = current.date().isoformat(), Placement.activity_id
    begun = (Placement.day < day) | (
        (Placement.day == day) & (Placement.start <= datetime_to_minute(current))
    )
    judged = exists().where(Result.defense_id == exam) | exists().where(MarkSheet.defense_id == exam)
    return select(Placement).join(Version).where(Version.state == "published", begun | judged)


def list_exams_between(first: date, last: date, *which: ColumnElement[bool]) -> Sequence[Placement]:
    """Lists the published exams from the first day to the last, both included, in order of time."""
    days = Placement.day.between(first.isoformat(), last.isoformat())
    query = select_published_placements(Plan.kind == "exams").where(days, *which)
    return db.session.scalars(query.order_by(Placement.day, Placement.start, Placement.activity_id)).all()


def get_defense(exam: Placement) -> Defense:
    assert isinstance(exam.activity, Defense)
    return exam.activity


def list_attendees(exam: Placement) -> list[tuple[Student | Lecturer, Seat | None]]:
    """Lists who attends an exam, each with their seat: the student, who has none, and the panel."""
    student = get_defense(exam).student
    return [*([(student, None)] if student else []), *((seat.lecturer, seat) for seat in exam.seats)]


def describe_exam(exam: Placement) -> Message:
    defense = get_defense(exam)
    kind: Value = defense.stage.label if defense.stage else say("Exam")
    return as_message(series((kind, defense.label), ": "))


def describe_seat(seat: Seat | None) -> Message:
    if seat is None:
        return say("Student")
    if seat.chairs:
        return say("Chair")
    return say("Supervisor") if seat.role == "supervisor" else say("Examiner")


def get_zone_name(plan: Plan) -> str:
    zone = get_time_zone(plan)
    return TIME_ZONES.get(zone, zone)


def _format_hours(exam: Placement) -> str:
    return f"{clock(exam.start)}\N{EN DASH}{clock(exam.end)} {get_zone_name(exam.version.plan)}"


def format_hours_and_room(exam: Placement) -> list[str]:
    return [_format_hours(exam), *([exam.room.label] if exam.room else [])]


def describe_time_and_place(exam: Placement) -> list[Message]:
    lines = [say("Time: {day}, {hours}", day=Day(exam.day), hours=_format_hours(exam))]
    return (
        lines
        + ([say("Room: {room}", room=exam.room.label)] if exam.room else [])
        + describe_online_link(exam)
    )


def describe_online_link(at: Placement) -> list[Message]:
    link = at.room.link if at.room else ""
    return [say("Join online: {link}", link=link)] if link.lower().startswith(("https://", "http://")) else []


def describe_title_and_panel(exam: Placement) -> list[Message]:
    title = get_defense(exam).title
    panel = [as_message(series((describe_seat(s), s.lecturer.label), ": ")) for s in exam.seats]
    return ([say("Title: {title}", title=title)] if title else []) + panel


def find_registration_placement(registration: Registration) -> Placement | None:
    if registration.defense_id is None or registration.state not in ("verified", "examined"):
        return None
    return find_exam_placement(registration.defense_id)


def find_exam_placement(defense_id: int) -> Placement | None:
    """Finds an exam's published placement. A closed exam keeps its own, whatever becomes of its round."""
    if held := db.session.scalar(select(Result.placement_id).where(Result.defense_id == defense_id)):
        return db.session.get(Placement, held)
    return db.session.scalar(select_published_placements().where(Placement.activity_id == defense_id))


def find_shelved_placement(defense_id: int) -> Placement | None:
    """Finds where an exam was last published, if it has marks: they outlast the archiving of its round."""
    marked = Placement.activity_id.in_(select(MarkSheet.defense_id))
    query = select(Placement).join(Version).where(Placement.activity_id == defense_id, marked)
    return db.session.scalar(query.where(Version.state != "draft").order_by(Version.number.desc()).limit(1))


def read_scheduled_thesis_ids(from_day: str) -> set[int | None]:
    """Reads the ids of theses with a published exam not yet closed: registered, or from that day on."""
    registered = select(Registration.defense_id).where(Registration.state == "verified")
    placed = select_published_placements().where(
        (Placement.day >= from_day) | Placement.activity_id.in_(registered)
    )
    query = select(Defense.thesis_id).where(
        Defense.id.in_(placed.with_only_columns(Placement.activity_id)),
        Defense.id.not_in(select(Result.defense_id)),
    )
    return set(db.session.scalars(query))


def find_imported_placement(thesis: Thesis, from_day: str) -> Placement | None:
    """Finds a thesis's next exam that came in an imported round, and so has no registration."""
    defenses = select(Defense.id).where(
        Defense.thesis_id == thesis.id,
        Defense.id.not_in(select(Registration.defense_id).where(Registration.defense_id.is_not(None))),
        Defense.id.not_in(select(Result.defense_id)),
    )
    query = select_published_placements().where(
        Placement.activity_id.in_(defenses), Placement.day >= from_day
    )
    return db.session.scalars(query.order_by(Placement.day, Placement.start)).first()


def list_past_sessions(plan: Round) -> list[Slot]:
    """Lists the round's sessions that have begun."""
    current = now()
    begun = (each for each in plan.sessions if minute_to_datetime(each.day, each.start) <= current)
    return [Slot(each.day.isoformat(), each.start, each.end) for each in begun]


def read_exam_clock() -> tuple[date, set[int], set[int]]:
    """Reads today's date, the starts that have passed today, and the exams marked before their start."""
    current = now()
    day, minute = current.date(), datetime_to_minute(current)
    sessions = select(ExamSession.start).where(ExamSession.day == day, ExamSession.start <= minute)
    exams = select(Placement.start).where(Placement.day == day.isoformat(), Placement.start <= minute)
    coming = select(Placement.activity_id).where(Placement.day == day.isoformat(), Placement.start > minute)
    marked = select(MarkSheet.defense_id).where(MarkSheet.defense_id.in_(coming))
    return day, set(db.session.scalars(union(sessions, exams))), set(db.session.scalars(marked))
