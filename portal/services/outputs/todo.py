"""A lecturer's own lists: what waits on them, and their load beside the faculty's average."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from sqlalchemy import Select, func, select
from sqlalchemy.orm import selectinload

from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.revisions import Revision
from portal.models.supervision_logs import SupervisionLog
from portal.models.surveys import Survey
from portal.models.theses import Supervision, Thesis
from portal.models.versions import Placement, Seat, Version
from portal.services.bookings.agenda import is_attended_by
from portal.services.bookings.published import select_published
from portal.services.common.dates import get_half_year
from portal.services.common.faculty import is_current_thesis, today
from portal.services.exams.chairs import count_seats_served
from portal.services.exams.marks import (
    is_closer,
    lacks_marks,
    select_unclosed_exams,
    select_waiting_revisions,
)
from portal.services.exams.progress import has_graduated
from portal.services.exams.theses import select_waiting_logs, select_waiting_registrations
from portal.services.teaching.surveys import list_waiting_surveys


@dataclass(frozen=True)
class ToDo:
    marks: Sequence[Placement]
    closings: Sequence[Placement]
    registrations: Sequence[Registration]
    revisions: Sequence[Revision]
    logs: Sequence[SupervisionLog]
    surveys: Sequence[Survey]


def read_todo(lecturer: Lecturer) -> ToDo:
    marks, closings = _select_waiting_exams(lecturer.id, today())
    with_exams = selectinload(Revision.result).selectinload(Result.defense)
    with_papers = selectinload(Registration.documents), selectinload(Registration.round)
    return ToDo(
        marks=db.session.scalars(marks).all(),
        closings=db.session.scalars(closings).all(),
        registrations=db.session.scalars(
            select_waiting_registrations(lecturer.id).options(*with_papers)
        ).all(),
        revisions=db.session.scalars(select_waiting_revisions(lecturer.id).options(with_exams)).all(),
        logs=db.session.scalars(select_waiting_logs(lecturer.id)).all(),
        surveys=list_waiting_surveys(lecturer),
    )


def count_todo(lecturer: Lecturer) -> int:
    counted: int = sum(db.session.execute(_select_counts(lecturer.id, today())).one())
    return counted + len(list_waiting_surveys(lecturer))


@lru_cache(maxsize=1000)
def _select_counts(lecturer_id: int, day: date) -> Select[Any]:
    """Builds the query that counts a lecturer's to-dos. Cached: every page asks, and building is the cost."""
    others = (select_waiting_revisions, select_waiting_registrations, select_waiting_logs)
    queries = (*_select_waiting_exams(lecturer_id, day), *(waiting_on(lecturer_id) for waiting_on in others))
    counts = (each.with_only_columns(func.count(), maintain_column_froms=True) for each in queries)
    return select(*(each.order_by(None).scalar_subquery() for each in counts))


def _select_waiting_exams(lecturer_id: int, day: date) -> tuple[Select[Placement], Select[Placement]]:
    """Selects exams to mark, and to close. A chair is asked once all have marked, or else the next day."""
    held = select_unclosed_exams(day).where(is_attended_by(lecturer_id, None))
    ready = ~lacks_marks() | (Placement.day < day.isoformat())
    owed = lacks_marks(lecturer_id)
    return held.where(owed), held.where(is_closer(lecturer_id), ~owed, ready)


@dataclass(frozen=True)
class LoadShare:
    own: float
    average: float


@dataclass(frozen=True)
class Workload:
    seats: LoadShare
    theses: LoadShare  # supervised, and not finished
    teaching: LoadShare  # hours a week


def read_workload(lecturer: Lecturer, day: date) -> Workload:
    staff = db.session.scalars(select(Lecturer.id).where(~Lecturer.archived, ~Lecturer.outside)).all()
    supervising = select(Supervision.lecturer_id).join(Thesis).where(is_current_thesis(), ~has_graduated())
    tallies = (count_seats_served(day), Counter(db.session.scalars(supervising)), _read_weekly_hours(day))
    return Workload(*(_make_share(tally, lecturer.id, staff) for tally in tallies))


def _make_share(tally: Mapping[int, float], own: int, staff: Sequence[int]) -> LoadShare:
    return LoadShare(tally.get(own, 0), sum(tally.get(each, 0) for each in staff) / max(len(staff), 1))


def _read_weekly_hours(day: date) -> dict[int, float]:
    """Reads each lecturer's teaching hours a week in the semester around `day`.

    A timetable belongs to the semester that holds its middle. A class in alternate weeks counts half.
    """
    first, following = get_half_year(day)
    timetables = db.session.execute(
        select_published()
        .where(Plan.kind == "timetable")
        .with_only_columns(Version.id, Plan.first_day, Plan.last_day)
    )
    current = [each for each, start, end in timetables if first <= start + (end - start) / 2 < following]
    meetings = select(Seat.lecturer_id, Placement.end - Placement.start, Placement.weeks).join(Seat.placement)
    hours: dict[int, float] = defaultdict(float)
    for lecturer_id, minutes, weeks in db.session.execute(meetings.where(Placement.version_id.in_(current))):
        hours[lecturer_id] += minutes / (60 if weeks == "every" else 120)
    return hours
