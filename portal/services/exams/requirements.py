"""What a stage asks of a student before they register: conditions, documents, and a round that takes them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import func, or_, select

from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.database import any_row, db
from portal.models.faculty import Student
from portal.models.plans import Round
from portal.models.registrations import Document, Registration
from portal.models.stages import RequiredDocument, Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.models.versions import Version
from portal.services.common.audit import audit, name_behalf
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import now, today
from portal.services.common.files import Upload, discard_file, store_upload
from portal.services.common.transaction import transaction
from portal.services.exams.progress import Progress
from portal.services.exams.published import find_imported_placement
from portal.services.exams.theses import load_thesis_to_change


@dataclass(frozen=True)
class Requirement:
    met: bool
    text: Message


def describe_wrong_stage(stage: Stage, thesis: Thesis, progress: Progress) -> Message | None:
    """Says why this is not the stage to register for, whatever else is in order. None if it is."""
    if under_way := progress.registration:
        return say("You are already registered for {stage}.", stage=under_way.stage.label)
    if stage.id in progress.cleared:
        return say("You have already passed {stage}.", stage=stage.label)
    if stage.archived:
        return say("{stage} is no longer one of the faculty's stages.", stage=stage.label)
    if progress.stage is None or stage not in progress.ahead:
        return say("{stage} is not asked of you.", stage=stage.label)
    if progress.revising:
        return say("Your revision for {stage} must be signed off first.", stage=progress.stage.label)
    if stage != progress.stage:
        return say("You must pass {earlier} before {stage}.", earlier=progress.stage.label, stage=stage.label)
    if placement := find_imported_placement(thesis, today().isoformat()):
        return say("You already have an exam on {day}.", day=Day(placement.day))
    return None


def list_requirements(stage: Stage, thesis: Thesis, progress: Progress) -> list[Requirement]:
    """Lists a stage's conditions, met or not. Documents and the round come with the registration."""
    supervised = Requirement(bool(thesis.supervisions), say("Supervisors assigned by the office"))
    return [
        supervised,
        *_check_credits_and_gpa(stage, thesis.student),
        *_check_since_last_stage(stage, thesis, progress),
    ]


def list_open_rounds(student: Student, grace: timedelta = timedelta()) -> Sequence[Round]:
    """Lists the rounds that the student can register for, counting a deadline missed by up to `grace`."""
    query = select(Round).where(
        ~Round.archived,
        Round.deadline >= (now() - grace).date(),
        or_(Round.programme_id.is_(None), Round.programme_id == student.programme_id),
    )
    return db.session.scalars(query.order_by(Round.first_day, Round.id)).all()


def list_correction_rounds(registration: Registration, grace: timedelta = timedelta()) -> list[Round]:
    """Lists the rounds that a corrected registration can choose from.

    Whoever registered in time keeps their round past its deadline, until it is published or begins.
    """
    own, rounds = registration.round, list(list_open_rounds(registration.thesis.student, grace))
    if own is None or own in rounds or own.archived or own.first_day <= today():
        return rounds
    published = any_row(Version, Version.plan_id == own.id, Version.state == "published")
    return rounds if published else [own, *rounds]


def _check_credits_and_gpa(stage: Stage, student: Student) -> Iterator[Requirement]:
    unknown = say("not recorded yet; ask the office")
    if stage.least_credits:
        own = unknown if student.credits is None else student.credits
        text = say("At least {least} credits (now: {own})", least=stage.least_credits, own=own)
        yield Requirement((student.credits or 0) >= stage.least_credits, text)
    if stage.least_gpa:
        gpa = unknown if student.gpa is None else _describe_decimal(student.gpa)
        text = say(
            "A GPA of at least {least} (now: {own})", least=_describe_decimal(stage.least_gpa), own=gpa
        )
        yield Requirement((student.gpa or 0) >= stage.least_gpa, text)


def _check_since_last_stage(stage: Stage, thesis: Thesis, progress: Progress) -> Iterator[Requirement]:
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


def _describe_decimal(number: float) -> Message:
    """Writes a number to two decimals, as a message, since each language has its own decimal sign."""
    whole, hundredths = f"{number:.2f}".split(".")
    return say("{whole}.{hundredths}", whole=whole, hundredths=hundredths)


@dataclass(frozen=True)
class DocumentFolder:
    """One required document: the file sent with a registration, and a newer one not sent yet."""

    requirement: RequiredDocument
    sent: Document | None
    unsent: Document | None

    @property
    def latest(self) -> Document | None:
        return self.unsent or self.sent


def list_folders(stage: Stage, thesis: Thesis) -> list[DocumentFolder]:
    under_way = Document.registration.has(Registration.state != "examined")
    query = select(Document).where(
        Document.thesis_id == thesis.id, or_(Document.registration_id.is_(None), under_way)
    )
    held = {(each.requirement_id, bool(each.registration_id)): each for each in db.session.scalars(query)}
    return [
        DocumentFolder(each, sent=held.get((each.id, True)), unsent=held.get((each.id, False)))
        for each in stage.documents
        if not each.archived
    ]


def keep_documents(
    user: User, thesis_id: int, stage: Stage, uploads: Mapping[int, Upload]
) -> dict[int, Message]:
    """Stores the good uploads, and returns why any other was refused. Both are by requirement id."""
    with transaction():
        thesis, refused = load_thesis_to_change(user, thesis_id), {}
        for folder in list_folders(stage, thesis):
            upload = uploads.get(folder.requirement.id)
            if upload is None or (folder.latest and folder.latest.file.digest == upload.digest):
                continue
            try:
                stored = store_upload(user, upload)
            except RefusedError as refusal:
                refused[folder.requirement.id] = refusal.message
                continue
            if folder.unsent:
                _remove(folder.unsent)
            db.session.add(Document(thesis=thesis, requirement=folder.requirement, file=stored))
            name, for_whom = folder.requirement.name, name_behalf(user, thesis.student)
            audit(user, "thesis.document", thesis, document=name, on_behalf_of=for_whom)
        return refused


def attach_documents(registration: Registration) -> bool:
    """Attaches the unsent documents in place of those sent before. Returns whether there were any."""
    folders = list_folders(registration.stage, registration.thesis)
    for folder in folders:
        if folder.unsent:
            folder.unsent.registration = registration
            if folder.sent:
                _remove(folder.sent)
    return any(folder.unsent for folder in folders)


def detach_documents(registration: Registration) -> None:
    """Takes the documents off a withdrawn registration, so that they are ready for the next."""
    for folder in list_folders(registration.stage, registration.thesis):
        if folder.sent and folder.unsent:
            _remove(folder.sent)
    db.session.flush()
    db.session.refresh(registration, ["documents"])
    registration.documents = []


def _remove(document: Document) -> None:
    db.session.delete(document)
    discard_file(document.file)
