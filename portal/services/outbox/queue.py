"""The notices' way through the mail. Senders share nothing but these rows.

A sender claims a letter's notices for a while. No other takes them meanwhile, and if it is killed they fall
due again. Only a kill between the server's yes and the record of it repeats a letter, under the same id.
"""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import ColumnElement, select, update

from portal.models.base import utc_now
from portal.models.database import any_row, db
from portal.models.notices import MailState, Notice
from portal.services.faculty import current_faculty
from portal.services.outbox.recipients import recipient_of
from portal.services.transaction import transaction

CLAIM = timedelta(minutes=10)  # far longer than all the time-outs of one letter
MOST_TRIES = 54  # about two days
_LONGEST_PAUSE = 60  # minutes
_STILL_NEWS = timedelta(hours=1)
_MOST_IN_A_LETTER = 50


def switch_mail(on: bool) -> None:
    """What happened while there was no mail server is not mailed when one comes."""
    if current_faculty().sends_mail == on:
        return
    with transaction():
        if on and not current_faculty().sends_mail:
            old = Notice.mail == "waiting", Notice.tries == 0, Notice.created_at < utc_now() - _STILL_NEWS
            db.session.execute(update(Notice).where(*old).values(mail="skipped"))
        current_faculty().sends_mail = on


def is_any_due() -> bool:
    """Takes no lock, so that an idle sender disturbs nobody."""
    return any_row(Notice, _due())


def claim_next() -> list[Notice]:
    """What goes into one letter: a password link alone, or else all the news that waits for one person.

    The caller holds the transaction.
    """
    first = db.session.scalar(select(Notice).where(_due()).order_by(Notice.due_at, Notice.id).limit(1))
    if first is None:
        return []
    notices = [first]
    if first.kind != "password":
        theirs = select(Notice).where(recipient_of(first).notices, _due() | (Notice.mail == "waiting"))
        notices = list(db.session.scalars(theirs.order_by(Notice.id).limit(_MOST_IN_A_LETTER)))
    for notice in notices:
        notice.mail, notice.due_at = "sending", utc_now() + CLAIM
    return notices


def settle(notices: Sequence[Notice], state: MailState, answer: str = "") -> None:
    """The caller holds the transaction. With `waiting`, each pause is twice the last."""
    for notice in notices:
        notice.mail, notice.answer = state, " ".join(answer.replace("\0", " ").split())[:300]
        if state == "waiting":
            notice.due_at = utc_now() + timedelta(minutes=min(2**notice.tries, _LONGEST_PAUSE))
            notice.tries += 1
            notice.mail = "waiting" if notice.tries < MOST_TRIES else "failed"


def put_off_all(answer: str) -> None:
    with transaction():
        settle(db.session.scalars(select(Notice).where(_due())).all(), "waiting", answer)


def _due() -> ColumnElement[bool]:
    return Notice.mail.in_(("waiting", "sending")) & (Notice.due_at <= utc_now())
