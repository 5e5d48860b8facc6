"""A visit lasts from a sign-in on one browser to its end. The signed cookie holds it."""

import secrets
from dataclasses import dataclass, field
from datetime import timedelta
from time import time

from sqlalchemy import delete, exists, select

from portal.models.accounts import User, new_session_key
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.sign_ins import SignOut
from portal.services.audit import audit
from portal.services.transaction import transaction

# Staff share computers and see everyone's records. The others come on their own phones.
_IDLE_AND_LONGEST_OF_STAFF = timedelta(hours=4), timedelta(hours=24)
_IDLE, _LONGEST = timedelta(days=7), timedelta(days=30)


@dataclass(frozen=True)
class Visit:
    began: int  # in Unix time
    seen: int
    id: str = field(default_factory=lambda: secrets.token_hex(16))


def user_of_visit(session_key: str, visit: Visit) -> User | None:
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
