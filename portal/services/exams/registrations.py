"""A registration's way from the student, past the supervisors and the office, into its round."""

from collections.abc import Callable, Sequence
from datetime import timedelta

from portal import page_paths
from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Round
from portal.models.registrations import Approval, Registration
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.common.access import may_act_as_lecturer, may_decide
from portal.services.common.audit import audit, name_behalf
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import today
from portal.services.common.transaction import transaction
from portal.services.exams.candidates import cancel_registration_exam, enter_registration
from portal.services.exams.panels import is_held
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.published import find_registration_placement
from portal.services.exams.requirements import (
    attach_documents,
    describe_wrong_stage,
    detach_documents,
    list_correction_rounds,
    list_folders,
    list_open_rounds,
    list_requirements,
)
from portal.services.exams.theses import (
    load_registration_to_change,
    load_thesis_to_change,
    tell_office,
    tell_others,
    tell_student,
)

# A form sent in the last minute may be uploading, or waiting behind hundreds of others, at midnight.
_GRACE = timedelta(minutes=5)


def require_next_stage(thesis: Thesis, stage_id: int) -> Stage:
    """Returns the stage with this id, or refuses if the thesis cannot register for it now."""
    stage = found(db.session.get(Stage, stage_id))
    if obstacle := describe_wrong_stage(stage, thesis, read_thesis_progress(thesis)):
        raise RefusedError(obstacle)
    return stage


def submit_registration(user: User, thesis_id: int, stage_id: int, round_id: int | None) -> Registration:
    """Registers a thesis for a stage in an open round, with the documents that `keep_documents` kept."""
    with transaction():
        thesis = load_thesis_to_change(user, thesis_id)
        stage = require_next_stage(thesis, stage_id)
        requirements = list_requirements(stage, thesis, read_thesis_progress(thesis))
        if unmet := [each.text for each in requirements if not each.met]:
            raise RefusedError(say("You cannot register yet. This is still missing:"), unmet)
        chosen = _require_round(round_id, list_open_rounds(thesis.student, _GRACE))
        _require_documents(stage, thesis)
        registration = Registration(
            thesis=thesis, stage=stage, round=chosen, state="with_supervisors", submitted_by=user
        )
        db.session.add(registration)
        attach_documents(registration)
        for_whom = name_behalf(user, thesis.student)
        audit(user, "registration.submit", registration, stage=stage.label, on_behalf_of=for_whom)
        tell_student(
            user, thesis, say("{who} registered you for {stage}.", who=user.label, stage=stage.label)
        )
        _pass_on(user, registration)
        return registration


def load_registration_to_correct(user: User, registration_id: int) -> Registration:
    registration = load_registration_to_change(user, registration_id)
    if not registration.is_correctable:
        raise RefusedError(say("This registration can no longer be corrected. Ask the office."))
    return registration


def correct_registration(user: User, registration_id: int, round_id: int | None) -> None:
    """Sends a registration again, with new documents or another round, or after it was returned.

    Supervisors approve a new document again, unless it was the office that asked for it.
    """
    with transaction():
        registration = load_registration_to_correct(user, registration_id)
        thesis, stage, returned = registration.thesis, registration.stage, registration.state == "returned"
        chosen = _require_round(round_id, list_correction_rounds(registration, _GRACE))
        _require_documents(stage, thesis)
        new_documents = attach_documents(registration)
        if not (new_documents or returned or chosen != registration.round):
            return
        asked = registration.yet_to_approve if registration.state == "with_supervisors" else []
        if new_documents and not (returned and registration.decided_for is None):
            registration.approvals = []
        registration.round, registration.note, registration.submitted_by = chosen, "", user
        registration.decided_by = registration.decided_for = None
        for_whom = name_behalf(user, thesis.student)
        audit(user, "registration.correct", registration, stage=stage.label, on_behalf_of=for_whom)
        news = say("{who} corrected your registration for {stage}.", who=user.label, stage=stage.label)
        tell_student(user, thesis, news)
        _pass_on(user, registration, asked)


def has_been_held(registration: Registration) -> bool:
    """Whether a registration's exam is held, so that it can only be closed."""
    return registration.defense is not None and is_held(registration.defense)


def may_withdraw(user: User, registration: Registration) -> bool:
    """Whether the user may withdraw a registration. Once its exam is published, only the office may."""
    by_office = may_decide(user, registration.thesis.student)
    return registration.is_under_way and (by_office or find_registration_placement(registration) is None)


def withdraw_registration(user: User, registration_id: int) -> None:
    """Withdraws a registration, cancels its exam, and keeps its documents for the next."""
    with transaction():
        registration = load_registration_to_change(user, registration_id)
        if registration.state == "withdrawn":
            return
        if registration.state == "examined":
            raise RefusedError(say("This exam has been held, so it cannot be withdrawn."))
        if not may_withdraw(user, registration):
            raise RefusedError(say("Your exam is published, so only the office can withdraw it now."))
        thesis, stage, was = registration.thesis, registration.stage.label, registration.state
        if was == "verified":
            cancel_registration_exam(registration)
        detach_documents(registration)
        registration.state, registration.note = "withdrawn", ""
        registration.decided_by, registration.decided_for = user, None
        for_whom = name_behalf(user, thesis.student)
        audit(user, "registration.withdraw", registration, stage=stage, on_behalf_of=for_whom)
        link = page_paths.THESIS.format(thesis.id)
        news = say(
            "The registration of {student} for {stage} is withdrawn.",
            student=thesis.student.label,
            stage=stage,
        )
        tell_others(user, [thesis.student, *thesis.supervisors], news, link)
        if was == "verified":
            tell_office(user, thesis, news, link)


def _require_round(round_id: int | None, possible: Sequence[Round]) -> Round:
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
    for folder in list_folders(stage, thesis):
        if folder.latest is None:
            raise RefusedError(say("Upload this document."), field=f"document_{folder.requirement.id}")


def _pass_on(user: User, registration: Registration, asked: Sequence[Lecturer] = ()) -> None:
    """Sends a registration to the supervisors yet to approve, or else the office. Those `asked` know."""
    thesis, was = registration.thesis, registration.state
    student, stage = thesis.student.label, registration.stage.label
    if registration.stage.needs_approval and registration.yet_to_approve:
        registration.state = "with_supervisors"
        news = say("{student} asks for your approval to register for {stage}.", student=student, stage=stage)
        to_ask = [lecturer for lecturer in registration.yet_to_approve if lecturer not in asked]
        tell_others(user, to_ask, news, page_paths.REGISTRATION.format(registration.id))
    elif was != "with_office":
        registration.state = "with_office"
        news = say("The registration of {student} for {stage} can be verified.", student=student, stage=stage)
        tell_office(user, thesis, news, page_paths.REGISTRATIONS)


def follow_thesis_change(user: User, thesis: Thesis, *, approve_again: bool) -> None:
    """Brings the registration under way in step with a new title or new supervisors."""
    registration = read_thesis_progress(thesis).registration
    if registration is None:
        return
    if registration.state == "verified":
        enter_registration(registration)
        return
    kept = [] if approve_again else thesis.supervisors
    registration.approvals = [each for each in registration.approvals if each.lecturer in kept]
    if registration.state != "returned":
        _pass_on(user, registration)


def load_registration_to_decide(
    user: User, registration_id: int, lecturer_id: int | None
) -> tuple[Registration, Lecturer | None]:
    """Loads a registration to decide as that supervisor or for them; with no lecturer, as the office."""
    registration = found(db.session.get(Registration, registration_id))
    thesis = registration.thesis
    if lecturer_id is None:
        require(may_decide(user, thesis.student))
        return registration, None
    lecturer = found(next((each for each in thesis.supervisors if each.id == lecturer_id), None))
    require(may_act_as_lecturer(user, lecturer, thesis.student))
    return registration, lecturer


def approve_registration(user: User, registration_id: int, lecturer_id: int) -> None:
    """Records one supervisor's approval. After the last, the registration goes to the office."""
    with transaction():
        registration, supervisor = load_registration_to_decide(user, registration_id, lecturer_id)
        lecturer, thesis, stage = found(supervisor), registration.thesis, registration.stage.label
        if lecturer not in registration.yet_to_approve:
            return
        if registration.state != "with_supervisors":
            raise RefusedError(_describe_not_waiting(registration))
        registration.approvals.append(Approval(lecturer=lecturer, given_by=user))
        audit(
            user, "registration.approve", registration, stage=stage, on_behalf_of=name_behalf(user, lecturer)
        )
        news = say("{name} approved your registration for {stage}.", name=lecturer.label, stage=stage)
        tell_student(user, thesis, news)
        _tell_represented(user, lecturer, registration)
        _pass_on(user, registration, asked=thesis.supervisors)


def return_registration(user: User, registration_id: int, note: str, lecturer_id: int | None = None) -> None:
    """Returns a registration to its student with a note of what to correct.

    A supervisor can until they have approved; the office can until the exam is held.
    """
    with transaction():
        registration, lecturer = load_registration_to_decide(user, registration_id, lecturer_id)
        if not note.strip():
            raise RefusedError(say("Say what must be corrected."), field="note")
        if (registration.state, registration.note) == ("returned", note):
            return
        asked = registration.state == "with_supervisors" and lecturer in registration.yet_to_approve
        if not (asked if lecturer else registration.is_under_way):
            raise RefusedError(_describe_not_waiting(registration))
        if registration.state == "verified":
            cancel_registration_exam(registration)
        registration.state, registration.note = "returned", note
        registration.decided_by, registration.decided_for = user, lecturer
        stage, for_whom = registration.stage.label, name_behalf(user, lecturer)
        audit(user, "registration.return", registration, stage=stage, note=note, on_behalf_of=for_whom)
        news = say("Your registration for {stage} was returned: {note}", stage=stage, note=note)
        tell_student(user, registration.thesis, news)
        if lecturer:
            _tell_represented(user, lecturer, registration)


def verify_registrations(
    user: User, registration_ids: Sequence[int], was_seen: Callable[[Registration], bool] = bool
) -> tuple[int, list[Message]]:
    """Verifies the registrations that wait on the office, and enters their exams in a round.

    Returns how many were verified, and why any other was not: its student may just have changed it.
    """
    with transaction():
        verified, passed_over = 0, []
        for registration_id in registration_ids:
            registration, _ = load_registration_to_decide(user, registration_id, None)
            if registration.state == "with_office" and not was_seen(registration):
                news = say(
                    "The registration of {student} has changed, so it is not verified. Look at it again.",
                    student=registration.thesis.student.label,
                )
                passed_over.append(news)
            elif registration.state == "with_office":
                _verify(user, registration)
                verified += 1
            elif registration.state != "verified":
                passed_over.append(_describe_not_waiting(registration))
        return verified, passed_over


def _verify(user: User, registration: Registration) -> None:
    registration.state, registration.decided_by, registration.decided_for = "verified", user, None
    enter_registration(registration)
    stage = registration.stage.label
    audit(user, "registration.verify", registration, stage=stage)
    tell_student(user, registration.thesis, say("Your registration for {stage} is verified.", stage=stage))


def _describe_not_waiting(registration: Registration) -> Message:
    student = registration.thesis.student.label
    return say("The registration of {student} is not waiting for this decision.", student=student)


def _tell_represented(user: User, lecturer: Lecturer, registration: Registration) -> None:
    """Tells the supervisor when somebody else has answered for them."""
    student = registration.thesis.student.label
    news = say("{who} answered the registration of {student} for you.", who=user.label, student=student)
    tell_others(user, [lecturer], news, page_paths.REGISTRATION.format(registration.id))
