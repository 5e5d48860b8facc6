"""Starts a semester in the portal, empty or as a copy of an earlier one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.plans import Semester
from portal.services.access import found, managed_plans, may_manage, may_start_semester, require
from portal.services.audit import audit
from portal.services.faculty import current_faculty, today
from portal.services.schedules.plans import plan_for
from portal.services.schedules.versions import latest_version
from portal.services.semesters.copying import copy_contents
from portal.services.semesters.periods import Span
from portal.services.semesters.week import Week, check_week, prayer_of, set_times, week_of
from portal.services.study import ODD_SEMESTER_STARTS, semester_around
from portal.services.transaction import transaction

_TEACHING = timedelta(weeks=15, days=4)  # from a Monday to the sixteenth Friday


def semester_for(user: User, plan_id: int) -> Semester:
    plan = plan_for(user, plan_id)
    return found(plan if isinstance(plan, Semester) else None)


def semesters_to_copy(user: User) -> Sequence[Semester]:
    return db.session.scalars(
        select(Semester).where(managed_plans(user)).order_by(Semester.first_day.desc())
    ).all()


def next_first_day(after: date | None = None) -> date:
    """The second Monday of the coming academic semester."""
    start = semester_around(after or today())[1]
    return start + timedelta(days=-start.weekday() % 7 + 7)


def unplanned_first_day(user: User) -> date:
    """Of the first coming semester that the user has not started yet."""
    started, day = {each.name for each in semesters_to_copy(user)}, next_first_day()
    while usual_name(day) in started:
        day = next_first_day(day)
    return day


def usual_name(day: date) -> str:
    start, _ = semester_around(day)
    if start.month == ODD_SEMESTER_STARTS:
        return f"Semester Gasal {start.year}/{start.year + 1}"
    return f"Semester Genap {start.year - 1}/{start.year}"


def usual_week(first_day: date, last_day: date | None = None) -> Week:
    start, end = current_faculty().prayer_start, current_faculty().prayer_end
    return Week(first_day, last_day or first_day + _TEACHING, prayer=(start, end) if start and end else None)


def start_semester(
    user: User, name: str, week: Week, programme: Programme | None = None, key: str | None = None
) -> Semester:
    """The same `key` gives the same semester, so that a form sent twice starts one."""
    require(may_start_semester(user, programme))
    with transaction():
        if earlier := _started_with(user, key):
            return earlier
        check_week(week)
        plan = Semester(name=name, programme=programme, follows_faculty=True, days=[], upload_key=key)
        plan.first_day, plan.last_day = week.first_day, week.last_day
        db.session.add(plan)
        audit(user, "semester.start", plan)
        set_times(plan, week)
    return plan


def copy_semester(
    user: User, source: Semester, name: str, days: tuple[date, date], key: str | None = None
) -> Semester:
    """`days` are the first and last. The copy is for whom its source was."""
    require(may_manage(user, source))
    with transaction():
        if earlier := _started_with(user, key):
            return earlier
        # Friday prayer comes along with the other closed times.
        week = replace(week_of(source), first_day=days[0], last_day=days[1], prayer=None)
        plan = start_semester(user, name, week, source.programme, key)
        copy_contents(source, plan)
        if (prayer := usual_week(*days).prayer) and _can_add_prayer(source, prayer):
            set_times(plan, replace(week, prayer=prayer))
    return plan


def _can_add_prayer(source: Semester, prayer: Span) -> bool:
    """An imported timetable does not state it, but shows it by leaving that time free."""
    version, (start, end) = latest_version(source), prayer
    if prayer_of(source) or "Fri" not in source.days or not version:
        return False
    return not any(at.day == "Fri" and at.start < end and start < at.end for at in version.placements)


def _started_with(user: User, key: str | None) -> Semester | None:
    earlier = db.session.scalar(select(Semester.id).where(Semester.upload_key == key)) if key else None
    return semester_for(user, earlier) if earlier else None
