"""What a new semester takes over from an earlier one."""

from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy import select

from portal.engine.message import say, series
from portal.engine.problem import WEEKDAYS
from portal.models.activities import ActivityLecturer, AllowedRoom, Class, ClassGroup
from portal.models.availability import Availability, Pin
from portal.models.database import db
from portal.models.faculty import Room
from portal.models.groups import Group
from portal.models.plans import PlanLecturer, PlanRoom, Semester
from portal.services.diary.bookings import groups_of
from portal.services.schedules.members import rooms_of
from portal.services.semesters.classes import classes_of

_OF_A_CLASS = (
    *("code", "programme", "course", "section", "level", "credits", "meetings"),
    *("size", "room_kind", "weeks", "after", "min_days"),
)


def copy_contents(source: Semester, plan: Semester) -> None:
    """Groups come without their students, and classes without the lecturers and rooms archived since."""
    plan.preset, plan.rules = source.preset, dict(source.rules)
    plan.sections_overlap, plan.time_zone = source.sections_overlap, source.time_zone
    _copy_members(source, plan)
    lessons = classes_of(source)
    groups = {each.id: Group(semester=plan, code=each.code) for each in groups_of(source)}
    db.session.add_all(groups.values())
    copies = {each.id: _copy_class(each, plan, groups) for each in lessons}
    db.session.add_all(copies.values())
    db.session.flush()
    db.session.add_all(list(_copy_times(source, plan, groups, copies)))
    for pin in db.session.scalars(select(Pin).where(Pin.activity_id.in_(copies))).all():
        room = None if pin.room and pin.room.archived else pin.room
        db.session.add(Pin(activity=copies[pin.activity_id], room=room, **_columns(pin, "day", "start")))
    gone = {each.lecturer.label for lesson in lessons for each in lesson.lecturers if each.lecturer.archived}
    gone |= {each.room.label for lesson in lessons for each in lesson.rooms if each.room.archived}
    if gone:
        note = say("Archived, and so taken off their classes: {names}.", names=series(sorted(gone), "; "))
        plan.notes = [note.to_json()]


def _copy_members(source: Semester, plan: Semester) -> None:
    used = [room.id for room in rooms_of(source)]
    unused = select(Room.id).where(Room.id.not_in(used))
    plan.unused_rooms = list(db.session.scalars(unused))
    plan.unused_lecturers = list(source.unused_lecturers)
    plan.lecturers = [
        PlanLecturer(**_columns(each, "lecturer_id", "differences"))
        for each in source.lecturers
        if each.differences
    ]
    plan.rooms = [
        PlanRoom(**_columns(each, "room_id", "differences")) for each in source.rooms if each.differences
    ]


def _copy_class(lesson: Class, plan: Semester, groups: Mapping[int, Group]) -> Class:
    teachers = [each for each in lesson.lecturers_as("teacher") if not each.archived]
    return Class(
        plan=plan,
        lecturers=[ActivityLecturer(lecturer=each, part="teacher") for each in teachers],
        groups=[ClassGroup(group=groups[each.group_id]) for each in lesson.groups],
        rooms=[AllowedRoom(room=each.room) for each in lesson.rooms if not each.room.archived],
        **_columns(lesson, *_OF_A_CLASS),
    )


def _copy_times(
    source: Semester, plan: Semester, groups: Mapping[int, Group], copies: Mapping[int, Class]
) -> Iterator[Availability]:
    """Lecturers' wishes and closed times. A date belongs to the old semester."""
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
            **_columns(row, "lecturer_id", "room_id", "level", "start", "end"),
        )


def _columns(row: object, *names: str) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}
