"""The student registers for a stage, corrects the registration, or withdraws it."""

from collections.abc import Sequence
from datetime import timedelta

from portal.engine.message import Day, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.access import decides_for, found
from portal.services.audit import audit, behalf
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.rounds.candidates import leave
from portal.services.theses.approvals import pass_on
from portal.services.theses.documents import attach, detach, folders_for
from portal.services.theses.loading import registration_to_act_on, thesis_to_act_on
from portal.services.theses.progress import progress_of
from portal.services.theses.published_exams import placement_of
from portal.services.theses.requirements import (
    obstacle_to,
    open_rounds,
    requirements_of,
    rounds_to_correct_in,
)
from portal.services.theses.telling import tell, tell_office, tell_student
from portal.services.transaction import transaction

# A form sent in the last minute may be uploading, or waiting behind hundreds of others, at midnight.
_GRACE = timedelta(minutes=5)


def stage_to_register_for(thesis: Thesis, stage_id: int) -> Stage:
    stage = found(db.session.get(Stage, stage_id))
    if obstacle := obstacle_to(stage, thesis, progress_of(thesis)):
        raise RefusedError(obstacle)
    return stage


def register(user: User, thesis_id: int, stage_id: int, round_id: int | None) -> Registration:
    """With the documents that `keep_documents` has kept."""
    with transaction():
        thesis = thesis_to_act_on(user, thesis_id)
        stage = stage_to_register_for(thesis, stage_id)
        requirements = requirements_of(stage, thesis, progress_of(thesis))
        if unmet := [each.text for each in requirements if not each.met]:
            raise RefusedError(say("You cannot register yet. This is still missing:"), unmet)
        chosen = _chosen_round(round_id, open_rounds(thesis.student, _GRACE))
        _require_documents(stage, thesis)
        registration = Registration(
            thesis=thesis, stage=stage, round=chosen, state="with_supervisors", submitted_by=user
        )
        db.session.add(registration)
        attach(registration)
        for_whom = behalf(user, thesis.student)
        audit(user, "registration.submit", registration, stage=stage.label, on_behalf_of=for_whom)
        tell_student(
            user, thesis, say("{who} registered you for {stage}.", who=user.label, stage=stage.label)
        )
        pass_on(user, registration)
        return registration


def registration_to_correct(user: User, registration_id: int) -> Registration:
    registration = registration_to_act_on(user, registration_id)
    if not registration.is_correctable:
        raise RefusedError(say("This registration can no longer be corrected. Ask the office."))
    return registration


def correct(user: User, registration_id: int, round_id: int | None) -> None:
    """Supervisors approve a new document again, unless it was the office that asked for it."""
    with transaction():
        registration = registration_to_correct(user, registration_id)
        thesis, stage, returned = registration.thesis, registration.stage, registration.state == "returned"
        chosen = _chosen_round(round_id, rounds_to_correct_in(registration, _GRACE))
        _require_documents(stage, thesis)
        new_documents = attach(registration)
        if not (new_documents or returned or chosen != registration.round):
            return
        asked = registration.yet_to_approve if registration.state == "with_supervisors" else []
        if new_documents and not (returned and registration.decided_for is None):
            registration.approvals = []
        registration.round, registration.note, registration.submitted_by = chosen, "", user
        registration.decided_by = registration.decided_for = None
        for_whom = behalf(user, thesis.student)
        audit(user, "registration.correct", registration, stage=stage.label, on_behalf_of=for_whom)
        news = say("{who} corrected your registration for {stage}.", who=user.label, stage=stage.label)
        tell_student(user, thesis, news)
        pass_on(user, registration, asked)


def may_withdraw(user: User, registration: Registration) -> bool:
    """Once a panel has been told the date, it takes the office."""
    by_office = decides_for(user, registration.thesis.student)
    return registration.is_under_way and (by_office or placement_of(registration) is None)


def withdraw(user: User, registration_id: int) -> None:
    with transaction():
        registration = registration_to_act_on(user, registration_id)
        if registration.state == "withdrawn":
            return
        if registration.state == "examined":
            raise RefusedError(say("This exam has been held, so it cannot be withdrawn."))
        if not may_withdraw(user, registration):
            raise RefusedError(say("Your exam is published, so only the office can withdraw it now."))
        thesis, stage, was = registration.thesis, registration.stage.label, registration.state
        if was == "verified":
            leave(registration)
        detach(registration)
        registration.state, registration.note = "withdrawn", ""
        registration.decided_by, registration.decided_for = user, None
        for_whom = behalf(user, thesis.student)
        audit(user, "registration.withdraw", registration, stage=stage, on_behalf_of=for_whom)
        link = f"/theses/{thesis.id}"
        news = say(
            "The registration of {student} for {stage} is withdrawn.",
            student=thesis.student.label,
            stage=stage,
        )
        tell(user, [thesis.student, *thesis.supervisors], news, link)
        if was == "verified":
            tell_office(user, thesis, news, link)


def _chosen_round(round_id: int | None, possible: Sequence[Round]) -> Round:
    if chosen := next((each for each in possible if each.id == round_id), None):
        return chosen
    wanted = db.session.get(Round, round_id) if round_id else None
    if wanted and wanted.deadline and wanted.deadline < today():
        day = Day(wanted.deadline.isoformat())
        raise RefusedError(say("Registration for that round closed on {day}.", day=day), field="round")
    if not possible:
        raise RefusedError(say("No round is open for registration. Your documents are kept for the next."))
    raise RefusedError(say("Choose one of the open rounds."), field="round")


def _require_documents(stage: Stage, thesis: Thesis) -> None:
    for folder in folders_for(stage, thesis):
        if folder.latest is None:
            raise RefusedError(say("Upload this document."), field=f"document_{folder.requirement.id}")
