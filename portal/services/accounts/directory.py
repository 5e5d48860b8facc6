"""Lists people with the state of their accounts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from flask import current_app
from sqlalchemy import ColumnElement, Select, case, or_, select
from sqlalchemy.orm import joinedload

from portal.models.accounts import ActivationLink, User
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.services.common.access import is_office, is_staff, managed_students, may_issue_link
from portal.services.common.errors import found, require
from portal.services.common.faculty import current_faculty
from portal.services.common.mail import is_address
from portal.services.common.paging import Page, match_words, paginate_tickable

PersonKind = Literal["lecturers", "students", "staff"]
AccountState = Literal["none", "invited", "active", "closed"]
Person = User | Lecturer | Student
_PEOPLE: dict[PersonKind, Any] = {"lecturers": Lecturer, "students": Student, "staff": User}
_SEARCHED = {
    "lecturers": (Lecturer.code, Lecturer.name),
    "students": (Student.code, Student.name, Student.cohort),
    "staff": (User.username, User.name),
}


@dataclass(frozen=True)
class DirectoryEntry:
    person: Person
    account: User | None
    state: AccountState
    may_invite: bool

    @property
    def code(self) -> str:
        return getattr(self.person, "code", "")

    @property
    def email(self) -> str:
        return get_mail_address(self.account) if self.account else self.person.email


def get_mail_address(account: User) -> str:
    """Returns the address at which an account is mailed.

    Whoever edits an address can take the account, so one with powers ignores the office's records.
    """
    person = None if account.roles else account.lecturer or account.student
    return person.email if person else account.email


def list_people(
    user: User, kind: PersonKind, search: str = "", page: int = 1, state: str = ""
) -> Page[DirectoryEntry]:
    query = _select_people(user, kind).where(match_words(search, *_SEARCHED[kind]))
    if state in get_args(AccountState):
        query = query.where(_build_state_column() == state)
    people = paginate_tickable(query, page)
    return replace(people, items=list_entries(user, kind, [person.id for person in people.items]))


def list_entries(user: User, kind: PersonKind, ids: Sequence[int] | None = None) -> list[DirectoryEntry]:
    """Lists the people with these ids, or everyone, as far as the user may see them."""
    query = _select_people(user, kind).add_columns(User, _build_state_column())
    rows = db.session.execute(query if ids is None else query.where(_PEOPLE[kind].id.in_(ids)))
    return [
        DirectoryEntry(person, own, state, state != "closed" and may_issue_link(user, own))
        for person, own, state in rows
    ]


def load_entry(user: User, kind: PersonKind, person_id: int) -> DirectoryEntry:
    return found(next(iter(list_entries(user, kind, [person_id])), None))


def _select_people(user: User, kind: PersonKind) -> Select[Any]:
    require(is_staff(user) if kind == "students" else is_office(user))
    if kind == "staff":
        nobody_else = User.lecturer_id.is_(None) & User.student_id.is_(None)
        return select(User).where(or_(User.roles.any(), nobody_else)).order_by(User.username)
    model = _PEOPLE[kind]
    keys: Mapping[str, Any] = {"lecturers": User.lecturer_id, "students": User.student_id}
    whose = ~Lecturer.outside if kind == "lecturers" else managed_students(user)
    # Somebody archived stays for as long as there is an account to close.
    listed = or_(~model.archived, User.archived.is_(False))
    return select(model).outerjoin(User, keys[kind] == model.id).where(whose, listed).order_by(model.code)


def _build_state_column() -> ColumnElement[str]:
    invited = select(ActivationLink.user_id).where(ActivationLink.expires_at > utc_now())
    return case(
        (User.archived, "closed"),
        (User.password_hash.is_not(None) | User.campus_identity.is_not(None), "active"),
        (User.id.in_(invited), "invited"),
        else_="none",
    )


def get_news_address(person: Person, account: User | None) -> str:
    """Returns where news goes. Unlike a password link, it may use the recorded address of one with powers."""
    if account is None:
        return person.email
    return get_mail_address(account) or (account.lecturer or account.student or account).email


def can_sign_in(account: User | None) -> bool:
    return bool(account and not account.archived and (account.password_hash or account.campus_identity))


def read_accounts(people: Collection[Lecturer | Student]) -> dict[Person | None, User]:
    """Reads the accounts of those of these people who have one."""
    lecturers, students = ([each.id for each in people if isinstance(each, x)] for x in (Lecturer, Student))
    query = select(User).where(User.lecturer_id.in_(lecturers) | User.student_id.in_(students))
    return {
        person: each
        for each in db.session.scalars(query.options(joinedload(User.lecturer), joinedload(User.student)))
        for person in (each.lecturer, each.student)
    }


def find_unreachable(people: Collection[Lecturer | Student]) -> set[Lecturer | Student]:
    """Finds those whom a notice would reach neither in the portal nor by mail."""
    accounts, faculty = read_accounts(people), current_faculty()
    mails = (faculty.sends_mail or current_app.config["SETTINGS"].can_mail) and not faculty.is_demo

    def is_reached(person: Person, account: User | None) -> bool:
        is_mailed = mails and not (account and account.archived)
        return can_sign_in(account) or (is_mailed and is_address(get_news_address(person, account)))

    return {each for each in people if not is_reached(each, accounts.get(each))}
