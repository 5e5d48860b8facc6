"""The teaching week: its days, its periods as the office types them, and its first and last date."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from sqlalchemy import select

from portal.engine.problem import WEEKDAYS, clock
from portal.messages import say
from portal.models.accounts import User
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.plans import Period, Semester
from portal.services.bookings.clashes import refuse_double_bookings
from portal.services.bookings.consequences import is_placed_in, watching_agendas
from portal.services.common.audit import audit
from portal.services.common.dates import Hours
from portal.services.common.errors import RefusedError
from portal.services.plans.editing import editing, keeping_pins
from portal.tables.values import YEARS, BadValueError, identifier, time_of_day

PERIOD_MINUTES = 50
USUAL_DAY, USUAL_BREAK = (7 * 60 + 30, 17 * 60 + 10), (11 * 60 + 40, 13 * 60)
_MOST_PERIODS = 48
_NEXT_PERIOD = re.compile(r"\n|[;,](?=\s*[0-9][0-9.:]*\s*[-–—\s]\s*[0-9])")
_NAMED_PERIOD = re.compile(r"([0-9.:]+(?:\s*[-–—]\s*|\s+)[0-9.:]+)\s+(.+)")
_AROUND_NOON = (10 * 60, 15 * 60)
_LONGEST_SEMESTER = timedelta(days=366)


def lay_out_periods(day: Hours, minutes: int, breaks: Sequence[Hours]) -> tuple[Hours, ...]:
    """Fills a day with as many whole periods as fit. One that would run into a break starts after it."""
    periods, start = [], day[0]
    while start + minutes <= day[1]:
        if ends := [end for begin, end in breaks if begin < start + minutes and start < end]:
            start = max(ends)
        else:
            periods.append((start, start := start + minutes))
    return tuple(periods)


def parse_span(text: str) -> Hours:
    parts = re.split(r"\s*[-–—]\s*|\s+", text.strip())
    if len(parts) != 2 or not all(parts):
        raise BadValueError(say("“{value}” is not a start and an end, as in 07:30-08:20.", value=text))
    start, end = map(time_of_day, parts)
    if end <= start:
        raise BadValueError(
            say("The end, {end}, is not after the start, {start}.", start=clock(start), end=clock(end))
        )
    return start, end


def parse_spans(text: str) -> tuple[Hours, ...]:
    return tuple(sorted({parse_span(part.strip()) for part in re.split(r"[\n;,]", text) if part.strip()}))


def parse_periods(text: str) -> dict[Hours, str]:
    """Parses typed periods into their hours, each with the name that follows them, if any."""
    periods: dict[Hours, str] = {}
    for line in filter(None, (part.strip(" \t\r;,") for part in _NEXT_PERIOD.split(text))):
        named = _NAMED_PERIOD.fullmatch(line)
        periods[parse_span(named[1] if named else line)] = identifier(named[2]) if named else ""
    return dict(sorted(periods.items()))


def format_periods(periods: Sequence[Hours], names: Mapping[Hours, str]) -> str:
    return "\n".join(f"{format_spans([span])} {names.get(span, '')}".strip() for span in periods)


def format_spans(spans: Iterable[Hours], separator: str = "\n") -> str:
    return separator.join(f"{clock(start)}-{clock(end)}" for start, end in spans)


def _check_periods(periods: Sequence[Hours]) -> None:
    if not 0 < len(periods) <= _MOST_PERIODS:
        raise BadValueError(say("A day needs 1 to {most} periods.", most=_MOST_PERIODS))
    for pair in pairwise(sorted(periods)):
        if pair[1][0] < pair[0][1]:
            raise BadValueError(say("These periods overlap: {periods}.", periods=format_spans(pair, ", ")))


def list_breaks(periods: Sequence[Hours]) -> list[Hours]:
    return [(end, start) for (_, end), (start, _) in pairwise(periods) if end < start]


USUAL_PERIODS = lay_out_periods(USUAL_DAY, PERIOD_MINUTES, [USUAL_BREAK])


@dataclass(frozen=True)
class TeachingWeek:
    first_day: date
    last_day: date
    days: tuple[str, ...] = WEEKDAYS[:5]
    periods: tuple[Hours, ...] = USUAL_PERIODS
    prayer: Hours | None = None  # on Fridays
    names: Mapping[Hours, str] = field(default_factory=dict)  # of periods; any other is known by its number


def read_teaching_week(plan: Semester) -> TeachingWeek:
    prayer = find_prayer(plan)
    periods = tuple((each.start, each.end) for each in plan.periods)
    return TeachingWeek(
        plan.first_day,
        plan.last_day,
        tuple(plan.days),
        periods,
        (prayer.start, prayer.end) if prayer else None,
        {(p.start, p.end): p.code for number, p in enumerate(plan.periods, 1) if p.code != str(number)},
    )


def find_prayer(plan: Semester) -> Availability | None:
    """Finds Friday prayer: any time closed to everyone on Friday at noon, so an imported one is found too."""
    subjects = (Availability.lecturer, Availability.group, Availability.student, Availability.room)
    query = select(Availability).where(
        Availability.plan_id == plan.id,
        Availability.level.is_(None),
        Availability.start >= _AROUND_NOON[0],
        Availability.end <= _AROUND_NOON[1],
        *(~subject.has() for subject in (*subjects, Availability.activity)),
    )
    return next(
        (row for row in db.session.scalars(query.order_by(Availability.id)) if row.days == ["Fri"]), None
    )


def change_week(user: User, plan: Semester, week: TeachingWeek) -> None:
    """Changes a semester's dates, days and periods.

    New dates hold at once, for what is published too. New days and periods hold from the next draft.
    """
    with editing(user, plan), keeping_pins(plan), watching_agendas(is_placed_in(plan)):
        check_week(week)
        if (week.first_day, week.last_day) != (plan.first_day, plan.last_day):
            set_semester_dates(plan, week.first_day, week.last_day)
            audit(
                user, "plan.change", plan, name=plan.name, first=str(plan.first_day), last=str(plan.last_day)
            )
        set_week_times(plan, week)
        audit(user, "semester.week", plan)


def set_semester_dates(plan: Semester, first: date, last: date) -> None:
    """Sets the semester's first and last day, unless its published classes would then be double-booked."""
    check_semester_days(first, last)
    plan.first_day, plan.last_day = first, last
    refuse_double_bookings(plan, say("These dates would clash with another published schedule."))


def check_week(week: TeachingWeek) -> None:
    check_semester_days(week.first_day, week.last_day)
    if not week.days or not set(week.days) <= set(WEEKDAYS):
        raise RefusedError(say("Tick at least one day."), field="days")
    if week.prayer and not _AROUND_NOON[0] <= week.prayer[0] < week.prayer[1] <= _AROUND_NOON[1]:
        raise RefusedError(say("Friday prayer lies between 10:00 and 15:00."), field="prayer")
    try:
        _check_periods(week.periods)
    except BadValueError as error:
        raise RefusedError(error.causes[0], field="periods") from error
    names = list(_name_periods(week).values())
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise RefusedError(say("Two periods would be called “{name}”.", name=twice), field="periods")


def _name_periods(week: TeachingWeek) -> dict[Hours, str]:
    return {span: week.names.get(span) or str(number) for number, span in enumerate(sorted(week.periods), 1)}


def set_week_times(plan: Semester, week: TeachingWeek) -> None:
    """Sets a stored semester's days, periods and Friday prayer. Unchanged ones keep their imported order."""
    old = read_teaching_week(plan)
    if set(week.days) != set(old.days):
        plan.days = [day for day in WEEKDAYS if day in week.days]
    if _name_periods(week) != _name_periods(old):
        plan.periods = []
        db.session.flush()
        plan.periods = [
            Period(code=name, start=start, end=end) for (start, end), name in _name_periods(week).items()
        ]
    if week.prayer != old.prayer:
        if earlier := find_prayer(plan):
            db.session.delete(earlier)
        if week.prayer:
            db.session.add(Availability(plan=plan, days=["Fri"], start=week.prayer[0], end=week.prayer[1]))


def check_semester_days(first: date, last: date) -> None:
    if first.year not in YEARS or last.year not in YEARS:
        raise RefusedError(say("Check the year."), field="first_day")
    if not timedelta() <= last - first <= _LONGEST_SEMESTER:
        raise RefusedError(say("The last day must follow the first, within a year."), field="last_day")
