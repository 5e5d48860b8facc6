"""Tells a class's weekly meetings apart from one version to the next, since they have no names."""

from collections import defaultdict
from collections.abc import Collection
from itertools import count

from sqlalchemy import select

from portal.models.database import db
from portal.models.versions import Placement, Version
from portal.services.changes.difference import matched


def meeting_numbers(class_ids: Collection[int]) -> dict[Placement, int]:
    """A meeting keeps the number of the one that it succeeds, wherever it has moved."""
    query = select(Placement).join(Placement.version).where(Placement.activity_id.in_(class_ids))
    history: dict[int, dict[int, list[Placement]]] = defaultdict(lambda: defaultdict(list))
    for each in db.session.scalars(
        query.where(Version.state != "draft").order_by(Version.number, Placement.id)
    ):
        history[each.activity_id][each.version_id].append(each)
    numbers: dict[Placement, int] = {}
    for versions in history.values():
        unused, earlier = count(1), list[Placement]()
        for meetings in versions.values():
            for change in matched(list(earlier), list(meetings)):
                if change.new:
                    numbers[change.new] = numbers[change.old] if change.old else next(unused)
            earlier = meetings
    return numbers
