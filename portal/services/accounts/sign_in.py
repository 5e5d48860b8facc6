"""Signing in by password, the visit that follows, and what a user chooses for themselves."""

import hashlib
import logging
import re
import secrets
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from time import time

from sqlalchemy import delete, exists, select
from werkzeug.security import check_password_hash, generate_password_hash

from portal.messages import say
from portal.models.accounts import User, new_session_key
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.sign_ins import SignOut
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty
from portal.services.common.throttle import RateLimit, refuse_if_spent, spend_attempt
from portal.services.common.transaction import transaction
from portal.settings import MIN_PASSWORD_LENGTH

_LOCAL_WORDS = (
    *("sidang", "skripsi", "mahasiswa", "dosen", "kampus", "fakultas", "universitas"),
    *("katasandi", "sandi", "rahasia", "bismillah", "indonesia"),
)
_LEAST_GUESSES = 10**6
_LONGEST_JUDGED = 40  # judging slows down steeply with length
_log = logging.getLogger(__name__)

# Staff share computers and see everyone's records. The others come on their own phones.
_IDLE_AND_LONGEST_OF_STAFF = timedelta(hours=4), timedelta(hours=24)
_IDLE, _LONGEST = timedelta(days=7), timedelta(days=30)


def _refuse_weak(password: str, *own_names: str) -> None:
    from zxcvbn import zxcvbn  # its word lists are large, and most processes never need them

    if len(password) < MIN_PASSWORD_LENGTH:
        message = say("A password needs at least {count} characters.", count=MIN_PASSWORD_LENGTH)
        raise RefusedError(message, field="password")
    names = (*own_names, current_faculty().name)
    words = [*own_names, *re.findall(r"\w{3,}", " ".join(names)), *_LOCAL_WORDS]
    if zxcvbn(password[:_LONGEST_JUDGED], words)["guesses"] < _LEAST_GUESSES:
        message = say("This password is too easy to guess. Try three or four unrelated words.")
        raise RefusedError(message, field="password")


def confirm_password(user: User, current: str) -> None:
    """Refuses a wrong current password. Tries are limited, as a browser may have been left signed in."""
    limit = RateLimit(("current password", user.id), most=10, minutes=15)
    refuse_if_spent(limit)
    if not check_password_hash(user.password_hash or "", current):
        spend_attempt(limit)
        raise RefusedError(say("That is not your current password."), field="current")


@dataclass(frozen=True)
class SignInOrigin:
    """The network and browser that a sign-in comes from."""

    network: str = ""
    browser: str = ""
    signed_in_before: Collection[str] = ()  # on that browser, by `make_browser_mark`


_NOWHERE = SignInOrigin()


def make_browser_mark(user: User) -> str:
    """Makes the mark of a browser that the user has signed in on. A new password voids the old marks."""
    return hashlib.sha256(user.session_key.encode()).hexdigest()[:16]


def find_user(username: str) -> User | None:
    return db.session.scalar(select(User).where(User.username == username.strip().lower()))


def sign_in(username: str, password: str, origin: SignInOrigin = _NOWHERE) -> User:
    """Returns the open account with this username and password, or counts the failure and refuses."""
    user = find_user(username)
    stored = user.password_hash if user and not user.archived else None
    from_network = RateLimit(("sign-in from", origin.network), most=100, minutes=15)
    limits = _choose_limits(
        username.strip().lower(), user, origin, wary=from_network.spent_until() is not None
    )
    refuse_if_spent(*limits)
    # Hash for an unknown name too, so that the time taken does not tell which names exist.
    if check_password_hash(stored or _make_decoy_hash(), password) and user and stored:
        refuse_if_spent(*limits)  # guesses sent together may have failed meanwhile
        _log.info("Account %s signed in by password from %s", user.id, origin.network)
        return user
    _log.warning("A sign-in to account %s failed from %s", user.id if user else "none", origin.network)
    spend_attempt(*limits, also_counted=(from_network,))
    raise RefusedError(say("The username or the password is wrong."), field="password")


def hash_new_password(password: str, *own_names: str) -> str:
    _refuse_weak(password, *own_names)
    return generate_password_hash(password)


def choose_language(user: User, language: str) -> None:
    with transaction():
        user.language = language


def _choose_limits(name: str, user: User | None, origin: SignInOrigin, *, wary: bool) -> list[RateLimit]:
    """Chooses the limits on a sign-in. The owner's browser counts apart, so nobody can lock them out of it.

    A network is never shut out, since a whole campus may be one. It only gets fewer tries at each name.
    """
    if user and make_browser_mark(user) in origin.signed_in_before:
        return [RateLimit(("sign-in on browser", name, origin.browser), most=10, minutes=15)]
    return [
        RateLimit(("sign-in on network", name, origin.network), most=3 if wary else 10, minutes=15),
        RateLimit(("sign-in", name), most=50, minutes=60),
    ]


@cache
def _make_decoy_hash() -> str:
    return generate_password_hash(new_session_key())


@dataclass(frozen=True)
class Visit:
    """One browser's stay, from signing in until it signs out or expires."""

    began: int  # in Unix time
    seen: int
    id: str = field(default_factory=lambda: secrets.token_hex(16))


def find_visitor(session_key: str, visit: Visit) -> User | None:
    """Finds the user of a visit. None if it was ended or has expired, or the account is closed."""
    ended = exists().where(SignOut.visit == visit.id)
    user = db.session.scalar(select(User).where(User.session_key == session_key, ~User.archived, ~ended))
    idle, longest = _IDLE_AND_LONGEST_OF_STAFF if user and user.roles else (_IDLE, _LONGEST)
    is_over = time() > min(visit.seen + idle.total_seconds(), visit.began + longest.total_seconds())
    return None if is_over else user


def end_visit(visit: Visit) -> None:
    with transaction():
        db.session.execute(delete(SignOut).where(SignOut.expires_at < utc_now()))
        db.session.add(SignOut(visit=visit.id, expires_at=utc_now() + _LONGEST))


def end_all_visits(user: User) -> None:
    with transaction():
        user.session_key = new_session_key()
        audit(user, "account.sign_out", user)
