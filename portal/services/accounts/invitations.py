"""Makes accounts, and hands out or mails the links with which their owners set a password."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from sqlalchemy import func, or_, select

from portal import page_paths
from portal.messages import Message, say
from portal.models.accounts import ActivationLink, Role, User, UserRole
from portal.models.base import utc_now
from portal.models.database import any_row, db
from portal.models.faculty import Lecturer, Student
from portal.models.notices import Notice
from portal.services.accounts.directory import Entry, Kind, entries, entry_of, mail_address
from portal.services.accounts.links import drop_link, new_link, withdraw_letter
from portal.services.accounts.sign_in import user_named
from portal.services.common.access import is_administrator
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import current_faculty
from portal.services.common.languages import in_language, language_of
from portal.services.common.mail import Email, MailError, is_address, mail_connection
from portal.services.common.notices import notify
from portal.services.common.throttle import Limit, spend
from portal.services.common.transaction import transaction
from portal.settings import LINK_DAYS, Settings


@dataclass(frozen=True)
class Invitation:
    name: str
    username: str
    token: str


def invite(user: User, kind: Kind, person_id: int) -> Invitation:
    """Makes a link for a first or a forgotten password, and the person's account if they have none."""
    with transaction():
        entry = entry_of(user, kind, person_id)
        require(entry.may_invite)
        return _invite(user, open_account(entry))


def invite_all(user: User, kind: Kind, ids: Sequence[int] | None = None) -> list[Invitation]:
    """Invites those with these ids, or else everyone of that kind who has no password yet."""
    with transaction():
        chosen = [each for each in entries(user, kind, ids) if ids is not None or each.state != "active"]
        return [_invite(user, open_account(each)) for each in chosen if each.may_invite]


def open_accounts(user: User, kind: Kind, ids: Sequence[int]) -> int:
    """Makes accounts with no password or link, for campus sign-in. Returns how many are new."""
    with transaction():
        without = [each for each in entries(user, kind, ids) if each.may_invite and not each.account]
        for entry in without:
            audit(user, "account.add", open_account(entry))
    return len(without)


def add_staff(user: User, username: str, name: str, role: Role) -> Invitation:
    """Makes an account with a role and no lecturer or student behind it, and its first password link."""
    require(is_administrator(user))
    with transaction():
        account = new_account(username, name, role)
        audit(user, "account.add", account)
        return _invite(user, account)


def new_account(username: str, name: str, role: Role) -> User:
    if user_named(username):
        raise RefusedError(say("Somebody already has this username."), field="username")
    account = User(username=username.strip().lower(), name=name, roles=[UserRole(role=role)])
    db.session.add(account)
    return account


def open_account(entry: Entry) -> User:
    """Returns the person's account, made if need be. The caller checks access and holds the transaction."""
    if entry.account:
        return entry.account
    wanted = entry.code.strip().lower()
    candidates = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
    account = User(username=next(name for name in candidates if not user_named(name)))
    setattr(account, "lecturer" if isinstance(entry.person, Lecturer) else "student", entry.person)
    db.session.add(account)
    return account


def _invite(user: User, account: User) -> Invitation:
    token = new_link(account)
    withdraw_letter(account)
    audit(user, "account.invite", account)
    return Invitation(account.label, account.username, token)


@dataclass(frozen=True)
class Mailed:
    queued: int
    without_address: int


def mail_links(user: User, settings: Settings, kind: Kind, ids: Sequence[int] | None = None) -> Mailed:
    """Queues password links for these ids, or else for all with neither a password nor a working link.

    The outbox holds only the wish: the link is made when its email leaves.
    """
    with transaction():
        people = [each for each in entries(user, kind, ids) if each.may_invite]
        if not settings.can_mail:
            raise RefusedError(say("No mail server is set up, so links go out on printed slips."))
        on_its_way = Notice.kind == "password", Notice.mail.in_(("waiting", "sending"))
        queued = set(db.session.scalars(select(Notice.user_id).where(*on_its_way)))
        people = [each for each in people if ids is not None or each.state == "none"]
        people = [each for each in people if not (each.account and each.account.id in queued)]
        reachable = [each for each in people if is_address(each.email)]
        for account in map(open_account, reachable):
            audit(user, "account.invite", account)
            withdraw_letter(account)
            notify(account, say("A link to choose a password"), kind="password")
    return Mailed(len(reachable), len(people) - len(reachable))


def password_letter(account: User, token: str, settings: Settings) -> Email:
    advice = say("Open this link within {days} days to choose your password. It works once.", days=LINK_DAYS)
    return _letter(account, token, advice, settings)


def count_reset(who: str, network: str) -> None:
    """Counts a reset request, or refuses it. It goes by what was typed, so a refusal reveals no account."""
    spend(
        Limit(("reset", who.strip().lower(), network), most=5, minutes=15),
        Limit(("reset from", network), most=300, minutes=15),
    )


def mail_reset(settings: Settings, who: str) -> None:
    """Emails a link for a new password to the accounts with this username or address.

    Anyone can ask, so this leaves the password and any slip alone, and sends nothing while the link that was
    last asked for still works. The owner always has a good link, and gets one email a day at most.
    """
    advice = say(
        "Somebody asked for a new password. If that was you, open this link within a day. "
        "If not, do nothing: your password stays as it is."
    )
    accounts = accounts_known_as(who.strip().lower()) if settings.can_mail else []
    for account in (each for each in accounts if is_address(mail_address(each))):
        assert settings.mail is not None
        asked = ActivationLink.user_id == account.id, ActivationLink.requested
        with transaction():
            if any_row(ActivationLink, *asked, ActivationLink.expires_at > utc_now()):
                continue
            token = new_link(account, requested=True)
        try:
            with mail_connection(settings.mail) as send:
                send(_letter(account, token, advice, settings))
        except MailError:  # the sender has logged why
            with transaction():
                drop_link(token)  # so that it can be asked for again


def accounts_known_as(who: str) -> list[User]:
    """Finds the open accounts with this username or address, which is given in lower case."""
    addresses = (func.lower(model.email) == who for model in (User, Lecturer, Student))
    query = select(User).outerjoin(User.lecturer).outerjoin(User.student)
    found = db.session.scalars(query.where(~User.archived, or_(User.username == who, *addresses)))
    return [each for each in found if who in (each.username, mail_address(each).lower())]


def _letter(account: User, token: str, advice: Message, settings: Settings) -> Email:
    username = say("Your username is {username}.", username=account.username)
    messages = (say("Your Sidang account"), username, advice)
    subject, *said = (in_language(each, language_of(account, settings)) for each in messages)
    paragraphs = (
        f"{account.label},",
        *said,
        settings.base_url + page_paths.ACTIVATION.format(token),
        current_faculty().name,
    )
    return Email(mail_address(account), subject, "\n\n".join(paragraphs))
