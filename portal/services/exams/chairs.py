"""Who chairs each panel, and how seats and chairs are shared out over a semester."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from datetime import date

from sqlalchemy import ColumnElement, func, select

from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.models.versions import Placement, Seat, Version
from portal.services.common.dates import get_half_year
from portal.services.plans.members import read_plan_lecturers


def count_seats_served(day: date, excluding_plan: Plan | None = None) -> Counter[int]:
    """Counts examiners' seats by lecturer id, in the published rounds of this day's semester."""
    return _count_seats(Seat.role == "examiner", day, excluding_plan)


def _count_panels_chaired(day: date, excluding_plan: Plan | None = None) -> Counter[int]:
    return _count_seats(Seat.chairs.is_(True), day, excluding_plan)


def _count_seats(which: ColumnElement[bool], day: date, excluding_plan: Plan | None) -> Counter[int]:
    first, following = get_half_year(day)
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


def read_eligible_chairs(plan: Plan) -> set[Lecturer]:
    return {lecturer for lecturer, row in read_plan_lecturers(plan).items() if row.chair}


def list_possible_chairs(exam: Placement, eligible: Collection[Lecturer]) -> list[Seat]:
    """Lists the seats that may chair an exam: those of its eligible examiners.

    Somebody must close it, so failing those any examiner may (outsiders last), and then a supervisor.
    """
    examiners = [seat for seat in exam.seats if seat.role == "examiner"]
    return (
        [seat for seat in examiners if seat.lecturer in eligible]
        or [seat for seat in examiners if not seat.lecturer.outside]
        or examiners
        or list(exam.seats)
    )


def appoint_chairs(plan: Plan, exams: Iterable[Placement], earlier: Mapping[str, Lecturer | None]) -> None:
    """Gives each exam a chair: its `earlier` one if possible, else whoever chaired least this semester."""
    eligible, chaired = read_eligible_chairs(plan), _count_panels_chaired(plan.first_day, excluding_plan=plan)
    options = []
    for exam in exams:
        seats = [seat for seat in exam.seats if seat.chairs] or list_possible_chairs(exam, eligible)
        options.append([seat for seat in seats if seat.lecturer is earlier.get(exam.activity.code)] or seats)
    for seats in sorted(filter(None, options), key=len):
        chosen = min(seats, key=lambda seat: chaired[seat.lecturer.id])
        chosen.chairs = True
        chaired[chosen.lecturer.id] += 1
