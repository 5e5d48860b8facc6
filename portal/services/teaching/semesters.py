"""Finds a semester for a user, and starts one, empty or as a copy of an earlier one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from sqlalchemy import select

from portal.engine.problem import WEEKDAYS
from portal.messages import say, series
from portal.models.accounts import User
from portal.models.activities import ActivityLecturer, AllowedRoom, Class, ClassGroup
from portal.models.availability import Availability, Pin
from portal.models.database import db
from portal.models.faculty import Programme, Room
from portal.models.groups import Group
from portal.models.plans import Plan, PlanLecturer, PlanRoom, Semester
from portal.services.common.access import managed_plans, may_manage, may_start_semester, may_take_part
from portal.services.common.audit import audit
from portal.services.common.dates import ODD_SEMESTER_STARTS, Hours, get_half_year
from portal.services.common.errors import found, require
from portal.services.common.faculty import current_faculty, today
from portal.services.common.transaction import transaction
from portal.services.plans.members import list_plan_groups, read_plan_rooms
from portal.services.plans.pinning import read_decisions, read_pinnings
from portal.services.plans.standing import list_own_programmes, load_plan
from portal.services.plans.versions import find_latest_version
from portal.services.teaching.classes import list_classes
from portal.services.teaching.week import (
    TeachingWeek,
    check_week,
    find_prayer,
    read_teaching_week,
    set_week_times,
)

_TEACHING = timedelta(weeks=15, days=4)  # from a Monday to the sixteenth Friday
_OF_A_CLASS = (
    *("code", "programme", "course", "section", "level", "credits", "meetings"),
    *("size", "room_kind", "weeks", "after", "min_days"),
)


def load_semester(user: User, plan_id: int) -> Semester:
    plan = load_plan(user, plan_id)
    return found(plan if isinstance(plan, Semester) else None)


def list_managed_semesters(user: User) -> Sequence[Semester]:
    return db.session.scalars(
        select(Semester).where(managed_plans(user)).order_by(Semester.first_day.desc())
    ).all()


def find_next_start(after: date | None = None) -> date:
    """Gives the second Monday of the coming academic semester."""
    start = get_half_year(after or today())[1]
    return start + timedelta(days=-start.weekday() % 7 + 7)


def find_unplanned_start(user: User) -> date:
    """Finds the first day of the first coming semester that the user has not started yet."""
    started, day = {each.name for each in list_managed_semesters(user)}, find_next_start()
    while make_semester_name(day) in started:
        day = find_next_start(day)
    return day


def make_semester_name(day: date) -> str:
    start, _ = get_half_year(day)
    if start.month == ODD_SEMESTER_STARTS:
        return f"Semester Gasal {start.year}/{start.year + 1}"
    return f"Semester Genap {start.year - 1}/{start.year}"


def make_usual_week(first_day: date, last_day: date | None = None) -> TeachingWeek:
    start, end = current_faculty().prayer_start, current_faculty().prayer_end
    return TeachingWeek(
        first_day, last_day or first_day + _TEACHING, prayer=(start, end) if start and end else None
    )


def start_semester(
    user: User, name: str, week: TeachingWeek, programme: Programme | None = None, key: str | None = None
) -> Semester:
    """Starts an empty semester. The same `key` gives the same one, so that a form sent twice starts one."""
    require(may_start_semester(user, programme))
    with transaction():
        if earlier := _find_started(user, key):
            return earlier
        check_week(week)
        plan = Semester(name=name, programme=programme, follows_faculty=True, days=[], upload_key=key)
        plan.first_day, plan.last_day = week.first_day, week.last_day
        db.session.add(plan)
        audit(user, "semester.start", plan)
        set_week_times(plan, week)
    return plan


def copy_semester(
    user: User, source: Semester, name: str, days: tuple[date, date], key: str | None = None
) -> Semester:
    """Starts a semester as a copy of another, for the same programme. `days` are its first and last."""
    require(may_manage(user, source))
    with transaction():
        if earlier := _find_started(user, key):
            return earlier
        # Friday prayer comes along with the other closed times.
        week = replace(read_teaching_week(source), first_day=days[0], last_day=days[1], prayer=None)
        plan = start_semester(user, name, week, source.programme, key)
        _copy_contents(source, plan)
        if (prayer := make_usual_week(*days).prayer) and _can_add_prayer(source, prayer):
            set_week_times(plan, replace(week, prayer=prayer))
    return plan


def _can_add_prayer(source: Semester, prayer: Hours) -> bool:
    """Whether a semester leaves Friday prayer free without stating it, as an imported timetable does."""
    version, (start, end) = find_latest_version(source.whole), prayer
    if find_prayer(source) or "Fri" not in source.days or not version:
        return False
    return not any(at.day == "Fri" and at.start < end and start < at.end for at in version.placements)


def _find_started(user: User, key: str | None) -> Semester | None:
    earlier = db.session.scalar(select(Semester.id).where(Semester.upload_key == key)) if key else None
    return load_semester(user, earlier) if earlier else None


def load_shared_semester(user: User, plan_id: int) -> Semester:
    """Loads a semester that the user may take part in, even without managing the whole of it."""
    plan = found(db.session.get(Semester, plan_id))
    require(may_take_part(user, plan))
    return plan


def find_home_programme(user: User, plan: Plan) -> Programme | None:
    """Finds the programme of a class that the user adds without naming one."""
    return next(iter(list_own_programmes(user, plan)), plan.programme)


def _copy_contents(source: Semester, plan: Semester) -> None:
    """Copies a semester's contents, less the groups' students and the lecturers and rooms archived since."""
    plan.preset, plan.rules = source.preset, dict(source.rules)
    plan.sections_overlap, plan.time_zone = source.sections_overlap, source.time_zone
    _copy_members(source, plan)
    lessons = list_classes(source)
    groups = {each.id: Group(semester=plan, code=each.code) for each in list_plan_groups(source)}
    db.session.add_all(groups.values())
    copies = {each.id: _copy_class(each, plan, groups) for each in lessons}
    db.session.add_all(copies.values())
    db.session.flush()
    db.session.add_all(list(_copy_times(source, plan, groups, copies)))
    rooms = {each.code: each for each in db.session.scalars(select(Room).where(~Room.archived))}
    for pinned, pinning in read_pinnings(source, read_decisions(source.whole)).items():
        for day, start, room, _ in pinning["pins"]:
            db.session.add(Pin(activity=copies[pinned.id], day=day, start=start, room=rooms.get(room)))
    gone = {each.lecturer.label for lesson in lessons for each in lesson.lecturers if each.lecturer.archived}
    gone |= {each.room.label for lesson in lessons for each in lesson.rooms if each.room.archived}
    if gone:
        note = say("Archived, and so taken off their classes: {names}.", names=series(sorted(gone), "; "))
        plan.notes = [note.to_json()]


def _copy_members(source: Semester, plan: Semester) -> None:
    used = [room.id for room in read_plan_rooms(source)]
    unused = select(Room.id).where(Room.id.not_in(used))
    plan.unused_rooms = list(db.session.scalars(unused))
    plan.unused_lecturers = list(source.unused_lecturers)
    plan.lecturers = [
        PlanLecturer(**_copy_columns(each, "lecturer_id", "differences"))
        for each in source.lecturers
        if each.differences
    ]
    plan.rooms = [
        PlanRoom(**_copy_columns(each, "room_id", "differences")) for each in source.rooms if each.differences
    ]


def _copy_class(lesson: Class, plan: Semester, groups: Mapping[int, Group]) -> Class:
    teachers = [each for each in lesson.lecturers_as("teacher") if not each.archived]
    return Class(
        plan=plan,
        lecturers=[ActivityLecturer(lecturer=each, part="teacher") for each in teachers],
        groups=[ClassGroup(group=groups[each.group_id]) for each in lesson.groups],
        rooms=[AllowedRoom(room=each.room) for each in lesson.rooms if not each.room.archived],
        **_copy_columns(lesson, *_OF_A_CLASS),
    )


def _copy_times(
    source: Semester, plan: Semester, groups: Mapping[int, Group], copies: Mapping[int, Class]
) -> Iterator[Availability]:
    """Copies the wishes and closed times, except those on dates, which belong to the old semester."""
    query = select(Availability).where(Availability.plan_id == source.id, Availability.student_id.is_(None))
    for row in db.session.scalars(query.order_by(Availability.id)).all():
        days = [day for day in row.days if day in WEEKDAYS]
        if (row.days and not days) or (row.activity_id and row.activity_id not in copies):
            continue
        yield Availability(
            plan_id=plan.id,
            days=days,
            group_id=row.group_id and groups[row.group_id].id,
            activity_id=row.activity_id and copies[row.activity_id].id,
            **_copy_columns(row, "lecturer_id", "room_id", "level", "start", "end"),
        )


def _copy_columns(row: object, *names: str) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}
