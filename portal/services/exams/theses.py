"""Theses: loading one for those who may have it, what waits on whom, earlier passes and finishing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, Select, func, select

from portal import page_paths
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.files import StoredFile
from portal.models.registrations import Approval, Document, Registration
from portal.models.stages import Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import EarlierPass, Supervision, Thesis
from portal.services.common import access
from portal.services.common.access import is_decided_by, may_decide
from portal.services.common.audit import audit, is_self
from portal.services.common.dates import require_past
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import is_current_thesis, list_active_stages, list_staff_accounts
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.exams.progress import (
    Progress,
    has_graduated,
    read_progress_by_thesis,
    read_thesis_progress,
    settle_graduation,
)
from portal.services.exams.published import find_registration_placement


def find_current_thesis(student: Student) -> Thesis | None:
    return db.session.scalar(select(Thesis).where(Thesis.student_id == student.id, ~Thesis.archived))


def load_student_to_act_as(user: User, student_id: int) -> Student:
    student = found(db.session.get(Student, student_id))
    require(access.may_act_as_student(user, student) and not student.archived)
    return student


def load_thesis(user: User, thesis_id: int) -> Thesis:
    thesis = found(db.session.get(Thesis, thesis_id))
    require(access.may_read_thesis(user, thesis))
    return thesis


def load_thesis_to_change(user: User, thesis_id: int) -> Thesis:
    """Loads a current thesis for its student, or for whoever may act for them."""
    thesis = load_thesis(user, thesis_id)
    require(load_student_to_act_as(user, thesis.student_id) is thesis.student and not thesis.archived)
    return thesis


def load_thesis_to_manage(user: User, thesis_id: int) -> Thesis:
    thesis = load_thesis_to_change(user, thesis_id)
    require(access.may_decide(user, thesis.student))
    return thesis


def list_theses_to_manage(user: User, ids: Sequence[int]) -> Sequence[Thesis]:
    """Lists those of these theses that are this user's to decide."""
    query = select_managed_theses(user).where(Thesis.id.in_(ids))
    return db.session.scalars(query.order_by(Student.name, Student.code)).all()


def load_registration(user: User, registration_id: int) -> Registration:
    registration = found(db.session.get(Registration, registration_id))
    require(
        access.may_read_registration(user, registration.thesis, find_registration_placement(registration))
    )
    return registration


def load_registration_to_change(user: User, registration_id: int) -> Registration:
    registration = found(db.session.get(Registration, registration_id))
    load_thesis_to_change(user, registration.thesis_id)
    return registration


def load_document_file(user: User, document_id: int) -> StoredFile:
    document = found(db.session.get(Document, document_id))
    if document.registration_id:
        load_registration(user, document.registration_id)
    else:  # not sent to anybody yet
        require(access.may_act_as_student(user, document.thesis.student))
    return document.file


def tell_others(user: User, people: Iterable[Student | Lecturer], news: Message, link: str) -> None:
    """Sends a notice to each of these people, except the user who acted."""
    for person in people:
        if not is_self(user, person):
            notify(person, news, link=link)


def tell_student(user: User, thesis: Thesis, news: Message) -> None:
    tell_others(user, [thesis.student], news, page_paths.OWN_THESIS)


def tell_office(user: User, thesis: Thesis, news: Message, link: str) -> None:
    """Sends a notice to the staff who decide on a thesis; to administrators only if there is nobody else."""
    managers = [each for each in list_staff_accounts() if may_decide(each, thesis.student)]
    clerks = [each for each in managers if any(held.role != "administrator" for held in each.roles)]
    for each in clerks or managers:
        if each.id != user.id:
            notify(each, news, link=link)


@dataclass(frozen=True)
class OfficeQueue:
    """How many titles and registrations wait on the office."""

    titles: int  # without supervisors
    registrations: int  # to verify


def needs_supervisors() -> ColumnElement[bool]:
    """Whether a thesis waits for supervisors, as an SQL condition. A returned title waits on its student."""
    return ~Thesis.supervisions.any() & (Thesis.note == "") & ~has_graduated()


def select_waiting_logs(lecturer_id: int) -> Select[SupervisionLog]:
    return (
        select(SupervisionLog)
        .join(SupervisionLog.thesis)
        .where(
            SupervisionLog.lecturer_id == lecturer_id, SupervisionLog.state == "waiting", is_current_thesis()
        )
        .order_by(SupervisionLog.held_on, SupervisionLog.id)
    )


def select_waiting_registrations(lecturer_id: int) -> Select[Registration]:
    return (
        select(Registration)
        .join(Registration.thesis)
        .where(
            Registration.state == "with_supervisors",
            Thesis.supervisions.any(Supervision.lecturer_id == lecturer_id),
            ~Registration.approvals.any(Approval.lecturer_id == lecturer_id),
            is_current_thesis(),
        )
        .order_by(Registration.id)
    )


def select_managed_theses(user: User, *, archived: bool = False) -> Select[Thesis]:
    wanted = ~is_current_thesis() if archived else is_current_thesis()
    return select(Thesis).join(Thesis.student).where(is_decided_by(user), wanted)


def select_finished_theses(user: User) -> Select[Thesis]:
    """Selects the user's finished theses. They stay so when they or their students are archived."""
    return select(Thesis).join(Thesis.student).where(is_decided_by(user), has_graduated())


def select_managed_registrations(user: User) -> Select[Registration]:
    query = select(Registration).join(Registration.thesis).join(Thesis.student)
    return query.where(is_decided_by(user), is_current_thesis()).order_by(Registration.id)


def read_office_queue(user: User) -> OfficeQueue:
    titles = select_managed_theses(user).where(needs_supervisors())
    registrations = select_managed_registrations(user).where(Registration.state == "with_office")
    return OfficeQueue(
        titles=db.session.scalars(titles.with_only_columns(func.count(Thesis.id))).one(),
        registrations=db.session.scalars(select(func.count()).select_from(registrations.subquery())).one(),
    )


def list_recordable_stages(thesis: Thesis) -> list[Stage]:
    """Lists the stages whose pass the office can record: one passed in the portal has its own result.

    An archived stage comes last, and only while it has a recorded pass to correct.
    """
    progress = read_thesis_progress(thesis)
    passed_here = {stage_id for stage_id, result in progress.results if result.outcome != "failed"}
    archived = [each.stage for each in thesis.earlier_passes if each.stage.archived]
    return [stage for stage in (*progress.stages, *archived) if stage.id not in passed_here]


def record_earlier_passes(user: User, thesis_id: int, days: Mapping[int, date | None]) -> None:
    """Records the days on which stages were passed outside the portal, by stage id. None takes one back."""
    with transaction():
        thesis = load_thesis_to_manage(user, thesis_id)
        recorded = {each.stage_id: each for each in thesis.earlier_passes}
        latest, before = date.min, read_thesis_progress(thesis)
        for stage in list_recordable_stages(thesis):
            day, earlier, field = days.get(stage.id), recorded.get(stage.id), f"stage_{stage.id}"
            if stage.archived and stage.id not in days:
                continue
            if day:
                require_past(day, field)
                if day < latest and not stage.archived:
                    raise RefusedError(say("This day is before that of an earlier stage."), field=field)
                latest = day
            if day != (earlier and earlier.passed_on):
                _record_pass(user, thesis, stage, day, earlier)
        after = read_thesis_progress(thesis)
        if (stage_now := before.stage) and after.ahead != before.ahead and after.ahead[:1] != [stage_now]:
            if before.registration:
                raise RefusedError(say("Withdraw the registration for {stage} first.", stage=stage_now.label))
            if before.revising and stage_now not in after.ahead:
                raise RefusedError(
                    say("The revision for {stage} must be signed off first.", stage=stage_now.label)
                )
        if after.passed != before.passed:
            graduate_if_due(thesis)


def record_shared_pass(user: User, thesis_ids: Sequence[int], stage_id: int, day: date) -> int:
    """Records one earlier pass for several theses, all or none, and returns for how many.

    Whoever is past that stage is left alone.
    """
    with transaction():
        stage = next((each for each in list_active_stages() if each.id == stage_id), None)
        if stage is None:
            raise RefusedError(say("Choose one of the stages."), field="stage")
        require_past(day, "passed_on")
        theses = list_theses_to_manage(user, thesis_ids)
        progress = read_progress_by_thesis(theses)
        behind = [each for each in theses if stage in progress[each.id].ahead]
        if obstacles := [
            why for each in behind if (why := _describe_why_unrecordable(each, progress[each.id], day))
        ]:
            raise RefusedError(say("Nothing was recorded. Go back and untick these:"), obstacles)
        for thesis in behind:
            _record_pass(user, thesis, stage, day, None)
            graduate_if_due(thesis)
        return len(behind)


def _describe_why_unrecordable(thesis: Thesis, progress: Progress, day: date) -> Message | None:
    student = thesis.student.label
    if progress.registration or progress.revising:
        return say("{student} has a registration or a revision under way.", student=student)
    if day < (progress.last_passed_on or day):
        return say("{student} passed an earlier stage after that day.", student=student)
    return None


def _record_pass(
    user: User, thesis: Thesis, stage: Stage, day: date | None, earlier: EarlierPass | None
) -> None:
    if day is None:
        thesis.earlier_passes = [each for each in thesis.earlier_passes if each is not earlier]
        audit(user, "thesis.unrecord_pass", thesis, stage=stage.label)
        tell_student(user, thesis, say("The office took back your pass of {stage}.", stage=stage.label))
        return
    if earlier:
        earlier.passed_on, earlier.recorded_by = day, user
    else:
        thesis.earlier_passes.append(EarlierPass(stage=stage, passed_on=day, recorded_by=user))
    audit(user, "thesis.record_pass", thesis, stage=stage.label, day=day.isoformat())
    tell_student(user, thesis, say("The office recorded that you passed {stage}.", stage=stage.label))


def graduate_if_due(thesis: Thesis) -> bool:
    """Settles a thesis's graduation after its passes changed, and tells its student of a new one."""
    if is_new := settle_graduation(thesis):
        news = say("You have finished every stage of your thesis. Congratulations!")
        notify(thesis.student, news, page_paths.OWN_THESIS)
    return is_new


def finish_thesis(user: User, thesis_id: int) -> None:
    """Records as finished a thesis that has no stage left, since those ahead of it were archived."""
    with transaction():
        thesis = load_thesis_to_manage(user, thesis_id)
        if graduate_if_due(thesis):
            audit(user, "thesis.finish", thesis)
        elif thesis.final_stage_id is None:
            raise RefusedError(say("This thesis still has a stage to pass."))
