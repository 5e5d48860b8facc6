"""Letters: issuing papers under their numbers, who may read one, and whether it still holds.

A letter keeps all that it says as JSON blocks, which one Typst template draws and never evaluates. Its number
is taken in the transaction that stores it, and it is typeset on download, outside the lock.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace

from sqlalchemy import Select, select
from sqlalchemy.orm import selectinload

from portal import page_paths
from portal.messages import Message, say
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
    read_letter_states,
)
from portal.services.outputs.papers.numbering import make_letter_counter

INVITATION_READY = say("The invitation to the exam of {student} is ready.")
INVITATIONS_READY = say("The invitations to {count} of your exams are ready.")


def issue_letters(
    user: User,
    plan_id: int | None = None,
    defense_id: int | None = None,
    kind: str | None = None,
    *,
    restyle: bool = False,
    filed: bool = False,
) -> list[Letter]:
    """Issues what is missing or has changed, of one kind or of all, and returns the new letters.

    With `restyle` it replaces those on an earlier letterhead, signer or wording, and issues no others.
    A closed exam's letters are replaced only with `filed`, or where both the exam and the kind are named.
    """
    with transaction():
        folder = load_paper_folder(user, plan_id, defense_id)
        due = folder.list_old_style(kind) if restyle else folder.list_due(kind, filed=filed)
        if folder.defense and kind and not restyle:
            due = due or folder.list_due(kind, filed=True)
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
            fingerprint=contents.fingerprint(filled=filled, placed=stationery.names_place(contents.kind)),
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
    for person, exams in invited.items():
        notify(person, *announce_invitations(exams))


def announce_invitations(exams: Sequence[Defense]) -> tuple[Message, str]:
    """Words that the invitations to these exams are ready, and gives the page that leads to them."""
    if len(exams) > 1:
        return replace(INVITATIONS_READY, values={"count": len(exams)}), page_paths.AGENDA
    return replace(INVITATION_READY, values={"student": exams[0].label}), page_paths.EXAM.format(exams[0].id)


@dataclass(frozen=True)
class Verification:
    letter: Letter
    is_current: bool
    successor: str | None  # the number of the latest letter in its place


def list_letters(user: User, search: str = "", page: int = 1) -> Page[Letter]:
    """Lists the letters of the plans and exams that this user manages, newest first."""
    named = _select_exams().where(match_words(search, Student.name, Student.code))
    query = _select_letters(user).where(match_words(search, Letter.number) | Letter.defense_id.in_(named))
    return paginate(query.options(selectinload(Letter.defense)).order_by(Letter.id.desc()), page)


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
    return Verification(letter, not find_void_letters([letter]), None)


def find_void_letters(letters: Collection[Letter]) -> set[Letter]:
    """Finds those of these letters that no longer hold, whether or not another has taken their place."""
    states = read_letter_states(letters)
    return {each for each in letters if states.get(each, "outdated") == "outdated"}


def count_letters_to_reissue(user: User, defense: Defense | None = None) -> Counter[Plan]:
    """Counts the void letters that a new one could replace: of one exam, or of the plans not yet over."""
    running = Letter.plan.has(~Plan.archived & (Plan.last_day >= today()))
    query = _select_letters(user).where(
        Letter.superseded_at.is_(None), Letter.defense == defense if defense else running
    )
    letters = db.session.scalars(query.order_by(Letter.plan_id)).all()
    states = read_letter_states(letters)
    return Counter(each.plan for each in letters if states.get(each) == "outdated")


def _select_exams() -> Select[int]:
    return select(Defense.id).outerjoin(Defense.thesis).outerjoin(Thesis.student)


def _select_letters(user: User) -> Select[Letter]:
    require(access.is_staff(user))
    plans = select(Plan.id).where(access.managed_plans(user))
    of_plan = Letter.defense_id.is_(None) & Letter.plan_id.in_(plans)
    of_exam = Letter.defense_id.in_(_select_exams().where(access.managed_exams(user)))
    return select(Letter).where(of_plan | of_exam).options(selectinload(Letter.plan))
