"""The office's list: who has answered, and how much each one's wishes count."""

from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import select

from portal.engine.message import Message, say
from portal.models.accounts import User
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Semester
from portal.models.surveys import Reply
from portal.services.access import may_manage, require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.schedules.locks import refuse_archived
from portal.services.schedules.members import lecturers_of, set_lecturer_terms
from portal.services.transaction import transaction
from portal.services.wishes.surveys import asked_in, replies_to, teaching_periods

PRIORITIES = {
    0: say("Only “cannot” counts"),
    1: say("Like everyone's"),
    2: say("Count double"),
    3: say("Count triple"),
    10: say("Well before others'"),
}


@dataclass(frozen=True)
class Respondent:
    lecturer: Lecturer
    reply: Reply | None
    has_rows: bool  # with no answer, they were uploaded or copied
    has_account: bool
    periods: int
    priority: int

    @property
    def answered(self) -> bool:
        return self.reply is not None and self.reply.answered_at is not None

    @property
    def priorities(self) -> dict[int, Message]:
        """An upload may have given any number."""
        own = {self.priority: say("Count {times} times", times=self.priority)}
        return dict(sorted((own | PRIORITIES).items()))


def respondents_of(semester: Semester) -> list[Respondent]:
    """Those who teach come first."""
    terms, replies, periods = lecturers_of(semester), replies_to(semester), teaching_periods(semester)
    painted = set(
        db.session.scalars(select(Availability.lecturer_id).filter_by(plan_id=semester.id).distinct())
    )
    usable = (User.lecturer_id.is_not(None), ~User.archived, User.password_hash.is_not(None))
    accounts = set(db.session.scalars(select(User.lecturer_id).where(*usable)))
    return [
        Respondent(
            each,
            replies.get(each.id),
            each.id in painted,
            each.id in accounts,
            periods[each.id],
            terms[each].priority,
        )
        for each in sorted(asked_in(semester), key=lambda each: (not periods[each.id], each.label.casefold()))
    ]


def set_priorities(user: User, semester: Semester, priorities: Mapping[int, int]) -> None:
    """By lecturer's id, for this semester only."""
    require(may_manage(user, semester))
    with transaction():
        refuse_archived(semester)
        for lecturer, terms in lecturers_of(semester).items():
            priority = priorities.get(lecturer.id, terms.priority)
            if priority == terms.priority:
                continue
            if priority not in PRIORITIES:
                raise RefusedError(say("Choose a priority from the list."))
            set_lecturer_terms(semester, lecturer, priority=priority)
            audit(user, "wishes.priority", semester, lecturer=lecturer.label, priority=priority)
