"""One lecturer's painted week and limits for one semester."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import select

from portal.engine.message import Message, say
from portal.models.accounts import User
from portal.models.availability import Availability
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Semester
from portal.models.surveys import Reply
from portal.services.access import found, may_answer_for, may_see_wishes, require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.notices import notify
from portal.services.schedules.members import lecturers_of, set_lecturer_terms
from portal.services.transaction import transaction
from portal.services.wishes import surveys
from portal.services.wishes.painting import Paint, Week, paint_of, repaint, rows_of, week_of

COUNTED_LIMITS = ("max_days", "max_per_day", "max_in_row")
LIMITS = (*COUNTED_LIMITS, "stay_in_room")
_HIGHEST_LIMIT = 100


@dataclass(frozen=True)
class Answer:
    week: Week
    limits: dict[str, Any]
    reply: Reply | None
    taken_from: Semester | None  # it is only a proposal, and does not count until it is saved
    periods_to_teach: int

    @property
    def periods_free(self) -> int:
        return sum(
            level is not None and cell not in self.week.closed for cell, level in self.week.paint.items()
        )


def semester_and_lecturer_for(user: User, plan_id: int, lecturer_id: int) -> tuple[Semester, Lecturer]:
    semester = found(db.session.get(Semester, plan_id))
    lecturer = found(db.session.get(Lecturer, lecturer_id))
    require(may_see_wishes(user, semester, lecturer, surveyed=surveys.survey_of(semester) is not None))
    require(lecturer in lecturers_of(semester))
    return semester, lecturer


def why_locked(user: User, semester: Semester, lecturer: Lecturer) -> Message | None:
    """The deadline does not bind the office."""
    if may_answer_for(user, semester, lecturer) and not semester.archived:
        return None
    return surveys.why_closed(semester)


def answer_of(semester: Semester, lecturer: Lecturer, *, propose: bool = True) -> Answer:
    """With nothing said about this semester yet, it proposes the last answer, laid over today's periods."""
    reply, week = _reply(semester, lecturer), week_of(semester, lecturer)
    limits = _limits(semester, lecturer)
    blank = not (reply and reply.answered_at) and not rows_of(semester, lecturer)
    earlier = _last_answered(semester, lecturer) if blank and propose else None
    if earlier:
        week = replace(week, paint=paint_of(semester, rows_of(earlier, lecturer)))
        if limits == {name: getattr(lecturer, name) for name in LIMITS}:
            limits = _limits(earlier, lecturer)
    return Answer(week, limits, reply, earlier, surveys.teaching_periods(semester)[lecturer.id])


def save_answer(
    user: User, semester: Semester, lecturer: Lecturer, paint: Paint, limits: Mapping[str, Any]
) -> None:
    """Cells and limits that are not given stay as they are. The limits hold in this semester only."""
    semester_and_lecturer_for(user, semester.id, lecturer.id)
    with transaction():
        if reason := why_locked(user, semester, lecturer):
            raise RefusedError(reason)
        old = _limits(semester, lecturer)
        terms = {name: limits[name] for name in LIMITS if limits.get(name, old[name]) != old[name]}
        for name in COUNTED_LIMITS:
            if terms.get(name) is not None and not 1 <= terms[name] <= _HIGHEST_LIMIT:
                message = say("Give a number from 1 to {most}, or leave it empty.", most=_HIGHEST_LIMIT)
                raise RefusedError(message, field=name)
        changed = repaint(semester, lecturer, paint)
        if terms:
            set_lecturer_terms(semester, lecturer, **terms)
        reply = _reply(semester, lecturer) or Reply(semester_id=semester.id, lecturer_id=lecturer.id)
        if changed or terms or not reply.answered_at:
            reply.answered_at, reply.proxy = utc_now(), None if user.lecturer_id == lecturer.id else user
            db.session.add(reply)
            behalf = reply.proxy and lecturer.label
            audit(user, "wishes.answer", semester, lecturer=lecturer.label, on_behalf_of=behalf)
            if reply.proxy:
                news = say("{who} entered your wishes for “{plan}”.", who=user.label, plan=semester.name)
                notify(
                    lecturer, news, surveys.link_to(semester, lecturer) if surveys.survey_of(semester) else ""
                )


def _reply(semester: Semester, lecturer: Lecturer) -> Reply | None:
    return db.session.scalar(select(Reply).filter_by(semester_id=semester.id, lecturer_id=lecturer.id))


def _limits(semester: Semester, lecturer: Lecturer) -> dict[str, Any]:
    terms = lecturers_of(semester).get(lecturer, lecturer)
    return {name: getattr(terms, name) for name in LIMITS}


def _last_answered(semester: Semester, lecturer: Lecturer) -> Semester | None:
    """An answer of "any time" has a reply and no rows; an uploaded one has rows and no reply."""
    replied = select(Reply.semester_id).where(
        Reply.lecturer_id == lecturer.id, Reply.answered_at.is_not(None)
    )
    painted = select(Availability.plan_id).where(Availability.lecturer_id == lecturer.id)
    query = select(Semester).where(
        Semester.id.in_(replied) | Semester.id.in_(painted),
        Semester.id != semester.id,
        Semester.first_day <= semester.first_day,
    )
    return db.session.scalar(query.order_by(Semester.first_day.desc(), Semester.id.desc()).limit(1))
