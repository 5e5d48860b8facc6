"""The letters that were issued: the list of them, who may read one, and whether it still holds."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Student
from portal.models.letters import Letter
from portal.models.marks import MarkSheet
from portal.models.plans import Plan
from portal.models.theses import Thesis
from portal.services import access
from portal.services.access import found, require
from portal.services.marks.exams import Exam
from portal.services.paging import Page, matching, paginate
from portal.services.papers.folders import items_of
from portal.services.theses.published_exams import sitting_of


@dataclass(frozen=True)
class Verification:
    letter: Letter
    is_current: bool
    successor: str | None  # the number of the latest letter in its place


def list_letters(user: User, search: str = "", page: int = 1) -> Page[Letter]:
    """Newest first."""
    require(access.is_staff(user))
    of_exam = select(Defense.id).outerjoin(Defense.thesis).outerjoin(Thesis.student)
    of_plan = Letter.defense_id.is_(None) & Letter.plan_id.in_(
        select(Plan.id).where(access.managed_plans(user))
    )
    named = of_exam.where(matching(search, Student.name, Student.code))
    query = select(Letter).where(
        of_plan | Letter.defense_id.in_(of_exam.where(access.managed_exams(user))),
        matching(search, Letter.number) | Letter.defense_id.in_(named),
    )
    loaded = query.options(selectinload(Letter.plan), selectinload(Letter.defense))
    return paginate(loaded.order_by(Letter.id.desc()), page)


def letter_for(user: User, letter_id: int) -> Verification:
    """Staff get every letter of theirs. The panel and the student get their own while it is current."""
    letter = found(db.session.get(Letter, letter_id))
    placement = sitting_of(letter.defense_id) if letter.defense_id else None
    if access.may_issue(user, letter.plan, letter.defense):
        if letter.filled and placement:
            marked = select(MarkSheet.lecturer_id).filter_by(defense_id=letter.defense_id)
            require(access.may_see_marks(user, placement, set(db.session.scalars(marked))))
        return _verification(letter)
    require(placement is not None and access.may_fetch_letter(user, letter.kind, placement))
    verification = _verification(letter)
    require(verification.is_current)
    return verification


def own_letters(user: User, exam: Exam) -> list[Letter]:
    """What the exam's page offers."""
    valid = filter(None, (each.valid_letter for each in items_of(exam.defense.plan, exam.defense)))
    return [each for each in valid if access.may_fetch_letter(user, each.kind, exam.placement)]


def verify(token: str) -> Verification:
    """For anyone who holds the letter."""
    require(token.isascii() and token.isprintable())
    return _verification(found(db.session.scalar(select(Letter).filter_by(token=token))))


def _verification(letter: Letter) -> Verification:
    if letter.superseded_at:
        same = {"plan_id": letter.plan_id, "defense_id": letter.defense_id, "kind": letter.kind}
        latest = db.session.scalar(select(Letter.number).filter_by(**same, superseded_at=None))
        return Verification(letter, False, latest)
    items = items_of(letter.plan, letter.defense)
    return Verification(letter, any(each.letter is letter and each.valid_letter for each in items), None)
