"""The outbox: mails the notices that are due, and shows the office what has not gone out.

A sender claims an email's notices for a while. No other takes them meanwhile, and if it is killed they fall
due again. Only a kill between the server's yes and the record of it repeats an email, under the same id.
"""

import hashlib
import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal, get_args

from sqlalchemy import ColumnElement, exists, func, select, update
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import joinedload

from portal import page_paths
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.base import utc_now
from portal.models.database import any_row, db
from portal.models.faculty import Lecturer, Student
from portal.models.notices import MailState, Notice
from portal.models.reminders import ExamReminder
from portal.models.versions import Placement
from portal.services.accounts.directory import can_sign_in, get_mail_address, get_news_address
from portal.services.accounts.invitations import build_password_email
from portal.services.accounts.links import drop_link, make_password_link
from portal.services.bookings.agenda import is_attended_by
from portal.services.common.access import is_staff, managed_notices
from portal.services.common.audit import audit
from portal.services.common.dates import datetime_to_minute
from portal.services.common.errors import require
from portal.services.common.faculty import current_faculty, today
from portal.services.common.languages import format_message, get_language
from portal.services.common.mail import (
    Email,
    EmailRefusedError,
    MailError,
    Send,
    ServerUnusableError,
    connecting_to_mail,
    is_address,
)
from portal.services.common.notices import is_addressed_to, notify
from portal.services.common.paging import Page, paginate_tickable
from portal.services.common.transaction import transaction
from portal.services.exams import published
from portal.services.outputs.papers.printing import print_letters
from portal.services.outputs.restating import Statement, describe_reminder, restate_notice
from portal.settings import Settings

CLAIM = timedelta(minutes=10)  # far longer than all the time-outs of one email
MOST_TRIES = 54  # about two days
_LONGEST_PAUSE = 60  # minutes
_STILL_NEWS = timedelta(hours=1)
_MOST_IN_AN_EMAIL = 50
_log = logging.getLogger(__name__)
Tray = Literal["unsent", "waiting", "unaddressed"]
_UNADDRESSED_SHOWN = timedelta(days=14)  # where few students give an address, they would pile up
_OPEN = Notice.mail.in_(("refused", "failed", "waiting", "no_address"))  # not what a sender holds
_STUCK = Notice.tries >= 3


@dataclass(frozen=True)
class Recipient:
    person: User | Lecturer | Student
    account: User | None

    @property
    def address(self) -> str:
        return get_news_address(self.person, self.account)

    @property
    def ids(self) -> tuple[int | None, int | None]:
        """The person's ids as a lecturer and as a student."""
        if self.account:
            return self.account.lecturer_id, self.account.student_id
        return (self.person.id, None) if isinstance(self.person, Lecturer) else (None, self.person.id)

    @property
    def notices(self) -> ColumnElement[bool]:
        return is_addressed_to(self.account or self.person)


@dataclass(frozen=True)
class _Parcel:
    notices: list[Notice]
    to: Recipient
    token: str = ""  # of a password link. It is made for this try, and only its hash is stored.
    statements: Sequence[Statement] = ()

    @property
    def reminds(self) -> bool:
        return any(each.kind == "reminder" for each in self.notices)


def _read_recipient(notice: Notice) -> Recipient:
    person = notice.person
    if isinstance(person, User):
        return Recipient(person, person)
    key = User.lecturer_id if isinstance(person, Lecturer) else User.student_id
    return Recipient(person, db.session.scalar(select(User).where(key == person.id)))


def _switch_mail(on: bool) -> None:
    """Records whether mail is on. What happened while there was no server is not mailed when one comes."""
    if current_faculty().sends_mail == on:
        return
    with transaction():
        if on and not current_faculty().sends_mail:
            old = Notice.mail == "waiting", Notice.tries == 0, Notice.created_at < utc_now() - _STILL_NEWS
            db.session.execute(update(Notice).where(*old).values(mail="skipped"))
        current_faculty().sends_mail = on


def _is_any_due() -> bool:
    """Whether any notice is due. It takes no lock, so that an idle sender disturbs nobody."""
    return any_row(Notice, _is_due())


def _claim_notices() -> list[Notice]:
    """Claims one email's notices: a password link alone, or else all the news that waits for one person.

    The caller holds the transaction.
    """
    first = db.session.scalar(select(Notice).where(_is_due()).order_by(Notice.due_at, Notice.id).limit(1))
    if first is None:
        return []
    notices = [first]
    if first.kind != "password":
        theirs = select(Notice).where(_read_recipient(first).notices, _is_due() | (Notice.mail == "waiting"))
        notices = list(db.session.scalars(theirs.order_by(Notice.id).limit(_MOST_IN_AN_EMAIL)))
    for notice in notices:
        notice.mail, notice.due_at = "sending", utc_now() + CLAIM
    return notices


def _settle(notices: Sequence[Notice], state: MailState, answer: str = "") -> None:
    """Sets the notices' mail state, in the caller's transaction. `waiting` doubles the pause each time."""
    for notice in notices:
        notice.mail, notice.answer = state, " ".join(answer.replace("\0", " ").split())[:300]
        if state == "waiting":
            notice.due_at = utc_now() + timedelta(minutes=min(2**notice.tries, _LONGEST_PAUSE))
            notice.tries += 1
            notice.mail = "waiting" if notice.tries < MOST_TRIES else "failed"


def _put_off_all(answer: str) -> None:
    with transaction():
        _settle(db.session.scalars(select(Notice).where(_is_due())).all(), "waiting", answer)


def _is_due() -> ColumnElement[bool]:
    return Notice.mail.in_(("waiting", "sending")) & (Notice.due_at <= utc_now())


def _build_news_email(parcel: _Parcel, settings: Settings) -> Email:
    to, language = parcel.to, get_language(parcel.to.account, settings)
    letters = [] if can_sign_in(to.account) else [x for each in parcel.statements for x in each.letters]
    paragraphs = [
        "\n".join(format_message(line, language) for line in lines)
        for lines in _build_paragraphs(parcel, bool(letters), settings.base_url)
    ]
    text = "\n\n".join(filter(None, paragraphs))
    key = hashlib.sha256(f"{[each.id for each in parcel.notices]} {text}".encode()).hexdigest()
    address = settings.base_url + page_paths.VERIFICATION
    files = (print_letters([each], each.number, address.format) for each in dict.fromkeys(letters))
    pdfs = {each.file_name: each.content for each in files}
    return Email(to.address, format_message(_describe_subject(parcel), language), text, key[:32], pdfs)


def _describe_subject(parcel: _Parcel) -> Message:
    if parcel.reminds:
        return say("Sidang: reminder of an exam")
    if len(parcel.statements) > 1:
        return say("Sidang: {count} notices for you", count=len(parcel.statements))
    return say("Sidang: a notice for you")


def _build_paragraphs(parcel: _Parcel, attaches: bool, base_url: str) -> Iterator[Sequence[Message | str]]:
    to = parcel.to
    is_outsider = to.account is None and isinstance(to.person, Lecturer) and to.person.outside
    yield [say("Dear {name},", name=to.person.label)]
    for each in parcel.statements:
        has_link = each.link and not is_outsider and not (attaches and each.letters)
        yield [each.message, base_url + each.link] if has_link else [each.message]
    yield [say("The letters are attached to this email.")] if attaches else []
    # A notice that points to the agenda is of little use to somebody who is not signed in, or cannot be.
    if any(each.link == page_paths.AGENDA for each in parcel.statements) or (parcel.reminds and is_outsider):
        exams = published.list_exams_between(today(), date.max, is_attended_by(*to.ids))
        yield [say("Your exams, as they stand now:")] if exams else []
        for exam in exams:
            yield [
                published.describe_exam(exam),
                *published.describe_time_and_place(exam),
                *published.describe_title_and_panel(exam),
            ]
    yield [current_faculty().name]


def send_notices(settings: Settings, should_stop: Callable[[], bool] = lambda: False) -> None:
    """Mails the due notices over one connection, until none is left or `should_stop` says so."""
    on = settings.can_mail and not current_faculty().is_demo
    _switch_mail(on)
    if not (on and settings.mail and _is_any_due()):
        return
    taken, parcel = 0, None
    try:
        with connecting_to_mail(settings.mail) as send:
            while not should_stop() and _is_any_due():
                if parcel := _claim_parcel():
                    taken += _deliver(parcel, send, settings)
    except ServerUnusableError as error:
        if not taken:  # else it may only limit the emails of one connection
            _put_off_all(str(error))
        if parcel:  # last, so that an email on which the server chokes goes to the back
            _record_delivery(parcel, "waiting", str(error))


def _claim_parcel() -> _Parcel | None:
    with transaction():
        if not (notices := _claim_notices()):
            return None
        to, is_link = _read_recipient(notices[0]), notices[0].kind == "password"
        if to.account and to.account.archived:
            _settle(notices, "skipped")
        elif not is_address(get_mail_address(to.account) if is_link and to.account else to.address):
            _settle(notices, "no_address")
        elif is_link and to.account:
            return _Parcel(notices, to, make_password_link(to.account))
        else:
            return _restate(notices, to)
    return None


def _deliver(parcel: _Parcel, send: Send, settings: Settings) -> bool:
    """Sends one email and records how that went. Returns whether the server took it."""
    account = parcel.to.account
    try:
        if account and parcel.token:
            send(build_password_email(account, parcel.token, settings))
        else:
            send(_build_news_email(parcel, settings))
    except ServerUnusableError:
        raise
    except MailError as error:
        _record_delivery(parcel, "refused" if isinstance(error, EmailRefusedError) else "waiting", str(error))
        return False
    except Exception as error:  # one email that cannot be written must not hold up the rest
        _log.exception("An email could not be written")
        _record_delivery(parcel, "failed", type(error).__name__)
        return False
    _record_delivery(parcel, "sent")
    return True


def _record_delivery(parcel: _Parcel, state: MailState, answer: str = "") -> None:
    with transaction():
        _settle(parcel.notices, state, answer)
        if parcel.token and state != "sent":
            drop_link(parcel.token)


def remind_of_exams(now: datetime) -> None:
    """Reminds attendees on an exam's eve, and again if it moves to another day. `now` is the faculty's."""
    if not _list_unreminded(now):
        return
    with transaction():
        for exam in _list_unreminded(now):
            db.session.add(ExamReminder(defense_id=exam.activity_id, day=exam.day))
            for person, seat in published.list_attendees(exam):
                notify(
                    person,
                    describe_reminder(exam, seat),
                    page_paths.EXAM.format(exam.activity_id),
                    "reminder",
                )


def _list_unreminded(now: datetime) -> Sequence[Placement]:
    """Lists exams to remind of: tomorrow's, and today's yet to begin, as the server may have been off."""
    day = now.date()
    reminded = exists().where(
        ExamReminder.defense_id == Placement.activity_id, ExamReminder.day == Placement.day
    )
    ahead = (Placement.day != day.isoformat()) | (Placement.start > datetime_to_minute(now))
    return published.list_exams_between(day, day + timedelta(days=1), ~reminded, ahead)


def count_trays(user: User) -> dict[Tray, int]:
    return {tray: _count_notices(user, _is_in_tray(tray)) for tray in get_args(Tray)}


def count_mail_troubles(user: User) -> dict[Tray, int]:
    """Counts the unsent and the stuck notices, which are worth a line on the home page."""
    if not current_faculty().sends_mail:
        return {}
    counts: dict[Tray, int] = {
        "unsent": _count_notices(user, _is_in_tray("unsent")),
        "waiting": _count_notices(user, _is_in_tray("waiting") & _STUCK),
    }
    return {tray: count for tray, count in counts.items() if count}


def list_tray(user: User, tray: Tray, page: int = 1) -> Page[Notice]:
    require(is_staff(user))
    account = joinedload(Notice.user)
    people = joinedload(Notice.lecturer), joinedload(Notice.student)
    query = select(Notice).where(managed_notices(user), _is_in_tray(tray)).order_by(Notice.id.desc())
    loaded = query.options(*people, account.joinedload(User.lecturer), account.joinedload(User.student))
    return paginate_tickable(loaded, page)


def retry_notices(user: User, ids: Sequence[int]) -> int:
    """Queues notices again, for the address that the person has by then. Returns how many."""
    with transaction():
        if count := _update_notices(user, ids, mail="waiting", tries=0, due_at=utc_now(), answer=""):
            audit(user, "mail.retry", current_faculty(), count=count)
    return count


def dismiss_notices(user: User, ids: Sequence[int]) -> int:
    """Gives up mailing these notices, which stay in the portal. Returns how many."""
    with transaction():
        if count := _update_notices(user, ids, mail="skipped"):
            audit(user, "mail.dismiss", current_faculty(), count=count)
    return count


def _update_notices(user: User, ids: Sequence[int], **values: object) -> int:
    require(is_staff(user))
    wanted = set(ids).intersection(db.session.scalars(select(Notice.id).where(managed_notices(user), _OPEN)))
    if wanted:
        db.session.execute(update(Notice), [{"id": each, **values} for each in wanted])
    return len(wanted)


def _is_in_tray(tray: Tray) -> ColumnElement[bool]:
    if tray == "unaddressed":
        return (Notice.mail == "no_address") & (Notice.created_at > utc_now() - _UNADDRESSED_SHOWN)
    return Notice.mail.in_(("refused", "failed") if tray == "unsent" else ("waiting", "sending"))


def _count_notices(user: User, which: ColumnElement[bool]) -> int:
    return db.session.scalars(select(func.count(Notice.id)).where(managed_notices(user), which)).one()


def _restate(notices: list[Notice], to: Recipient) -> _Parcel | None:
    """Packs what the notices have to say now, and skips those that have nothing left."""
    said: dict[Notice, Statement] = {}
    for notice in notices:
        try:
            if statement := restate_notice(notice):
                said[notice] = statement
            else:
                _settle([notice], "skipped")
        except SQLAlchemyError:  # no fault of the notice, which the next round tries again
            raise
        except Exception as error:  # one notice that cannot be worded must not hold up the rest
            _log.exception("An email could not be written")
            _settle([notice], "failed", type(error).__name__)
    statements: list[Statement] = []
    for notice, statement in said.items():
        if statement not in statements or not (statement.letters or notice.kind == "reminder"):
            statements.append(statement)
    return _Parcel(list(said), to, statements=statements) if said else None
