"""Letters: issuing papers under their numbers, who may read one, and whether it still holds.

A letter keeps all that it says as JSON blocks, which one Typst template draws and never evaluates. Its number
is taken in the transaction that stores it, and it is typeset on download, outside the lock.
"""

from collections import defaultdict
from dataclasses import asdict, dataclass

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal import page_paths
from portal.messages import say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.letters import Letter
from portal.models.marks import MarkSheet
from portal.models.plans import Plan
from portal.models.theses import Thesis
from portal.services.common import access
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import today
from portal.services.common.notices import notify
from portal.services.common.paging import Page, match_words, paginate
from portal.services.common.transaction import transaction
from portal.services.exams.marks import ExamMarking
from portal.services.exams.published import find_exam_placement
from portal.services.outputs.papers.folders import (
    FolderItem,
    PaperFolder,
    list_folder_items,
    load_paper_folder,
)
from portal.services.outputs.papers.numbering import make_letter_counter


def issue_letters(
    user: User,
    plan_id: int | None = None,
    defense_id: int | None = None,
    kind: str | None = None,
    *,
    restyle: bool = False,
) -> list[Letter]:
    """Issues what is missing or has changed, of one kind or of all, and returns the new letters.

    With `restyle` it replaces those on an earlier letterhead, signer or wording, and issues no others.
    """
    with transaction():
        folder = load_paper_folder(user, plan_id, defense_id)
        items = folder.of_kind(kind)
        due = [each for each in items if (folder.is_old_style(each) if restyle else each.state != "current")]
        if not due:
            return []
        if not folder.stationery.has_letterhead:
            raise RefusedError(say("Fill in the letterhead first."))
        for earlier in filter(None, (each.letter for each in due)):
            earlier.superseded_at = utc_now()
        db.session.flush()
        letters = _make_letters(folder, due)
        db.session.add_all(letters)
        subject, first, last = folder.defense or folder.plan, letters[0].number, letters[-1].number
        if len(letters) == 1:
            audit(user, "letter.issue", subject, number=first)
        else:
            audit(user, "letter.issue_many", subject, count=len(letters), first=first, last=last)
        _notify_invited(due)
    return letters


def _make_letters(folder: PaperFolder, items: list[FolderItem]) -> list[Letter]:
    day, stationery, letters = today(), folder.stationery, []
    take = make_letter_counter(day)
    for item in items:
        contents, filled = item.contents, item.contents.entries is not None
        if (signer := stationery.signer_of(contents)) is None:
            raise RefusedError(say("Say who signs the letters first."))
        serial, number = take(contents.kind)
        letter = Letter(
            kind=contents.kind,
            plan_id=folder.plan.id,
            defense_id=item.exam.defense.id if item.exam else None,
            number=number,
            year=day.year,
            serial=serial,
            issued_on=day,
            signed_by=f"{signer.name} ({signer.position})",
            content=asdict(stationery.paper(contents, number, day)),
            filled=filled,
            fingerprint=contents.fingerprint(filled=filled),
            details=contents.details,
            style=stationery.style_of(contents),
        )
        letters.append(letter)
    return letters


def _notify_invited(items: list[FolderItem]) -> None:
    """Tells each invited person, once, that invitations are ready, but only for exams still to come."""
    invited: dict[Lecturer | Student, list[Defense]] = defaultdict(list)
    day = today()
    for exam in (each.exam for each in items if each.contents.kind == "invitation"):
        if exam and exam.result is None and exam.day >= day:
            for person in (*(seat.lecturer for seat in exam.placement.seats), exam.defense.student):
                if person:
                    invited[person].append(exam.defense)
    for person, (first, *others) in invited.items():
        if others:
            news = say("The invitations to {count} of your exams are ready.", count=len(others) + 1)
            notify(person, news, link=page_paths.AGENDA)
        else:
            news = say("The invitation to the exam of {student} is ready.", student=first.label)
            notify(person, news, link=page_paths.EXAM.format(first.id))


@dataclass(frozen=True)
class Verification:
    letter: Letter
    is_current: bool
    successor: str | None  # the number of the latest letter in its place


def list_letters(user: User, search: str = "", page: int = 1) -> Page[Letter]:
    """Lists the letters of the plans and exams that this user manages, newest first."""
    require(access.is_staff(user))
    of_exam = select(Defense.id).outerjoin(Defense.thesis).outerjoin(Thesis.student)
    of_plan = Letter.defense_id.is_(None) & Letter.plan_id.in_(
        select(Plan.id).where(access.managed_plans(user))
    )
    named = of_exam.where(match_words(search, Student.name, Student.code))
    query = select(Letter).where(
        of_plan | Letter.defense_id.in_(of_exam.where(access.managed_exams(user))),
        match_words(search, Letter.number) | Letter.defense_id.in_(named),
    )
    loaded = query.options(selectinload(Letter.plan), selectinload(Letter.defense))
    return paginate(loaded.order_by(Letter.id.desc()), page)


def load_letter(user: User, letter_id: int) -> Verification:
    """Loads a letter. Staff get any of theirs; the panel and the student, their own while it is current."""
    letter = found(db.session.get(Letter, letter_id))
    placement = find_exam_placement(letter.defense_id) if letter.defense_id else None
    if access.may_issue(user, letter.plan, letter.defense):
        if letter.filled and placement:
            marked = select(MarkSheet.lecturer_id).filter_by(defense_id=letter.defense_id)
            require(access.may_see_marks(user, placement, set(db.session.scalars(marked))))
        return _build_verification(letter)
    require(placement is not None and access.may_fetch_letter(user, letter.kind, placement))
    verification = _build_verification(letter)
    require(verification.is_current)
    return verification


def list_own_letters(user: User, exam: ExamMarking) -> list[Letter]:
    """Lists the valid letters of an exam that this user may fetch from its page."""
    valid = filter(None, (each.valid_letter for each in list_folder_items(exam.defense.plan, exam.defense)))
    return [each for each in valid if access.may_fetch_letter(user, each.kind, exam.placement)]


def verify_letter(token: str) -> Verification:
    """Checks whether the letter with this token is current, for anyone who holds it."""
    require(token.isascii() and token.isprintable())
    return _build_verification(found(db.session.scalar(select(Letter).filter_by(token=token))))


def _build_verification(letter: Letter) -> Verification:
    if letter.superseded_at:
        same = {"plan_id": letter.plan_id, "defense_id": letter.defense_id, "kind": letter.kind}
        latest = db.session.scalar(select(Letter.number).filter_by(**same, superseded_at=None))
        return Verification(letter, False, latest)
    items = list_folder_items(letter.plan, letter.defense)
    return Verification(letter, any(each.letter is letter and each.valid_letter for each in items), None)
