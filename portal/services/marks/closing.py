"""The chair closes an exam with its outcome. The office can undo that while nothing rests on it."""

from collections.abc import Collection
from datetime import timedelta
from typing import Literal

from portal.engine.message import Message, say, series
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import any_row, db
from portal.models.marks import MarkSheet
from portal.models.registrations import ENDED, Registration
from portal.models.results import Outcome, Result
from portal.models.revisions import Revision
from portal.services.access import closers_of, manages_exam, may_close_exam, require
from portal.services.audit import audit, behalf
from portal.services.errors import RefusedError
from portal.services.faculty import current_faculty
from portal.services.marks.clearing import clear, tell_student
from portal.services.marks.exams import Exam, exam_for, sheets_of
from portal.services.marks.grading import Grade
from portal.services.marks.marking import refuse_unless_open
from portal.services.notices import notify
from portal.services.transaction import transaction

Verdict = Outcome | Literal["did_not_appear"]
_WITH_REVISION = ("minor_revision", "major_revision")


def close_exam(
    user: User, defense_id: int, verdict: Verdict, absent: Collection[int] = (), note: str = ""
) -> Result:
    """`absent` are ids of members who give no marks. Closing it again in the same way changes nothing."""
    outcome: Outcome = "failed" if verdict == "did_not_appear" else verdict
    with transaction():
        exam = exam_for(user, defense_id)
        require(may_close_exam(user, exam.placement))
        if exam.result and exam.result.outcome == outcome:
            return exam.result
        refuse_unless_open(exam)
        grade = None if verdict == "did_not_appear" else _final_grade(exam, outcome, absent, note)
        db.session.add(result := _new_result(user, exam, outcome, grade, note))
        away = _settle_panel(user, exam, absent)
        if exam.registration:
            exam.registration.state = "examined"
        chairs = closers_of(exam.placement)
        for_whom = behalf(user, chairs[0] if len(chairs) == 1 else None)
        details = {"outcome": verdict, "mean": result.mean, "absent": away}
        audit(user, "exam.close", exam.defense, on_behalf_of=for_whom, **details)
        tell_student(exam.defense, say("The outcome of your exam is ready."))
        if outcome == "passed":
            clear(result, exam.day)
    return result


def reopen_exam(user: User, defense_id: int, reason: str) -> None:
    """The marks stay, and can be corrected again."""
    with transaction():
        exam = exam_for(user, defense_id)
        require(manages_exam(user, exam.defense))
        if not (result := exam.result):
            return
        if obstacle := what_rests_on(result):
            raise RefusedError(obstacle)
        if not reason.strip():
            raise RefusedError(say("Say why the exam is reopened."), field="reason")
        audit(user, "exam.reopen", exam.defense, reason=reason, outcome=result.outcome, mean=result.mean)
        for row in (result, *(sheet for sheet in exam.sheets.values() if sheet.absent)):
            db.session.delete(row)
        if exam.registration:
            exam.registration.state = "verified"
        tell_student(exam.defense, say("The outcome of your exam is being corrected. You will hear again."))
        news = say("The exam of {student} is reopened: {reason}", student=exam.defense.label, reason=reason)
        for seat in exam.panel:
            notify(seat.lecturer, news, link=f"/exams/{defense_id}")


def what_rests_on(result: Result) -> Message | None:
    """Why its exam cannot be reopened."""
    if any_row(Revision, Revision.result_id == result.id):
        return say("A revision has been handed in, so this exam cannot be reopened.")
    if result.defense.plan.archived:
        return say("Restore the round before you reopen this exam.")
    if (thesis_id := result.defense.thesis_id) is None:
        return None
    registered = any_row(Registration, Registration.thesis_id == thesis_id, Registration.state.not_in(ENDED))
    later = (Result.held_on > result.held_on) | ((Result.held_on == result.held_on) & (Result.id > result.id))
    if registered or any_row(Result, Result.defense.has(Defense.thesis_id == thesis_id), later):
        return say("The student has gone on to another exam, so this one cannot be reopened.")
    return None


def _final_grade(exam: Exam, outcome: Outcome, absent: Collection[int], note: str) -> Grade:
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


def _new_result(user: User, exam: Exam, outcome: Outcome, grade: Grade | None, note: str) -> Result:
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


def _settle_panel(user: User, exam: Exam, absent: Collection[int]) -> list[str]:
    """Leaves only the sheets of those who sat, and returns the names of those who did not."""
    for sheet in sheets_of(exam.defense):
        if sheet.lecturer_id not in exam.sheets:  # replaced on the panel after marking
            db.session.delete(sheet)
    away = [member for member in exam.unmarked if member.id in absent]
    for member in away:
        db.session.add(MarkSheet(defense_id=exam.defense.id, lecturer=member, absent=True, entered_by=user))
        if member.id != user.lecturer_id:
            news = say("You are recorded as absent from the exam of {student}.", student=exam.defense.label)
            notify(member, news, link=f"/exams/{exam.defense.id}")
    return [member.label for member in away]
