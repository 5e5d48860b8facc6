"""One-time password links, and setting a password. Only a link's hash is stored."""

import hashlib
import hmac
import secrets
from base64 import urlsafe_b64encode
from collections.abc import Iterable
from datetime import timedelta

from sqlalchemy import delete, select, update

from portal.messages import say
from portal.models.accounts import ActivationLink, User, new_session_key
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.notices import Notice
from portal.services.accounts.sign_in import confirm_password, hash_new_password
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction
from portal.settings import LINK_DAYS


def make_password_link(account: User | None, *, requested: bool = False, seed: bytes = b"") -> str:
    """Makes a link in place of the account's last of that sort, and returns its token.

    With no account it sets up the portal. With a secret `seed` the token can be worked out again, until the
    link is used. The caller checks access and holds the transaction.
    """
    db.session.flush()
    token = _derive_token(seed, account) if seed and account else secrets.token_urlsafe(24)
    db.session.execute(
        delete(ActivationLink).where(ActivationLink.user == account, ActivationLink.requested == requested)
    )
    expires_at = utc_now() + timedelta(days=1 if requested else LINK_DAYS)
    db.session.add(
        ActivationLink(token_hash=_hash(token), user=account, requested=requested, expires_at=expires_at)
    )
    return token


def read_seeded_tokens(accounts: Iterable[User], seed: bytes) -> dict[User, str]:
    """Reads the tokens of those accounts' links that were made from this seed, and still work."""
    working = set(
        db.session.scalars(select(ActivationLink.token_hash).where(ActivationLink.expires_at > utc_now()))
    )
    return {each: token for each in accounts if _hash(token := _derive_token(seed, each)) in working}


def _derive_token(seed: bytes, account: User) -> str:
    """The session key changes with the password, so a link that was used is never made again."""
    digest = hmac.digest(seed, f"{account.id} {account.session_key}".encode(), "sha256")
    return urlsafe_b64encode(digest[:24]).decode()


def load_link(token: str) -> ActivationLink:
    """Loads the link with this token, or refuses one that is used, expired or of a closed account."""
    link = db.session.scalar(select(ActivationLink).where(ActivationLink.token_hash == _hash(token)))
    if link is None or link.expires_at < utc_now() or (link.user and link.user.archived):
        raise RefusedError(say("This link has been used or has expired. Ask the office for a new one."))
    return link


def activate_account(token: str, password: str) -> User:
    """Sets a password through a link, which ends the account's visits, links and campus connection."""
    account = load_link(token).user
    if account is None:
        raise RefusedError(say("This link is for setting up the portal."))
    password_hash = hash_new_password(password, account.username, account.label)
    with transaction():
        load_link(token)  # it may have been used meanwhile
        account.campus_identity = None  # whoever took the account may have connected their own
        _set_password(account, password_hash)
        audit(account, "account.activate", account)
    return account


def change_password(user: User, current: str, password: str) -> None:
    confirm_password(user, current)
    password_hash = hash_new_password(password, user.username, user.label)
    with transaction():
        _set_password(user, password_hash)
        audit(user, "account.password", user)


def drop_links(account: User) -> None:
    db.session.execute(delete(ActivationLink).where(ActivationLink.user_id == account.id))
    withdraw_link_email(account)


def drop_link(token: str) -> None:
    db.session.execute(delete(ActivationLink).where(ActivationLink.token_hash == _hash(token)))


def withdraw_link_email(account: User) -> None:
    """Cancels an unsent password email, whose new link would void a slip given meanwhile."""
    unsent = Notice.kind == "password", Notice.mail.not_in(("sending", "sent"))
    db.session.execute(update(Notice).where(Notice.user_id == account.id, *unsent).values(mail="skipped"))


def _set_password(account: User, password_hash: str) -> None:
    account.password_hash, account.session_key = password_hash, new_session_key()
    drop_links(account)


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
