"""A lecturer's load this semester, beside that of the faculty's own lecturers on average."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.models.theses import Supervision, Thesis
from portal.models.versions import Placement, Seat, Version
from portal.services.diary.bookings import published_versions
from portal.services.rounds.seat_counts import seats_served
from portal.services.study import semester_around
from portal.services.theses.progress import has_graduated
from portal.services.theses.waiting import is_current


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
    """A timetable belongs to the semester that holds its middle. A class in alternate weeks counts half."""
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
