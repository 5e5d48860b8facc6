"""Reads a stored plan as the same typed rows that the command line reads from files."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from sqlalchemy import Select, Text, case, cast, func, or_, select
from sqlalchemy.orm import selectinload

from portal.engine import problem
from portal.models.activities import Activity, AllowedRoom, Class, ClassGroup
from portal.models.availability import Availability, Pin
from portal.models.base import Coded
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.groups import Group
from portal.models.plans import Plan
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import list_examined_students, read_plan_lecturers, read_plan_rooms
from portal.tables import rows


def read_plan_tables(plan: Plan) -> rows.Tables:
    """Reads the tables that every plan has, and lets its kind add its own."""
    lecturers, rooms, students = (
        read_plan_lecturers(plan),
        read_plan_rooms(plan),
        list_examined_students(plan),
    )
    pins = (
        problem.Pin(pin.activity.code, pin.day, pin.start, pin.room.code if pin.room else "")
        for pin in read_pins(plan)
    )
    tables = rows.Tables(
        kind=plan.kind,
        settings=rows.Settings(preset=plan.preset, rules=plan.rules),
        lecturers=tuple(lecturers.values()),
        rooms=tuple(rooms.values()),
        students=tuple(rows.StudentRow(student.code, student.name) for student in students),
        availability=tuple(_read_availability(plan, lecturers, rooms, students)),
        pins=tuple(pins),
    )
    return kind_of(plan).add_own_tables(plan, tables)


def _read_availability(
    plan: Plan, lecturers: Iterable[Coded], rooms: Iterable[Coded], candidates: Iterable[Coded]
) -> Iterator[rows.AvailabilityRow]:
    """Reads the plan's own availability and that for every plan, as far as it concerns its people and rooms.

    There can be thousands of rows, so they are read as plain columns.
    """
    standing = Availability.plan_id.is_(None) & _is_null_or_among(Availability.student_id, candidates)
    taught = select(ClassGroup.group_id).join(Class).where(Class.plan_id == plan.id, ~Class.archived)
    activity = Activity.__table__.c
    named: list[tuple[Any, str]] = [
        (Lecturer, "lecturer"),
        (Group, "group"),
        (Student, "student"),
        (Room, "room"),
    ]
    subject = case(*((model.id.is_not(None), name) for model, name in named), else_=activity.kind)
    who = func.coalesce(*(model.code for model, _ in named), activity.code, "*")
    when = (cast(Availability.days, Text), Availability.start, Availability.end)
    query = select(Availability.plan_id, subject, who, Availability.level, *when).select_from(Availability)
    for model, name in named:
        query = query.outerjoin(model, model.id == getattr(Availability, f"{name}_id"))
    query = query.outerjoin(Activity.__table__, activity.id == Availability.activity_id).where(
        or_(Availability.plan == plan, standing),
        _is_null_or_among(Availability.lecturer_id, lecturers),
        _is_null_or_among(Availability.room_id, rooms),
        activity.archived.is_not(True),
        Group.id.is_(None)
        | Group.id.in_(taught.correlate(None))
        | Group.students.any(),  # others are in no table
    )
    query = query.order_by(Availability.id)
    read_days = cache(json.loads)  # few of them differ
    for plan_id, kind, code, level, text, start, end in read_plain_rows(query):
        days = read_days(text)
        if plan_id is None and days and kind_of(plan).repeats_weekly:
            # One date away does not free that weekday for a whole semester.
            days = [day for day in days if day in problem.WEEKDAYS]
            if not days:
                continue
        yield rows.AvailabilityRow(kind or "everyone", code, level, tuple(days), start, end)


def _is_null_or_among(column: Any, records: Iterable[Coded]) -> Any:
    return column.is_(None) | column.in_([record.id for record in records])


def read_allowed_rooms(plan: Plan) -> dict[int, list[str]]:
    return read_codes_by_activity(
        plan, select(AllowedRoom.activity_id, Room.code).join(Room).order_by(AllowedRoom.id)
    )


def read_plain_rows(query: Select[*tuple[Any, ...]]) -> list[Any]:
    """Runs a query past the ORM, which would double the time for ten thousand rows."""
    db.session.flush()
    return list(db.session.connection().execute(query).all())


def read_codes_by_activity(plan: Plan, query: Select[int, str]) -> dict[int, list[str]]:
    """Groups the codes of a query of (activity id, code) by activity, for this plan's activities only."""
    own = query.selected_columns[0].in_(select(Activity.id).where(Activity.plan_id == plan.id))
    codes = defaultdict(list)
    for activity_id, code in read_plain_rows(query.where(own)):
        codes[activity_id].append(code)
    return codes


def read_pins(plan: Plan) -> Sequence[Pin]:
    query = select(Pin).join(Pin.activity).where(Activity.plan_id == plan.id, ~Activity.archived)
    named = selectinload(Pin.activity), selectinload(Pin.room)
    return db.session.scalars(query.options(*named).order_by(Pin.id)).all()
