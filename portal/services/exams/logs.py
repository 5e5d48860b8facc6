"""The student logs each supervision meeting, and that supervisor approves or returns it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal import page_paths
from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.services.common.access import may_act_as_lecturer
from portal.services.common.audit import audit, name_behalf
from portal.services.common.dates import require_past
from portal.services.common.errors import NotAllowedError, RefusedError, found, require
from portal.services.common.transaction import transaction
from portal.services.exams.theses import load_thesis_to_change, tell_others, tell_student

_GONE = say("A meeting was removed meanwhile, or is not yours to answer.")


@dataclass(frozen=True)
class SupervisionMeeting:
    lecturer_id: int
    held_on: date
    summary: str


def list_logs(thesis: Thesis) -> Sequence[SupervisionLog]:
    """Lists a thesis's supervision logs, the latest first."""
    query = select(SupervisionLog).where(SupervisionLog.thesis_id == thesis.id)
    query = query.options(selectinload(SupervisionLog.logged_by), selectinload(SupervisionLog.decided_by))
    return db.session.scalars(query.order_by(SupervisionLog.held_on.desc(), SupervisionLog.id.desc())).all()


def load_log_to_change(user: User, log_id: int) -> SupervisionLog:
    """Loads a log for its student, or whoever acts for them. Refuses one that is approved."""
    log = found(db.session.get(SupervisionLog, log_id))
    load_thesis_to_change(user, log.thesis_id)
    if log.state == "approved":
        raise RefusedError(say("This meeting is approved, so it can no longer be changed."))
    return log


def load_log_to_decide(user: User, log_id: int) -> SupervisionLog:
    """Loads a log for the lecturer it names, or whoever acts for them, even if the supervisors changed."""
    log = db.session.get(SupervisionLog, log_id)
    if log is None or not may_act_as_lecturer(user, log.lecturer, log.thesis.student):
        raise NotAllowedError(_GONE)
    return log


def log_meeting(user: User, thesis_id: int, meeting: SupervisionMeeting, log_id: int | None = None) -> None:
    """Logs a supervision meeting. With `log_id` it corrects that log, which awaits approval again."""
    with transaction():
        thesis = load_thesis_to_change(user, thesis_id)
        log = load_log_to_change(user, log_id) if log_id else None
        require(log is None or log.thesis is thesis)
        possible = [*thesis.supervisors, *([log.lecturer] if log else [])]
        lecturer = next((each for each in possible if each.id == meeting.lecturer_id), None)
        if lecturer is None:
            raise RefusedError(say("Choose one of your supervisors."), field="lecturer")
        require_past(meeting.held_on, "held_on")
        that_day = select(SupervisionLog).filter_by(thesis=thesis, lecturer=lecturer, held_on=meeting.held_on)
        if twin := db.session.scalar(that_day):
            if twin.summary == meeting.summary and twin.state != "returned" and log in (None, twin):
                return
            if twin is not log:
                raise RefusedError(
                    say("That day's meeting with this supervisor is logged already."), field="held_on"
                )
        log = log or SupervisionLog(thesis=thesis)
        log.lecturer, log.held_on, log.summary = lecturer, meeting.held_on, meeting.summary
        log.state, log.note, log.logged_by, log.decided_by = "waiting", "", user, None
        db.session.add(log)
        audit(user, "log.write", log, on_behalf_of=name_behalf(user, thesis.student))
        news = say(
            "A meeting of {student} on {day} was logged.", student=thesis.student.label, day=_get_day(log)
        )
        tell_others(user, [lecturer, thesis.student], news, page_paths.THESIS_LOGS.format(thesis.id))


def remove_log(user: User, log_id: int) -> None:
    with transaction():
        log = load_log_to_change(user, log_id)
        audit(user, "log.remove", log, on_behalf_of=name_behalf(user, log.thesis.student))
        db.session.delete(log)


def approve_log(user: User, log_id: int) -> None:
    with transaction():
        log = load_log_to_decide(user, log_id)
        if log.state != "approved":
            log.state, log.note, log.decided_by = "approved", "", user
            audit(user, "log.approve", log, on_behalf_of=name_behalf(user, log.lecturer))
            tell_student(user, log.thesis, say("Your meeting on {day} is approved.", day=_get_day(log)))
            _tell_represented(user, log)


def approve_logs(
    user: User, log_ids: Sequence[int], was_seen: Callable[[SupervisionLog], bool] = bool
) -> tuple[int, list[Message]]:
    """Approves the logs that the user saw as they are. Returns how many, and why any other was not."""
    with transaction():
        approved, passed_over = 0, []
        for log_id in log_ids:
            log = db.session.get(SupervisionLog, log_id)
            if log is None or not (
                was_seen(log) or may_act_as_lecturer(user, log.lecturer, log.thesis.student)
            ):
                passed_over.append(_GONE)
            elif log.state == "approved" or was_seen(log):
                approve_log(user, log_id)
                approved += 1
            else:
                news = say(
                    "The meeting of {student} on {day} has changed, so it is not approved. Read it again.",
                    student=log.thesis.student.label,
                    day=_get_day(log),
                )
                passed_over.append(news)
        return approved, list({str(each): each for each in passed_over}.values())


def return_log(user: User, log_id: int, note: str) -> None:
    """Returns a log to its student with a note, even one that was approved by mistake."""
    with transaction():
        log = load_log_to_decide(user, log_id)
        if not note.strip():
            raise RefusedError(say("Say what must be corrected."), field="note")
        if (log.state, log.note) != ("returned", note):
            log.state, log.note, log.decided_by = "returned", note, user
            audit(user, "log.return", log, note=note, on_behalf_of=name_behalf(user, log.lecturer))
            news = say("Your meeting on {day} was returned: {note}", day=_get_day(log), note=note)
            tell_student(user, log.thesis, news)
            _tell_represented(user, log)


def _tell_represented(user: User, log: SupervisionLog) -> None:
    """Tells the supervisor when somebody else has answered for them."""
    news = say(
        "{who} answered a meeting of {student} for you.", who=user.label, student=log.thesis.student.label
    )
    tell_others(user, [log.lecturer], news, page_paths.THESIS_LOGS.format(log.thesis_id))


def _get_day(log: SupervisionLog) -> Day:
    return Day(log.held_on.isoformat())
