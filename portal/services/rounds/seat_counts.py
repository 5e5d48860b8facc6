"""How the examiners' seats are shared out over a semester."""

from collections import Counter
from datetime import date

from sqlalchemy import ColumnElement, func, select

from portal.models.database import db
from portal.models.plans import Plan
from portal.models.versions import Placement, Seat, Version
from portal.services.study import semester_around


def seats_served(day: date, excluding_plan: Plan | None = None) -> Counter[int]:
    """Examiner's seats by lecturer id, in the published rounds of the semester that holds this day."""
    return _count(Seat.role == "examiner", day, excluding_plan)


def panels_chaired(day: date, excluding_plan: Plan | None = None) -> Counter[int]:
    return _count(Seat.chairs.is_(True), day, excluding_plan)


def _count(which: ColumnElement[bool], day: date, excluding_plan: Plan | None) -> Counter[int]:
    first, following = semester_around(day)
    query = (
        select(Seat.lecturer_id, func.count())
        .join(Seat.placement)
        .join(Placement.version)
        .join(Version.plan)
        .where(which, Version.state == "published")
        .where(Placement.day >= first.isoformat(), Placement.day < following.isoformat())
        .where(~Plan.archived)
        .group_by(Seat.lecturer_id)
    )
    if excluding_plan:
        query = query.where(Plan.id != excluding_plan.id)
    return Counter(dict(db.session.execute(query).all()))
