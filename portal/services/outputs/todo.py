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
from portal.services.bookings.agenda import attended_by
from portal.services.bookings.published import published_versions
from portal.services.common.dates import semester_around
from portal.services.common.faculty import is_current, today
from portal.services.exams.chairs import seats_served
from portal.services.exams.marks import closed_by, lacks_marks, revisions_waiting_on, unclosed_exams
from portal.services.exams.progress import has_graduated
from portal.services.exams.theses import logs_waiting_on, registrations_waiting_on
from portal.services.teaching.surveys import surveys_waiting_on


@dataclass(frozen=True)
class ToDo:
    marks: Sequence[Placement]
    closings: Sequence[Placement]
    registrations: Sequence[Registration]
    revisions: Sequence[Revision]
    logs: Sequence[SupervisionLog]
    surveys: Sequence[Survey]


def todo_of(lecturer: Lecturer) -> ToDo:
    marks, closings = _exams_waiting_on(lecturer.id, today())
    with_exams = selectinload(Revision.result).selectinload(Result.defense)
    with_papers = selectinload(Registration.documents), selectinload(Registration.round)
    return ToDo(
        marks=db.session.scalars(marks).all(),
        closings=db.session.scalars(closings).all(),
        registrations=db.session.scalars(registrations_waiting_on(lecturer.id).options(*with_papers)).all(),
        revisions=db.session.scalars(revisions_waiting_on(lecturer.id).options(with_exams)).all(),
        logs=db.session.scalars(logs_waiting_on(lecturer.id)).all(),
        surveys=surveys_waiting_on(lecturer),
    )


def count_todo(lecturer: Lecturer) -> int:
    counted: int = sum(db.session.execute(_counts(lecturer.id, today())).one())
    return counted + len(surveys_waiting_on(lecturer))


@lru_cache(maxsize=1000)
def _counts(lecturer_id: int, day: date) -> Select[Any]:
    """Builds the query that counts a lecturer's to-dos. Cached: every page asks, and building is the cost."""
    others = (revisions_waiting_on, registrations_waiting_on, logs_waiting_on)
    queries = (*_exams_waiting_on(lecturer_id, day), *(waiting_on(lecturer_id) for waiting_on in others))
    counts = (each.with_only_columns(func.count(), maintain_column_froms=True) for each in queries)
    return select(*(each.order_by(None).scalar_subquery() for each in counts))


def _exams_waiting_on(lecturer_id: int, day: date) -> tuple[Select[Placement], Select[Placement]]:
    """Selects exams to mark, and to close. A chair is asked once all have marked, or else the next day."""
    held = unclosed_exams(day).where(attended_by(lecturer_id, None))
    ready = ~lacks_marks() | (Placement.day < day.isoformat())
    owed = lacks_marks(lecturer_id)
    return held.where(owed), held.where(closed_by(lecturer_id), ~owed, ready)


@dataclass(frozen=True)
class Share:
    own: float
    average: float


@dataclass(frozen=True)
class Workload:
    seats: Share
    theses: Share  # supervised, and not finished
    teaching: Share  # hours a week


def workload_of(lecturer: Lecturer, day: date) -> Workload:
    staff = db.session.scalars(select(Lecturer.id).where(~Lecturer.archived, ~Lecturer.outside)).all()
    supervising = select(Supervision.lecturer_id).join(Thesis).where(is_current(), ~has_graduated())
    tallies = (seats_served(day), Counter(db.session.scalars(supervising)), _weekly_hours(day))
    return Workload(*(_share(tally, lecturer.id, staff) for tally in tallies))


def _share(tally: Mapping[int, float], own: int, staff: Sequence[int]) -> Share:
    return Share(tally.get(own, 0), sum(tally.get(each, 0) for each in staff) / max(len(staff), 1))


def _weekly_hours(day: date) -> dict[int, float]:
    """Reads each lecturer's teaching hours a week in the semester around `day`.

    A timetable belongs to the semester that holds its middle. A class in alternate weeks counts half.
    """
    first, following = semester_around(day)
    timetables = db.session.execute(
        published_versions()
        .where(Plan.kind == "timetable")
        .with_only_columns(Version.id, Plan.first_day, Plan.last_day)
    )
    current = [each for each, start, end in timetables if first <= start + (end - start) / 2 < following]
    meetings = select(Seat.lecturer_id, Placement.end - Placement.start, Placement.weeks).join(Seat.placement)
    hours: dict[int, float] = defaultdict(float)
    for lecturer_id, minutes, weeks in db.session.execute(meetings.where(Placement.version_id.in_(current))):
        hours[lecturer_id] += minutes / (60 if weeks == "every" else 120)
    return hours
