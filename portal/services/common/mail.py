"""Hands emails to the faculty's mail server. It knows nothing of what they are about."""

import logging
import re
import smtplib
import ssl
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import formatdate, parseaddr
from functools import partial
from secrets import token_hex

from portal.settings import MailServer

_log = logging.getLogger(__name__)
_PATIENCE = 20  # seconds
_NOT_SIGNED_IN, _CLOSING, _OVER_QUOTA = 530, 421, "5.4.5"


@dataclass(frozen=True)
class Email:
    to: str
    subject: str  # never users' text
    text: str
    key: str = field(default_factory=lambda: token_hex(16))  # mailboxes know a repeated email by it
    pdfs: Mapping[str, bytes] = field(default_factory=dict)  # attached, by file name


class MailError(Exception):
    """The server did not take this email, but may later. The text is its answer."""


class EmailRefusedError(MailError):
    """The server refused this email for good, as when there is no such mailbox."""


class ServerUnusableError(MailError):
    """The server cannot be used just now, so no other email would fare better."""


Send = Callable[[Email], None]


def is_address(text: str) -> bool:
    """Whether the text is one plain address, which cannot smuggle in a second one or another header."""
    atom = r"[\w+'-]+"
    return len(text) < 255 and bool(re.fullmatch(rf"{atom}(\.{atom})*@[\w-]+(\.[\w-]+)+", text, re.ASCII))


@contextmanager
def connecting_to_mail(server: MailServer) -> Iterator[Send]:
    """Connects to the server, and yields a function that sends an email. Both raise `MailError`."""
    try:
        connection = _connect(server)
    except (OSError, UnicodeError) as error:
        _log.warning("Cannot use the mail server %s: %s", server.host, error)
        raise ServerUnusableError(_parse_answer(error)[1]) from error
    with closing(connection):
        yield partial(_send, connection, server.sender)
        with suppress(OSError):
            connection.quit()


def _connect(server: MailServer) -> smtplib.SMTP:
    connection = (
        smtplib.SMTP_SSL(server.host, server.port, timeout=_PATIENCE, context=ssl.create_default_context())
        if server.security == "tls"
        else smtplib.SMTP(server.host, server.port, timeout=_PATIENCE)
    )
    try:
        if server.security == "starttls":
            connection.starttls(context=ssl.create_default_context())
        if server.user:
            connection.login(server.user, server.password)
    except BaseException:
        connection.close()
        raise
    return connection


def _send(connection: smtplib.SMTP, sender: str, email: Email) -> None:
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = sender, email.to, email.subject
    message["Date"], message["Auto-Submitted"] = formatdate(), "auto-generated"
    message["Message-ID"] = f"<{email.key}@{parseaddr(sender)[1].rpartition('@')[2]}>"
    message.set_content(email.text, cte="quoted-printable")
    for name, content in email.pdfs.items():
        message.add_attachment(content, "application", "pdf", filename=name)
    try:
        connection.send_message(message)
    except OSError as error:
        _log.warning("The mail server did not take an email to %s: %s", email.to, error)
        code, answer = _parse_answer(error)
        about_email = isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError)
        if not about_email or code in (_NOT_SIGNED_IN, _CLOSING) or _OVER_QUOTA in answer:
            raise ServerUnusableError(answer) from error
        raise (EmailRefusedError if code >= 500 else MailError)(answer) from error


def _parse_answer(error: Exception) -> tuple[int, str]:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if not isinstance(error, smtplib.SMTPResponseException):
        return 0, str(error)
    text = error.smtp_error
    return (
        error.smtp_code,
        f"{error.smtp_code} {text if isinstance(text, str) else text.decode(errors='replace')}",
    )
