"""An exam's result: closing it, reopening it, and the revision that each member signs off."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from sqlalchemy import select

from portal import page_paths
from portal.engine.problem import clock
from portal.messages import Message, say, series
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import any_row, db
from portal.models.faculty import Lecturer
from portal.models.marks import MarkSheet
from portal.models.registrations import Registration
from portal.models.results import Outcome, Result
from portal.models.revisions import Revision, SignOff
from portal.services.common import access
from portal.services.common.audit import audit, is_self, name_behalf
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import current_faculty, now, today
from portal.services.common.files import Upload, store_upload
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.exams import marks
from portal.services.exams.marks import ExamMarking, Grade
from portal.services.exams.progress import read_thesis_progress, settle_graduation
from portal.services.exams.theses import graduate_if_due, tell_others
from portal.services.plans.placements import get_exam_start

ExamVerdict = Outcome | Literal["did_not_appear"]
_WITH_REVISION = ("minor_revision", "major_revision")
_THESIS_ARCHIVED = say("This thesis is archived. Restore it first.")


def close_exam(
    user: User, defense_id: int, verdict: ExamVerdict, absent: Collection[int] = (), note: str = ""
) -> Result:
    """Records an exam's result and tells its student. Closing it again in the same way changes nothing.

    `absent` are the ids of members who give no marks.
    """
    outcome: Outcome = "failed" if verdict == "did_not_appear" else verdict
    with transaction():
        exam = marks.load_exam(user, defense_id)
        require(access.may_close_exam(user, exam.placement))
        if exam.result:
            _refuse_other_closing(exam, exam.result, verdict, absent, note)
            return exam.result
        marks.refuse_unless_open(exam)
        if verdict == "did_not_appear":
            _refuse_unless_missed(exam)
        grade = None if verdict == "did_not_appear" else _require_grade(exam, outcome, absent, note)
        db.session.add(result := _make_result(user, exam, outcome, grade, note))
        away = _settle_panel(user, exam, absent)
        if exam.registration:
            exam.registration.state = "examined"
        chairs = access.list_closers(exam.placement)
        for_whom = name_behalf(user, chairs[0] if len(chairs) == 1 else None)
        details = {"outcome": verdict, "mean": result.mean, "absent": away}
        audit(user, "exam.close", exam.defense, on_behalf_of=for_whom, **details)
        _tell_student(exam.defense, say("The outcome of your exam is ready."))
        if not any(is_self(user, each) for each in chairs):
            news = say(
                "{who} closed the exam of {student} for you.", who=user.label, student=exam.defense.label
            )
            tell_others(user, chairs, news, page_paths.EXAM.format(defense_id))
        if outcome == "passed":
            _clear_stage(result, exam.day)
    return result


def _refuse_other_closing(
    exam: ExamMarking, result: Result, verdict: ExamVerdict, absent: Collection[int], note: str
) -> None:
    stored = "did_not_appear" if result.mean is None and result.outcome == "failed" else result.outcome
    same_absent = all(
        sheet.absent == (each in absent) for each, sheet in exam.sheets.items() if not sheet.marks
    )
    if (verdict, note) != (stored, result.note) or not same_absent:
        raise RefusedError(say("This exam is closed. Only the office can reopen it."))


def reopen_exam(user: User, defense_id: int, reason: str) -> None:
    """Takes back a closed exam's result. The marks stay, and can be corrected again."""
    with transaction():
        exam = marks.load_exam(user, defense_id)
        require(access.manages_exam(user, exam.defense))
        if not (result := exam.result):
            return
        if obstacle := describe_why_final(result):
            raise RefusedError(obstacle)
        if not reason.strip():
            raise RefusedError(say("Say why the exam is reopened."), field="reason")
        audit(user, "exam.reopen", exam.defense, reason=reason, outcome=result.outcome, mean=result.mean)
        for row in (result, *(sheet for sheet in exam.sheets.values() if sheet.absent)):
            db.session.delete(row)
        if exam.registration:
            exam.registration.state = "verified"
        if exam.defense.thesis:
            settle_graduation(exam.defense.thesis)
        _tell_student(exam.defense, say("The outcome of your exam is being corrected. You will hear again."))
        news = say("The exam of {student} is reopened: {reason}", student=exam.defense.label, reason=reason)
        for seat in exam.panel:
            notify(seat.lecturer, news, link=page_paths.EXAM.format(defense_id))


def describe_why_final(result: Result) -> Message | None:
    """Says why a result's exam cannot be reopened. None if it can."""
    if any_row(Revision, Revision.result_id == result.id):
        return say("A revision has been handed in, so this exam cannot be reopened.")
    if result.defense.plan.archived:
        return say("Restore the round before you reopen this exam.")
    if (thesis := result.defense.thesis) is None:
        return None
    if thesis.archived:
        return _THESIS_ARCHIVED
    progress, stage_id = read_thesis_progress(thesis), result.defense.stage_id
    was_registered = any_row(Registration, Registration.defense_id == result.defense_id)
    gone_on = progress.registration or (was_registered and stage_id in progress.reached[:-1])
    later = (Result.held_on > result.held_on) | ((Result.held_on == result.held_on) & (Result.id > result.id))
    if gone_on or any_row(Result, Result.defense.has(Defense.thesis_id == thesis.id), later):
        return say("The student has gone on to another exam, so this one cannot be reopened.")
    return None


def _refuse_unless_missed(exam: ExamMarking) -> None:
    if marked := [sheet.lecturer.label for sheet in exam.sheets.values()]:
        message = say(
            "{names} gave marks, so the student appeared. The office can remove marks given by mistake.",
            names=series(marked, "; "),
        )
        raise RefusedError(message, field="verdict")
    if now() < get_exam_start(exam.placement):
        message = say("The exam starts at {time}. Wait until then.", time=clock(exam.placement.start))
        raise RefusedError(message, field="verdict")


def _require_grade(exam: ExamMarking, outcome: Outcome, absent: Collection[int], note: str) -> Grade:
    if (grade := exam.grade) is None:
        raise RefusedError(say("Nobody has given marks yet."), field="verdict")
    if missing := [member.label for member in exam.unmarked if member.id not in absent]:
        message = say("Wait for the marks of {names}, or tick who was absent.", names=series(missing, "; "))
        raise RefusedError(message, field="absent")
    if outcome != "failed" and not grade.passes:
        raise RefusedError(say("The mean is below the pass mark, so this cannot be a pass."), field="verdict")
    if outcome in _WITH_REVISION and not note and not any(sheet.notes for sheet in exam.sheets.values()):
        raise RefusedError(say("Nobody has written what to revise. Say it here."), field="note")
    return grade


def _make_result(user: User, exam: ExamMarking, outcome: Outcome, grade: Grade | None, note: str) -> Result:
    faculty = current_faculty()
    result = Result(
        defense=exam.defense,
        placement_id=exam.placement.id,
        outcome=outcome,
        note=note,
        held_on=exam.day,
        closed_by=user,
    )
    if grade:
        result.mean = grade.mean
        result.letter = faculty.failing_letter if outcome == "failed" else grade.letter
    if outcome in _WITH_REVISION:
        result.revision_due = exam.day + timedelta(days=faculty.revision_days)
    return result


def _settle_panel(user: User, exam: ExamMarking, absent: Collection[int]) -> list[str]:
    """Leaves only the sheets of those who sat, and returns the names of those who did not."""
    for sheet in marks.list_mark_sheets(exam.defense):
        if sheet.lecturer_id not in exam.sheets:  # replaced on the panel after marking
            db.session.delete(sheet)
    away = [member for member in exam.unmarked if member.id in absent]
    for member in away:
        db.session.add(MarkSheet(defense_id=exam.defense.id, lecturer=member, absent=True, entered_by=user))
        if member.id != user.lecturer_id:
            news = say("You are recorded as absent from the exam of {student}.", student=exam.defense.label)
            notify(member, news, link=page_paths.EXAM.format(exam.defense.id))
    return [member.label for member in away]


def _clear_stage(result: Result, day: date) -> None:
    result.cleared_on, defense = day, result.defense
    if (stage := defense.stage) is None:
        return
    if not (defense.thesis and graduate_if_due(defense.thesis)):
        _tell_student(defense, say("{stage} is done. You can go on to the next stage.", stage=stage.label))


def _tell_student(defense: Defense, news: Message) -> None:
    if defense.student:
        notify(defense.student, news, link=page_paths.EXAM.format(defense.id))


@dataclass(frozen=True)
class RevisionSigner:
    """A panel member who sat at the exam, and where their sign-off of the revision stands."""

    lecturer: Lecturer
    notes: str
    answer: SignOff | None  # their last
    state: Literal["nothing_yet", "waiting", "returned", "signed"]


@dataclass(frozen=True)
class Aftermath:
    """What follows a closed exam: its result, the revisions handed in, and who must sign them off."""

    result: Result
    signers: list[RevisionSigner]
    revisions: list[Revision]  # oldest first

    @property
    def revising(self) -> bool:
        return self.result.revision_due is not None and self.result.cleared_on is None

    @property
    def students_turn(self) -> bool:
        returned = any(signer.state == "returned" for signer in self.signers)
        return self.revising and (returned or not self.revisions)

    @property
    def late(self) -> bool:
        due = self.result.revision_due
        return self.revising and due is not None and due < today()


def find_aftermath(defense: Defense | None) -> Aftermath | None:
    """Finds an exam's aftermath, which is None until it is closed. The caller checks access."""
    if defense is None or (result := marks.find_result(defense)) is None:
        return None
    return list_aftermaths([result])[0]


def list_aftermaths(results: Sequence[Result]) -> list[Aftermath]:
    revisions: dict[int, list[Revision]] = {result.id: [] for result in results}
    sheets: dict[int, list[MarkSheet]] = {result.defense_id: [] for result in results}
    handed_in = select(Revision).where(Revision.result_id.in_(revisions)).order_by(Revision.id)
    for revision in db.session.scalars(handed_in):
        revisions[revision.result_id].append(revision)
    sat = select(MarkSheet).where(MarkSheet.defense_id.in_(sheets), ~MarkSheet.absent).order_by(MarkSheet.id)
    for sheet in db.session.scalars(sat):
        sheets[sheet.defense_id].append(sheet)
    return [_build_aftermath(result, sheets[result.defense_id], revisions[result.id]) for result in results]


def _build_aftermath(result: Result, sheets: list[MarkSheet], revisions: list[Revision]) -> Aftermath:
    answers = {answer.lecturer_id: answer for revision in revisions for answer in revision.sign_offs}
    signers = [
        _build_signer(each.lecturer, each.notes, answers.get(each.lecturer_id), revisions) for each in sheets
    ]
    return Aftermath(result, signers, revisions)


def _build_signer(
    lecturer: Lecturer, notes: str, answer: SignOff | None, revisions: list[Revision]
) -> RevisionSigner:
    if answer and answer.accepted:
        return RevisionSigner(lecturer, notes, answer, "signed")
    if answer and answer.revision_id == revisions[-1].id:
        return RevisionSigner(lecturer, notes, answer, "returned")
    return RevisionSigner(lecturer, notes, answer, "waiting" if revisions else "nothing_yet")


def hand_in_revision(user: User, defense_id: int, upload: Upload | None, note: str = "") -> Revision:
    """Hands in a revision, even a late one. It replaces the last for those who have not signed off."""
    with transaction():
        defense = marks.load_exam(user, defense_id).defense
        require(access.may_hand_in_revision(user, defense))
        aftermath = find_aftermath(defense)
        if aftermath is None or not aftermath.revising:
            raise RefusedError(say("No revision is owed for this exam."))
        _refuse_archived_thesis(defense)
        if upload is None:
            raise RefusedError(say("Choose the file of your revision."), field="file")
        last = aftermath.revisions[-1] if aftermath.revisions else None
        if last and (last.file.digest, last.note) == (upload.digest, note):
            if aftermath.students_turn:
                raise RefusedError(say("This is the same file that was returned."), field="file")
            return last
        revision = Revision(result=aftermath.result, file=store_upload(user, upload, "file"), note=note)
        db.session.add(revision)
        audit(user, "revision.hand_in", defense, on_behalf_of=name_behalf(user, defense.student))
        if not access.is_candidate(user, defense):
            _tell_student(defense, say("{who} handed in your revision.", who=user.label))
        news = say("{student} has handed in a revision for you to sign off.", student=defense.label)
        for signer in aftermath.signers:
            if signer.state != "signed":
                notify(signer.lecturer, news, link=page_paths.EXAM.format(defense_id))
    return revision


def answer_revision(
    user: User, revision_id: int, lecturer_id: int, *, accepted: bool, note: str = ""
) -> None:
    """Signs off or returns the revision that a member read. The last sign-off clears the stage.

    A member who has returned it may still sign it off.
    """
    with transaction():
        revision = load_revision(user, revision_id)
        defense = revision.result.defense
        aftermath = found(find_aftermath(defense))
        signer = found(next((each for each in aftermath.signers if each.lecturer.id == lecturer_id), None))
        member = signer.lecturer
        require(access.may_act_for_member(user, member, defense))
        if signer.state == "signed":
            if accepted:
                return
            raise RefusedError(say("This revision is already signed off."))
        _refuse_archived_thesis(defense)
        if revision is not aftermath.revisions[-1]:
            raise RefusedError(say("A newer revision has been handed in. Read that one first."))
        if not accepted and not note.strip():
            raise RefusedError(say("Say what must still be changed."), field="note")
        if signer.state == "returned" and signer.answer:
            if not accepted and signer.answer.note == note:
                return
            revision.sign_offs.remove(signer.answer)
            db.session.flush()
        revision.sign_offs.append(SignOff(lecturer_id=member.id, accepted=accepted, note=note, given_by=user))
        _announce_answer(user, defense, member, accepted=accepted, note=note)
        if accepted and all(each.state == "signed" or each is signer for each in aftermath.signers):
            _clear_stage(aftermath.result, today())


def _refuse_archived_thesis(defense: Defense) -> None:
    if defense.thesis and defense.thesis.archived:
        raise RefusedError(_THESIS_ARCHIVED)


def load_revision(user: User, revision_id: int) -> Revision:
    revision = found(db.session.get(Revision, revision_id))
    thesis = revision.result.defense.thesis
    if not (thesis and access.may_read_thesis(user, thesis)):
        marks.load_exam(user, revision.result.defense_id)  # refuses whoever did not sit
    return revision


def _announce_answer(user: User, defense: Defense, member: Lecturer, *, accepted: bool, note: str) -> None:
    for_whom = name_behalf(user, member)
    if accepted:
        audit(user, "revision.sign_off", defense, on_behalf_of=for_whom)
        _tell_student(defense, say("{name} signed off your revision.", name=member.label))
    else:
        audit(user, "revision.return", defense, note=note, on_behalf_of=for_whom)
        _tell_student(defense, say("{name} returned your revision: {note}", name=member.label, note=note))
    who, student = user.label, defense.label
    news = (
        say("{who} signed off the revision of {student} for you.", who=who, student=student)
        if accepted
        else say("{who} returned the revision of {student} for you.", who=who, student=student)
    )
    tell_others(user, [member], news, page_paths.EXAM.format(defense.id))
