"""The calendar: times of day, the halves of the academic year, and holidays."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import Protocol
from zoneinfo import ZoneInfo

from sqlalchemy import select

from portal.documents.calendars.national_holidays import national_holidays
from portal.messages import say
from portal.models.database import db
from portal.models.faculty import Holiday, Student
from portal.models.plans import Plan
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty, today
from portal.services.common.transaction import transaction

ODD_SEMESTER_STARTS, EVEN_SEMESTER_STARTS = 8, 2  # months
_LONGEST_STUDY_YEARS = 15
Hours = tuple[int, int]  # from and until, in minutes since midnight


class Timed(Protocol):
    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


def hours_overlap(one: Timed, other: Timed) -> bool:
    """Whether two spans share a time of day, whatever their days."""
    return one.start < other.end and other.start < one.end


def minute_to_datetime(day: date, minute: int) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=minute)


def datetime_to_minute(moment: datetime) -> int:
    return 60 * moment.hour + moment.minute


def utc_to_date(instant: datetime, time_zone: str) -> date:
    """Returns the local date of a stored instant, which is in UTC."""
    return instant.replace(tzinfo=UTC).astimezone(ZoneInfo(time_zone)).date()


def get_half_year(day: date) -> tuple[date, date]:
    """Returns the first day of the academic half-year that holds this day, and the first of the next."""
    starts = [
        date(year, month, 1)
        for year in (day.year - 1, day.year, day.year + 1)
        for month in (EVEN_SEMESTER_STARTS, ODD_SEMESTER_STARTS)
    ]
    return max(start for start in starts if start <= day), min(start for start in starts if start > day)


def count_semesters(student: Student, day: date) -> int | None:
    """Counts the student's semesters, this one too. None unless the cohort starts with a year (`2021/22`)."""
    if not (year := re.match(r"(19|20)\d\d", student.cohort)):
        return None
    start, _ = get_half_year(day)
    since_entry = 2 * (start.year - int(year[0])) + (start.month == ODD_SEMESTER_STARTS)
    return max(1, since_entry - student.semesters_on_leave)


def require_past(day: date, field: str) -> None:
    if day > today():
        raise RefusedError(say("This day is still to come."), field=field)
    if day.year < today().year - _LONGEST_STUDY_YEARS:
        raise RefusedError(say("This day is too long ago. Check the year."), field=field)


def read_holidays(first: date, last: date) -> dict[date, str]:
    """Reads the holidays' names by date, ends included. A year not stored yet has the national ones."""
    national = (
        pair for year in _find_unfilled_years(first.year, last.year) for pair in _read_national(year).items()
    )
    holidays = {day: name for day, name in national if first <= day <= last} | _read_stored(first, last)
    return dict(sorted(holidays.items()))


def store_holiday_years(first: int, last: int) -> None:
    """Stores the national holidays of each of these years, unless that has been done before."""
    if not _find_unfilled_years(first, last):
        return
    with transaction():
        faculty, years = current_faculty(), _find_unfilled_years(first, last)
        stored = _read_stored(date(first, 1, 1), date(last, 12, 31))
        national = national_holidays(years)
        db.session.add_all(Holiday(day=day, name=name) for day, name in national.items() if day not in stored)
        faculty.holiday_years = sorted([*faculty.holiday_years, *years])


def _find_unfilled_years(first: int, last: int) -> set[int]:
    return set(range(first, last + 1)) - set(current_faculty().holiday_years)


def _read_stored(first: date, last: date) -> dict[date, str]:
    query = select(Holiday).where(Holiday.day.between(first, last)).order_by(Holiday.day)
    return {holiday.day: holiday.name for holiday in db.session.scalars(query)}


def store_coming_holidays() -> None:
    """Stores the holidays of this year, the next, and every year with a plan, so that they can be edited."""
    spans = db.session.execute(select(Plan.first_day, Plan.last_day).where(~Plan.archived))
    for year in {today().year, today().year + 1, *(day.year for span in spans for day in span)}:
        store_holiday_years(year, year)


@cache
def _read_national(year: int) -> Mapping[date, str]:
    return national_holidays([year])
