"""Keeps what is slow to read from a plan, for as long as the database itself says that it still holds."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

from sqlalchemy import select, union

from portal.models.database import db
from portal.models.editions import current_edition, sees_only
from portal.models.plans import ExamSession, Plan
from portal.models.versions import Placement, Version
from portal.services.faculty import now
from portal.services.hours import minute_of

T = TypeVar("T")

_MOST_KEPT = 64
_kept: OrderedDict[Hashable, tuple[object, Any]] = OrderedDict()  # the longest unused first
_lock = Lock()


def remembered(plan: Plan, name: Hashable, read: Callable[[], T], given: object = None) -> T:
    """`read` gives frozen data with no rows in it. What it takes from a draft must be in `given`."""
    if (edition := current_edition(db.session)) is None:
        return read()
    key, state = (plan.id, name), (edition, _published(), _moment(plan), given)
    with _lock:
        known = _kept.get(key)
    value: T = known[1] if known and known[0] == state else read()
    if sees_only(db.session, edition):
        with _lock:
            _kept[key] = (state, value)
            _kept.move_to_end(key)
            if len(_kept) > _MOST_KEPT:
                _kept.popitem(last=False)
    return value


def remembered_of(version: Version, name: Hashable, read: Callable[[], T]) -> T:
    """Only what has been published is frozen, so a draft is read every time."""
    return read() if version.number is None else remembered(version.plan, (name, version.id), read)


def _published() -> set[int]:
    return set(db.session.scalars(select(Version.id).where(Version.state == "published")))


def _moment(plan: Plan) -> object:
    """The date, and for a round which of today's sessions and exams have begun."""
    current = now()
    day, minute = current.date(), minute_of(current)
    if plan.kind != "exams":
        return day
    sessions = select(ExamSession.start).where(ExamSession.day == day, ExamSession.start <= minute)
    exams = select(Placement.start).where(Placement.day == day.isoformat(), Placement.start <= minute)
    return day, set(db.session.scalars(union(sessions, exams)))
