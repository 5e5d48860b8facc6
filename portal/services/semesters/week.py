"""The teaching week: its days and periods, and the dates between which it repeats."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import select

from portal.engine.message import say
from portal.engine.problem import WEEKDAYS
from portal.models.accounts import User
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.plans import Period, Semester
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.schedules.plans import change_details, check_semester_days
from portal.services.semesters.editing import editing, keeping_pins
from portal.services.semesters.periods import (
    PERIOD_MINUTES,
    USUAL_BREAK,
    USUAL_DAY,
    Span,
    check_periods,
    lay_out,
)
from portal.tables.values import BadValueError

USUAL_PERIODS = lay_out(USUAL_DAY, PERIOD_MINUTES, [USUAL_BREAK])
_AROUND_NOON = (10 * 60, 15 * 60)


@dataclass(frozen=True)
class Week:
    first_day: date
    last_day: date
    days: tuple[str, ...] = WEEKDAYS[:5]
    periods: tuple[Span, ...] = USUAL_PERIODS
    prayer: Span | None = None  # on Fridays
    names: Mapping[Span, str] = field(default_factory=dict)  # of periods; any other is known by its number


def week_of(plan: Semester) -> Week:
    prayer = prayer_of(plan)
    periods = tuple((each.start, each.end) for each in plan.periods)
    return Week(
        plan.first_day,
        plan.last_day,
        tuple(plan.days),
        periods,
        (prayer.start, prayer.end) if prayer else None,
        {(p.start, p.end): p.code for number, p in enumerate(plan.periods, 1) if p.code != str(number)},
    )


def prayer_of(plan: Semester) -> Availability | None:
    """It is an ordinary closed time, so that an uploaded one is found too: everyone's, on Friday at noon."""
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


def change_week(user: User, plan: Semester, week: Week) -> None:
    """New dates hold at once, for what is published too. New days and periods hold from the next draft."""
    with editing(user, plan), keeping_pins(plan):
        check_week(week)
        if (week.first_day, week.last_day) != (plan.first_day, plan.last_day):
            change_details(user, plan, plan.name, (week.first_day, week.last_day))
        set_times(plan, week)
        audit(user, "semester.week", plan)


def check_week(week: Week) -> None:
    check_semester_days(week.first_day, week.last_day)
    if not week.days or not set(week.days) <= set(WEEKDAYS):
        raise RefusedError(say("Tick at least one day."), field="days")
    if week.prayer and not _AROUND_NOON[0] <= week.prayer[0] < week.prayer[1] <= _AROUND_NOON[1]:
        raise RefusedError(say("Friday prayer lies between 10:00 and 15:00."), field="prayer")
    try:
        check_periods(week.periods)
    except BadValueError as error:
        raise RefusedError(error.causes[0], field="periods") from error
    names = list(_named(week).values())
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise RefusedError(say("Two periods would be called “{name}”.", name=twice), field="periods")


def _named(week: Week) -> dict[Span, str]:
    return {span: week.names.get(span) or str(number) for number, span in enumerate(sorted(week.periods), 1)}


def set_times(plan: Semester, week: Week) -> None:
    """The plan must be stored already. What has not changed keeps the order of its upload."""
    old = week_of(plan)
    if set(week.days) != set(old.days):
        plan.days = [day for day in WEEKDAYS if day in week.days]
    if _named(week) != _named(old):
        plan.periods = []
        db.session.flush()
        plan.periods = [
            Period(code=name, start=start, end=end) for (start, end), name in _named(week).items()
        ]
    if week.prayer != old.prayer:
        if earlier := prayer_of(plan):
            db.session.delete(earlier)
        if week.prayer:
            db.session.add(Availability(plan=plan, days=["Fri"], start=week.prayer[0], end=week.prayer[1]))
