"""Notices: what the portal has to tell a person, and which of them they have read."""

from sqlalchemy import ColumnElement, func, or_, select, update

from portal.messages import Message
from portal.models.accounts import User
from portal.models.base import utc_now
from portal.models.database import any_row, db
from portal.models.faculty import Lecturer, Student
from portal.models.notices import Notice, NoticeKind
from portal.services.common.paging import Page, paginate
from portal.services.common.transaction import transaction

_COLUMNS = {User: "user_id", Lecturer: "lecturer_id", Student: "student_id"}


def notify(
    person: User | Lecturer | Student, message: Message, link: str = "", kind: NoticeKind = "news"
) -> None:
    """Adds a notice. Call it in the transaction that makes the news true. `link` is from `page_paths`."""
    db.session.add(
        Notice(message=message.to_json(), link=link, kind=kind, **{_COLUMNS[type(person)]: person.id})
    )


def list_notices(user: User, page: int = 1) -> Page[Notice]:
    return paginate(select(Notice).where(is_addressed_to(user)).order_by(Notice.id.desc()), page)


def was_led_to(user: User, path: str) -> bool:
    """Whether one of the user's notices links to this path."""
    links = Notice.link == path, *(Notice.link.startswith(path + mark, autoescape=True) for mark in "#?")
    return any_row(Notice, is_addressed_to(user), or_(*links))


def count_unread(user: User) -> int:
    query = select(func.count(Notice.id)).where(is_addressed_to(user), Notice.read_at.is_(None))
    return db.session.scalars(query).one()


def mark_notices_read(user: User) -> None:
    with transaction():
        unread = update(Notice).where(is_addressed_to(user), Notice.read_at.is_(None))
        db.session.execute(unread.values(read_at=utc_now()))


def is_addressed_to(person: User | Lecturer | Student) -> ColumnElement[bool]:
    """Matches the notices that the person can read, which leaves out emails with a password link."""
    ids: dict[str, int | None] = {_COLUMNS[type(person)]: person.id}
    if isinstance(person, User):
        ids |= {"lecturer_id": person.lecturer_id, "student_id": person.student_id}
    theirs = (getattr(Notice, column) == value for column, value in ids.items() if value is not None)
    return or_(*theirs) & (Notice.kind != "password")
