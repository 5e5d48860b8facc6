"""Mails the notices that are due. Any number of threads or processes may do so at once."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from portal.models.notices import MailState, Notice
from portal.services.accounts.directory import mail_address
from portal.services.accounts.links import drop_link, new_link
from portal.services.accounts.mailing import password_letter
from portal.services.faculty import current_faculty
from portal.services.mail import (
    LetterRefusedError,
    MailError,
    Send,
    ServerUnusableError,
    is_address,
    mail_connection,
)
from portal.services.outbox.composing import news_letter
from portal.services.outbox.queue import claim_next, is_any_due, put_off_all, settle, switch_mail
from portal.services.outbox.recipients import Recipient, recipient_of
from portal.services.transaction import transaction
from portal.settings import Settings

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Parcel:
    notices: list[Notice]
    to: Recipient
    token: str = ""  # of a password link. It is made for this try, and only its hash is stored.


def send_notices(settings: Settings, should_stop: Callable[[], bool] = lambda: False) -> None:
    on = settings.can_mail and not current_faculty().is_demo
    switch_mail(on)
    if not (on and settings.mail and is_any_due()):
        return
    taken, parcel = 0, None
    try:
        with mail_connection(settings.mail) as send:
            while not should_stop() and is_any_due():
                if parcel := _claim():
                    taken += _deliver(parcel, send, settings)
    except ServerUnusableError as error:
        if not taken:  # else it may only limit the letters of one connection
            put_off_all(str(error))
        if parcel:  # last, so that a letter on which the server chokes goes to the back
            _record(parcel, "waiting", str(error))


def _claim() -> _Parcel | None:
    with transaction():
        if not (notices := claim_next()):
            return None
        to, is_link = recipient_of(notices[0]), notices[0].kind == "password"
        if to.account and to.account.archived:
            settle(notices, "skipped")
        elif not is_address(mail_address(to.account) if is_link and to.account else to.address):
            settle(notices, "no_address")
        else:
            return _Parcel(notices, to, new_link(to.account) if is_link and to.account else "")
    return None


def _deliver(parcel: _Parcel, send: Send, settings: Settings) -> bool:
    account = parcel.to.account
    try:
        if account and parcel.token:
            send(password_letter(account, parcel.token, settings))
        else:
            send(news_letter(parcel.notices, parcel.to, settings))
    except ServerUnusableError:
        raise
    except MailError as error:
        _record(parcel, "refused" if isinstance(error, LetterRefusedError) else "waiting", str(error))
        return False
    except Exception as error:  # one letter that cannot be written must not hold up the rest
        _log.exception("A letter could not be written")
        _record(parcel, "failed", type(error).__name__)
        return False
    _record(parcel, "sent")
    return True


def _record(parcel: _Parcel, state: MailState, answer: str = "") -> None:
    with transaction():
        settle(parcel.notices, state, answer)
        if parcel.token and state != "sent":
            drop_link(parcel.token)
