"""What the office sees of mail that has not gone out, and what it can do about it."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Literal, get_args

from sqlalchemy import ColumnElement, func, select, update
from sqlalchemy.orm import joinedload

from portal.models.accounts import User
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.notices import Notice
from portal.services.access import is_staff, managed_notices, require
from portal.services.audit import audit
from portal.services.faculty import current_faculty
from portal.services.paging import Page, paginate_tickable
from portal.services.transaction import transaction

Tray = Literal["unsent", "waiting", "unaddressed"]
_UNADDRESSED_SHOWN = timedelta(days=14)  # where few students give an address, they would pile up
_OPEN = Notice.mail.in_(("refused", "failed", "waiting", "no_address"))  # not what a sender holds
_STUCK = Notice.tries >= 3


def count_trays(user: User) -> dict[Tray, int]:
    return {tray: _count(user, _in(tray)) for tray in get_args(Tray)}


def count_troubles(user: User) -> dict[Tray, int]:
    """What is worth a line on the home page."""
    if not current_faculty().sends_mail:
        return {}
    counts: dict[Tray, int] = {
        "unsent": _count(user, _in("unsent")),
        "waiting": _count(user, _in("waiting") & _STUCK),
    }
    return {tray: count for tray, count in counts.items() if count}


def list_tray(user: User, tray: Tray, page: int = 1) -> Page[Notice]:
    require(is_staff(user))
    account = joinedload(Notice.user)
    people = joinedload(Notice.lecturer), joinedload(Notice.student)
    query = select(Notice).where(managed_notices(user), _in(tray)).order_by(Notice.id.desc())
    loaded = query.options(*people, account.joinedload(User.lecturer), account.joinedload(User.student))
    return paginate_tickable(loaded, page)


def send_again(user: User, ids: Sequence[int]) -> int:
    """To the address that the person has by then."""
    with transaction():
        if count := _change(user, ids, mail="waiting", tries=0, due_at=utc_now(), answer=""):
            audit(user, "mail.retry", current_faculty(), count=count)
    return count


def dismiss(user: User, ids: Sequence[int]) -> int:
    """The notices stay in the portal."""
    with transaction():
        if count := _change(user, ids, mail="skipped"):
            audit(user, "mail.dismiss", current_faculty(), count=count)
    return count


def _change(user: User, ids: Sequence[int], **values: object) -> int:
    require(is_staff(user))
    wanted = set(ids).intersection(db.session.scalars(select(Notice.id).where(managed_notices(user), _OPEN)))
    if wanted:
        db.session.execute(update(Notice), [{"id": each, **values} for each in wanted])
    return len(wanted)


def _in(tray: Tray) -> ColumnElement[bool]:
    if tray == "unaddressed":
        return (Notice.mail == "no_address") & (Notice.created_at > utc_now() - _UNADDRESSED_SHOWN)
    return Notice.mail.in_(("refused", "failed") if tray == "unsent" else ("waiting", "sending"))


def _count(user: User, which: ColumnElement[bool]) -> int:
    return db.session.scalars(select(func.count(Notice.id)).where(managed_notices(user), which)).one()
