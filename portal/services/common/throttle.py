"""Limits how often something may be tried. The counts are rows, so all processes share them."""

import hmac
from dataclasses import dataclass
from datetime import datetime, timedelta

from flask import current_app
from sqlalchemy import delete, select

from portal.messages import say
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.sign_ins import Attempt
from portal.services.common.errors import TooOftenError
from portal.services.common.transaction import transaction


@dataclass(frozen=True)
class RateLimit:
    subject: tuple[object, ...]  # what is counted, and of whom
    most: int
    minutes: int

    @property
    def counter(self) -> str:
        key: str = current_app.config["SECRET_KEY"]
        return hmac.new(key.encode(), ascii(self.subject).encode(), "sha256").hexdigest()

    def spent_until(self) -> datetime | None:
        live = select(Attempt.expires_at).where(
            Attempt.counter == self.counter, Attempt.expires_at > utc_now()
        )
        return db.session.scalar(live.order_by(Attempt.expires_at.desc()).offset(self.most - 1).limit(1))


def refuse_if_spent(*limits: RateLimit) -> None:
    """Refuses if a limit is used up. It only reads: a refused try is not counted, so waiting always helps."""
    if ends := [end for limit in limits if (end := limit.spent_until())]:
        minutes = (max(ends) - utc_now()) // timedelta(minutes=1) + 1
        raise TooOftenError(say("Too many attempts. Try again in {minutes} min.", minutes=minutes))


def spend_attempt(*limits: RateLimit, also_counted: tuple[RateLimit, ...] = ()) -> None:
    """Counts one try, or refuses it. Inside another transaction it counts only if that one is committed."""
    refuse_if_spent(*limits)  # a flood must not queue for the writers' lock
    with transaction():
        refuse_if_spent(*limits)
        now = utc_now()
        db.session.execute(delete(Attempt).where(Attempt.expires_at <= now))
        db.session.add_all(
            Attempt(counter=each.counter, expires_at=now + timedelta(minutes=each.minutes))
            for each in (*limits, *also_counted)
        )
