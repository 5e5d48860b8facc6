"""The first administrator of an empty portal."""

from dataclasses import dataclass

from portal.engine.message import say
from portal.models.accounts import User, UserRole
from portal.models.database import any_row, db
from portal.services.access import require
from portal.services.accounts.invitations import new_account
from portal.services.accounts.links import new_link, open_link
from portal.services.accounts.sign_in import hash_new_password, user_named
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.faculty import current_faculty
from portal.services.transaction import transaction


@dataclass(frozen=True)
class Setup:
    faculty: str
    time_zone: str
    name: str
    username: str
    password: str


def needs_setup() -> bool:
    return not any_row(UserRole, UserRole.role == "administrator")


def setup_link() -> str | None:
    """For the server's console, until the portal has an administrator."""
    with transaction():
        return new_link(None) if needs_setup() else None


def recovery_link(username: str) -> str:
    """For the server's console, when an administrator has lost their own password."""
    with transaction():
        account = user_named(username)
        if account is None:
            raise RefusedError(say("There is no account named {username}.", username=username))
        if account.archived:
            raise RefusedError(say("The account {username} is closed.", username=username))
        audit(account, "account.recover", account)
        return new_link(account)


def set_up(token: str, setup: Setup) -> User:
    password_hash = hash_new_password(setup.password, setup.username, setup.name, setup.faculty)
    with transaction():
        link = open_link(token)
        require(link.user is None and needs_setup())
        faculty = current_faculty()
        faculty.name, faculty.time_zone = setup.faculty, setup.time_zone
        administrator = new_account(setup.username, setup.name, "administrator")
        administrator.password_hash = password_hash
        db.session.delete(link)
        audit(administrator, "portal.set_up", faculty)
    return administrator
