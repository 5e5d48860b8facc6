"""What an account may do and whether it is open, from the first administrator on."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import select

from portal.messages import Message, say
from portal.models.accounts import Role, User, UserRole, new_session_key
from portal.models.database import any_row, db
from portal.models.faculty import Lecturer, Programme, Student
from portal.services.accounts.directory import PersonKind, list_entries, load_entry
from portal.services.accounts.invitations import make_account, open_account
from portal.services.accounts.links import drop_links, load_link, make_password_link
from portal.services.accounts.sign_in import find_user, hash_new_password
from portal.services.common.access import is_administrator, may_issue_link
from portal.services.common.audit import audit
from portal.services.common.dates import store_coming_holidays
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import current_faculty
from portal.services.common.mail import is_address
from portal.services.common.transaction import transaction


@dataclass(frozen=True)
class AccountRoles:
    administrator: bool = False
    office: bool = False
    coordinates: Collection[int] = ()  # programmes
    lecturer: str = ""  # the code of the lecturer that they are
    student: str = ""
    email: str = ""


def describe_role(granted: UserRole) -> Message:
    if granted.programme:
        return say("Coordinator of {programme}", programme=granted.programme.label)
    return say("Administrator") if granted.role == "administrator" else say("Office")


def set_roles(user: User, kind: PersonKind, person_id: int, roles: AccountRoles) -> None:
    """Sets an account's powers, its address, and the lecturer and student that it stands for."""
    require(is_administrator(user))
    if roles.email and not is_address(roles.email):
        raise RefusedError(say("“{value}” is not an e-mail address.", value=roles.email), field="email")
    with transaction():
        account = open_account(load_entry(user, kind, person_id))
        account.name = account.label  # it stays if they stop being a lecturer or student
        _set_powers(user, account, roles)
        _set_person(user, account, Lecturer, roles.lecturer)
        _set_person(user, account, Student, roles.student)
        if roles.email != (account.email or ""):
            account.email = roles.email
            audit(user, "account.address", account)
        _require_administrator()


def set_accounts_closed(user: User, kind: PersonKind, ids: Sequence[int], closed: bool) -> int:
    """Closes or reopens accounts, and returns how many changed.

    A closed account is signed out and cannot sign in. What it did stays.
    """
    with transaction():
        accounts = [each.account for each in list_entries(user, kind, ids) if each.account]
        accounts = [each for each in accounts if each.archived != closed and may_issue_link(user, each)]
        for account in accounts:
            if account is user:
                raise RefusedError(say("You cannot close your own account."))
            account.archived, account.session_key = closed, new_session_key()
            account.calendar_key = account.campus_identity = None
            drop_links(account)
            audit(user, "account.close" if closed else "account.reopen", account)
        if any(map(is_administrator, accounts)):
            _require_administrator()
    return len(accounts)


def _set_powers(user: User, account: User, roles: AccountRoles) -> None:
    wanted: list[tuple[Role, Programme | None]] = [
        ("coordinator", found(db.session.get(Programme, key))) for key in set(roles.coordinates)
    ]
    wanted += [("administrator", None)] if roles.administrator else []
    wanted += [("office", None)] if roles.office else []
    for granted in list(account.roles):
        if (granted.role, granted.programme) in wanted:
            wanted.remove((granted.role, granted.programme))
        else:
            audit(user, "role.revoke", account, role=describe_role(granted).to_json())
            account.roles.remove(granted)
    for role, programme in wanted:
        account.roles.append(granted := UserRole(role=role, programme=programme))
        audit(user, "role.grant", account, role=describe_role(granted).to_json())


def _set_person(user: User, account: User, model: type[Lecturer] | type[Student], code: str) -> None:
    field, role = ("lecturer", say("Lecturer")) if model is Lecturer else ("student", say("Student"))
    old = getattr(account, field)
    if code == (old.code if old else ""):
        return
    person = db.session.scalar(select(model).where(model.code == code, ~model.archived))
    if code and (person is None or getattr(person, "outside", False)):
        raise RefusedError(say("Nobody who can have an account has this code."), field=field)
    other = person and db.session.scalar(select(User).where(getattr(User, field) == person))
    if other:
        if not other.archived:
            message = say("That person has the account {username}. Close it first.", username=other.username)
            raise RefusedError(message, field=field)
        setattr(other, field, None)
        db.session.flush()
    setattr(account, field, person)
    audit(user, "role.grant" if person else "role.revoke", account, role=role.to_json())


def _require_administrator() -> None:
    able = User.roles.any(role="administrator"), ~User.archived, User.password_hash.is_not(None)
    if not any_row(User, *able):
        raise RefusedError(say("The portal must keep one administrator who can sign in."))


@dataclass(frozen=True)
class PortalSetup:
    faculty: str
    time_zone: str
    name: str
    username: str
    password: str


def needs_setup() -> bool:
    return not any_row(UserRole, UserRole.role == "administrator")


def make_setup_link() -> str | None:
    """Makes the token for setting up, for the server's console. None once there is an administrator."""
    with transaction():
        return make_password_link(None) if needs_setup() else None


def make_recovery_link(username: str) -> str:
    """Makes a password token at the server's console, for an administrator who has lost their password."""
    with transaction():
        account = find_user(username)
        if account is None:
            raise RefusedError(say("There is no account named {username}.", username=username))
        if account.archived:
            raise RefusedError(say("The account {username} is closed.", username=username))
        audit(account, "account.recover", account)
        return make_password_link(account)


def set_up_portal(token: str, setup: PortalSetup) -> User:
    """Names the faculty and makes its first administrator, through the setup link."""
    password_hash = hash_new_password(setup.password, setup.username, setup.name, setup.faculty)
    with transaction():
        link = load_link(token)
        require(link.user is None and needs_setup())
        faculty = current_faculty()
        faculty.name, faculty.time_zone = setup.faculty, setup.time_zone
        administrator = make_account(setup.username, setup.name, "administrator")
        administrator.password_hash = password_hash
        db.session.delete(link)
        store_coming_holidays()
        audit(administrator, "portal.set_up", faculty)
    return administrator
