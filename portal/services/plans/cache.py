"""Keeps what is slow to read from a plan, for as long as the database itself says that it still holds."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

from sqlalchemy import select

from portal.models.database import db
from portal.models.fingerprints import read_data_fingerprint, sees_only
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.plans.kinds import kind_of

T = TypeVar("T")

_MOST_KEPT = 64
_kept: OrderedDict[Hashable, tuple[object, Any]] = OrderedDict()  # the longest unused first
_lock = Lock()


def cache_for_plan(plan: Plan, name: Hashable, read: Callable[[], T], given: object = None) -> T:
    """Returns what `read` gives, from the cache while the data, the clock and `given` are unchanged.

    `read` must give frozen data with no rows in it. What it takes from a draft must be in `given`.
    """
    if (fingerprint := read_data_fingerprint(db.session)) is None:
        return read()
    key, state = (plan.id, name), (fingerprint, _read_published_ids(), kind_of(plan).read_clock(plan), given)
    with _lock:
        known = _kept.get(key)
    value: T = known[1] if known and known[0] == state else read()
    if sees_only(db.session, fingerprint):
        with _lock:
            _kept[key] = (state, value)
            _kept.move_to_end(key)
            if len(_kept) > _MOST_KEPT:
                _kept.popitem(last=False)
    return value


def cache_for_version(version: Version, name: Hashable, read: Callable[[], T]) -> T:
    """Caches `read` for a version that has been published. A draft may change, so it is read every time."""
    return read() if version.number is None else cache_for_plan(version.plan, (name, version.id), read)


def _read_published_ids() -> set[int]:
    return set(db.session.scalars(select(Version.id).where(Version.state == "published")))
