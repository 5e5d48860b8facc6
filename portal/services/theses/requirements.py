"""What a stage asks of a student before they register, and the rounds that would take them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import func, or_, select

from portal.engine.message import Day, Message, say
from portal.models.database import any_row, db
from portal.models.faculty import Student
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.stages import Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.models.versions import Version
from portal.services.faculty import now, today
from portal.services.theses.progress import Progress
from portal.services.theses.published_exams import uploaded_placement


@dataclass(frozen=True)
class Requirement:
    met: bool
    text: Message


def obstacle_to(stage: Stage, thesis: Thesis, progress: Progress) -> Message | None:
    """Why this is not the stage to register for, whatever else is in order."""
    if under_way := progress.registration:
        return say("You are already registered for {stage}.", stage=under_way.stage.label)
    if stage in progress.done:
        return say("You have already passed {stage}.", stage=stage.label)
    if progress.stage is None or stage.archived:
        return say("{stage} is no longer one of the faculty's stages.", stage=stage.label)
    if progress.revising:
        return say("Your revision for {stage} must be signed off first.", stage=progress.stage.label)
    if stage != progress.stage:
        return say("You must pass {earlier} before {stage}.", earlier=progress.stage.label, stage=stage.label)
    if placement := uploaded_placement(thesis, today().isoformat()):
        return say("You already have an exam on {day}.", day=Day(placement.day))
    return None


def requirements_of(stage: Stage, thesis: Thesis, progress: Progress) -> list[Requirement]:
    """Documents and the round aside, which are given with the registration."""
    supervised = Requirement(bool(thesis.supervisions), say("Supervisors assigned by the office"))
    return [supervised, *_of_study(stage, thesis.student), *_since_last_stage(stage, thesis, progress)]


def open_rounds(student: Student, grace: timedelta = timedelta()) -> Sequence[Round]:
    """With `grace`, those too whose deadline passed no longer ago than that."""
    query = select(Round).where(
        ~Round.archived,
        Round.deadline >= (now() - grace).date(),
        or_(Round.programme_id.is_(None), Round.programme_id == student.programme_id),
    )
    return db.session.scalars(query.order_by(Round.first_day, Round.id)).all()


def rounds_to_correct_in(registration: Registration, grace: timedelta = timedelta()) -> list[Round]:
    """Whoever registered in time keeps their round past its deadline, until it is published or begins."""
    own, rounds = registration.round, list(open_rounds(registration.thesis.student, grace))
    if own is None or own in rounds or own.archived or own.first_day <= today():
        return rounds
    published = any_row(Version, Version.plan_id == own.id, Version.state == "published")
    return rounds if published else [own, *rounds]


def _of_study(stage: Stage, student: Student) -> Iterator[Requirement]:
    unknown = say("not recorded yet; ask the office")
    if stage.least_credits:
        own = unknown if student.credits is None else student.credits
        text = say("At least {least} credits (now: {own})", least=stage.least_credits, own=own)
        yield Requirement((student.credits or 0) >= stage.least_credits, text)
    if stage.least_gpa:
        gpa = unknown if student.gpa is None else _decimal(student.gpa)
        text = say("A GPA of at least {least} (now: {own})", least=_decimal(stage.least_gpa), own=gpa)
        yield Requirement((student.gpa or 0) >= stage.least_gpa, text)


def _since_last_stage(stage: Stage, thesis: Thesis, progress: Progress) -> Iterator[Requirement]:
    since = progress.last_passed_on
    if stage.least_meetings:
        query = select(func.count()).where(
            SupervisionLog.thesis_id == thesis.id, SupervisionLog.state == "approved"
        )
        held = db.session.scalars(query.where(SupervisionLog.held_on >= since) if since else query).one()
        least = stage.least_meetings
        text = say("Approved supervision meetings for this stage: {held} of {least}", held=held, least=least)
        yield Requirement(held >= least, text)
    if stage.least_days_since_last and since:
        days = stage.least_days_since_last
        first = since + timedelta(days=days)
        text = say("{days} days since the last stage: from {day}", days=days, day=Day(first.isoformat()))
        yield Requirement(first <= today(), text)


def _decimal(number: float) -> Message:
    """Each language writes its own decimal sign."""
    whole, hundredths = f"{number:.2f}".split(".")
    return say("{whole}.{hundredths}", whole=whole, hundredths=hundredths)
