"""Signing in by password, and what a user chooses for themselves."""

import hashlib
import logging
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from sqlalchemy import select
from werkzeug.security import check_password_hash, generate_password_hash

from portal.engine.message import say
from portal.models.accounts import User, new_session_key
from portal.models.database import db
from portal.services.accounts.passwords import refuse_weak
from portal.services.errors import RefusedError
from portal.services.throttle import Limit, refuse_if_spent, spend
from portal.services.transaction import transaction

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Origin:
    """Where a try comes from."""

    network: str = ""
    browser: str = ""
    signed_in_before: Collection[str] = ()  # on that browser, by `mark_of`


_NOWHERE = Origin()


def mark_of(user: User) -> str:
    """It changes with their password, so a browser that knew only an old one is a stranger again."""
    return hashlib.sha256(user.session_key.encode()).hexdigest()[:16]


def user_named(username: str) -> User | None:
    return db.session.scalar(select(User).where(User.username == username.strip().lower()))


def sign_in(username: str, password: str, origin: Origin = _NOWHERE) -> User:
    user = user_named(username)
    stored = user.password_hash if user and not user.archived else None
    from_network = Limit(("sign-in from", origin.network), most=100, minutes=15)
    limits = _limits(username.strip().lower(), user, origin, wary=from_network.spent_until() is not None)
    refuse_if_spent(*limits)
    # Hash for an unknown name too, so that the time taken does not tell which names exist.
    if check_password_hash(stored or _decoy_hash(), password) and user and stored:
        refuse_if_spent(*limits)  # guesses sent together may have failed meanwhile
        _log.info("Account %s signed in by password from %s", user.id, origin.network)
        return user
    _log.warning("A sign-in to account %s failed from %s", user.id if user else "none", origin.network)
    spend(*limits, also_counted=(from_network,))
    raise RefusedError(say("The username or the password is wrong."), field="password")


def hash_new_password(password: str, *own_names: str) -> str:
    refuse_weak(password, *own_names)
    return generate_password_hash(password)


def choose_language(user: User, language: str) -> None:
    with transaction():
        user.language = language


def _limits(name: str, user: User | None, origin: Origin, *, wary: bool) -> list[Limit]:
    """A network is never shut out, since a whole campus may be one. It only gets fewer tries at each name.

    The owner's browser is counted apart, so that nobody else can lock them out of it.
    """
    if user and mark_of(user) in origin.signed_in_before:
        return [Limit(("sign-in on browser", name, origin.browser), most=10, minutes=15)]
    return [
        Limit(("sign-in on network", name, origin.network), most=3 if wary else 10, minutes=15),
        Limit(("sign-in", name), most=50, minutes=60),
    ]


@cache
def _decoy_hash() -> str:
    return generate_password_hash(new_session_key())
