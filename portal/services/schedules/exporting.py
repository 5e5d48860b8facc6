"""Any plan as a zip of clean tables, which the command line solves as the portal does."""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace

from portal.engine.problem import Placement
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.plans import Plan, Round
from portal.models.versions import Version
from portal.services.access import is_office, manages_student, may_manage, require
from portal.services.diary.blocked_times import blocked_times, holidays_in
from portal.services.diary.bookings import bookings_around, groups_of
from portal.services.faculty import current_faculty
from portal.services.schedules.members import groups_by_student, lecturers_of, rooms_of
from portal.services.schedules.plan_tables import activities_of, plan_tables
from portal.services.schedules.versions import (
    engine_placements,
    latest_version,
)
from portal.tables.export import table_files
from portal.tables.rows import AvailabilityRow, LecturerRow, StudentRow, Subject, Tables

_CONTACT = ("email", "phone")
_STUDIES = ("cohort", "gpa", "credits", "semesters_on_leave")


def export_plan(user: User, plan: Plan) -> bytes:
    """With the draft, or else what is published."""
    tables = tables_to_export(user, plan)
    schedule = schedule_within(tables, latest_version(plan))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as folder:
        for name, content in table_files(tables, schedule).items():
            folder.writestr(name, content)
    return archive.getvalue()


def tables_to_export(user: User, plan: Plan) -> Tables:
    require(may_manage(user, plan))
    tables = plan_tables(plan)
    return replace(
        tables,
        settings=replace(tables.settings, time_zone=plan.time_zone or current_faculty().time_zone),
        lecturers=tuple(_lecturers(user, plan)),
        students=tuple(_students(user, plan)),
        room_links={room.code: room.link for room in rooms_of(plan) if room.link},
        room_names={room.code: room.name for room in rooms_of(plan) if room.name},
        availability=tables.availability + tuple(held_elsewhere(plan)),
    )


def _lecturers(user: User, plan: Plan) -> Iterator[LecturerRow]:
    details = ("rank", "nip", "note", "quota", "outside", *_CONTACT) if is_office(user) else ("rank",)
    for lecturer, row in lecturers_of(plan).items():
        yield replace(row, **{name: getattr(lecturer, name) for name in details})


def _students(user: User, plan: Plan) -> Iterator[StudentRow]:
    groups = groups_by_student(groups_of(plan))
    candidates = [each.student for each in activities_of(plan) if isinstance(each, Defense) and each.student]
    for each in sorted({*groups, *candidates}, key=lambda each: each.code):
        details = (*_STUDIES, *_CONTACT) if manages_student(user, each) else ()
        programme = each.programme.code if each.programme else ""
        row = StudentRow(each.code, each.name, programme, groups=tuple(groups.get(each, ())))
        yield replace(row, **{name: getattr(each, name) for name in details})


def held_elsewhere(plan: Plan) -> Iterator[AvailabilityRow]:
    """Holidays and other published schedules are in no table, so they become closed times."""
    exams = isinstance(plan, Round)
    holidays = tuple(holidays_in(plan)) if isinstance(plan, Round) else ()
    for each in holidays + blocked_times(plan, bookings_around(plan)):
        subject: Subject = "student" if exams else "group"
        if each.party != "group":
            subject = ("defense" if exams else "class") if each.party == "activity" else each.party
        who = "*" if subject == "everyone" else each.who
        yield AvailabilityRow(subject, who, each.level, each.days, each.start, each.end)


def schedule_within(tables: Tables, version: Version | None) -> list[Placement]:
    """Less whatever names something that has left the plan."""
    activities = {each.id for each in tables.classes} | {each.id for each in tables.defenses}
    rooms, lecturers = {"", *(each.id for each in tables.rooms)}, {each.id for each in tables.lecturers}
    return [
        each
        for each in (engine_placements(version) if version else ())
        if each.id in activities and each.room in rooms and lecturers.issuperset(each.examiners)
    ]
