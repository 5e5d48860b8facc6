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
from portal.services.accounts import directory
from portal.services.accounts.directory import DirectoryEntry, PersonKind
from portal.services.accounts.links import (
    drop_link,
    make_password_link,
    read_seeded_tokens,
    withdraw_link_email,
)
from portal.services.accounts.sign_in import find_user
from portal.services.common.access import is_administrator
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import current_faculty
from portal.services.common.languages import format_message, get_language
from portal.services.common.mail import Email, MailError, connecting_to_mail, is_address
from portal.services.common.notices import notify
from portal.services.common.throttle import RateLimit, spend_attempt
from portal.services.common.transaction import transaction
from portal.settings import LINK_DAYS, Settings


@dataclass(frozen=True)
class AccountInvitation:
    name: str
    username: str
    token: str


def invite_person(user: User, kind: PersonKind, person_id: int, seed: bytes = b"") -> AccountInvitation:
    """Makes a link for a first or a forgotten password, and the person's account if they have none."""
    with transaction():
        entry = directory.load_entry(user, kind, person_id)
        require(entry.may_invite)
        return _invite(user, open_account(entry), seed)


def invite_people(
    user: User, kind: PersonKind, ids: Sequence[int] | None = None, seed: bytes = b""
) -> list[AccountInvitation]:
    """Invites those with these ids, or else everyone of that kind who has no password yet."""
    with transaction():
        chosen = [
            each
            for each in directory.list_entries(user, kind, ids)
            if ids is not None or each.state != "active"
        ]
        return [_invite(user, open_account(each), seed) for each in chosen if each.may_invite]


def list_invitations(user: User, kind: PersonKind, seed: bytes) -> list[AccountInvitation]:
    """Lists again the invitations that were made from this seed, as far as their links still work."""
    accounts = [
        each.account for each in directory.list_entries(user, kind) if each.account and each.may_invite
    ]
    tokens = read_seeded_tokens(accounts, seed)
    return [AccountInvitation(account.label, account.username, token) for account, token in tokens.items()]


def open_accounts(user: User, kind: PersonKind, ids: Sequence[int]) -> int:
    """Makes accounts with no password or link, for campus sign-in. Returns how many are new."""
    with transaction():
        without = [
            each for each in directory.list_entries(user, kind, ids) if each.may_invite and not each.account
        ]
        for entry in without:
            audit(user, "account.add", open_account(entry))
    return len(without)


def add_staff(user: User, username: str, name: str, role: Role, seed: bytes = b"") -> AccountInvitation:
    """Makes an account with a role and no lecturer or student behind it, and its first password link."""
    require(is_administrator(user))
    with transaction():
        account = make_account(username, name, role)
        audit(user, "account.add", account)
        return _invite(user, account, seed)


def make_account(username: str, name: str, role: Role) -> User:
    if find_user(username):
        raise RefusedError(say("Somebody already has this username."), field="username")
    account = User(username=username.strip().lower(), name=name, roles=[UserRole(role=role)])
    db.session.add(account)
    return account


def open_account(entry: DirectoryEntry) -> User:
    """Returns the person's account, made if need be. The caller checks access and holds the transaction."""
    if entry.account:
        return entry.account
    wanted = entry.code.strip().lower()
    candidates = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
    account = User(username=next(name for name in candidates if not find_user(name)))
    setattr(account, "lecturer" if isinstance(entry.person, Lecturer) else "student", entry.person)
    db.session.add(account)
    return account


def _invite(user: User, account: User, seed: bytes) -> AccountInvitation:
    token = make_password_link(account, seed=seed)
    withdraw_link_email(account)
    audit(user, "account.invite", account)
    return AccountInvitation(account.label, account.username, token)


@dataclass(frozen=True)
class MailedLinks:
    queued: int
    without_address: int


def mail_links(
    user: User, settings: Settings, kind: PersonKind, ids: Sequence[int] | None = None
) -> MailedLinks:
    """Queues password links for these ids, or else for all with neither a password nor a working link.

    The outbox holds only the wish: the link is made when its email leaves.
    """
    with transaction():
        people = [each for each in directory.list_entries(user, kind, ids) if each.may_invite]
        if not settings.can_mail:
            raise RefusedError(say("No mail server is set up, so links go out on printed slips."))
        on_its_way = Notice.kind == "password", Notice.mail.in_(("waiting", "sending"))
        queued = set(db.session.scalars(select(Notice.user_id).where(*on_its_way)))
        people = [each for each in people if ids is not None or each.state == "none"]
        people = [each for each in people if not (each.account and each.account.id in queued)]
        reachable = [each for each in people if is_address(each.email)]
        for account in map(open_account, reachable):
            audit(user, "account.invite", account)
            withdraw_link_email(account)
            notify(account, say("A link to choose a password"), kind="password")
    return MailedLinks(len(reachable), len(people) - len(reachable))


def build_password_email(account: User, token: str, settings: Settings) -> Email:
    advice = say("Open this link within {days} days to choose your password. It works once.", days=LINK_DAYS)
    return _build_email(account, token, advice, settings)


def throttle_reset(who: str, network: str) -> None:
    """Counts a reset request, or refuses it. It goes by what was typed, so a refusal reveals no account."""
    spend_attempt(
        RateLimit(("reset", who.strip().lower(), network), most=5, minutes=15),
        RateLimit(("reset from", network), most=300, minutes=15),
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
    accounts = find_accounts(who.strip().lower()) if settings.can_mail else []
    for account in (each for each in accounts if is_address(directory.get_mail_address(each))):
        assert settings.mail is not None
        asked = ActivationLink.user_id == account.id, ActivationLink.requested
        with transaction():
            if any_row(ActivationLink, *asked, ActivationLink.expires_at > utc_now()):
                continue
            token = make_password_link(account, requested=True)
        try:
            with connecting_to_mail(settings.mail) as send:
                send(_build_email(account, token, advice, settings))
        except MailError:  # the sender has logged why
            with transaction():
                drop_link(token)  # so that it can be asked for again


def find_accounts(who: str) -> list[User]:
    """Finds the open accounts with this username or address, which is given in lower case."""
    addresses = (func.lower(model.email) == who for model in (User, Lecturer, Student))
    query = select(User).outerjoin(User.lecturer).outerjoin(User.student)
    found = db.session.scalars(query.where(~User.archived, or_(User.username == who, *addresses)))
    return [each for each in found if who in (each.username, directory.get_mail_address(each).lower())]


def _build_email(account: User, token: str, advice: Message, settings: Settings) -> Email:
    username = say("Your username is {username}.", username=account.username)
    messages = (say("Your Sidang account"), username, advice)
    subject, *said = (format_message(each, get_language(account, settings)) for each in messages)
    paragraphs = (
        f"{account.label},",
        *said,
        settings.base_url + page_paths.ACTIVATION.format(token),
        current_faculty().name,
    )
    return Email(directory.get_mail_address(account), subject, "\n\n".join(paragraphs))
