"""A plan as files: a zip of its clean tables, and a workbook of one version."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace

from portal.documents.excel.printout import Meeting, Names, Printout, Subject, Voice
from portal.documents.excel.schedule import schedule_workbook
from portal.engine import problem
from portal.engine.problem import Slot
from portal.messages import Message, series
from portal.models.accounts import User
from portal.models.activities import Activity, Class, Defense
from portal.models.base import Coded
from portal.models.plans import Plan
from portal.models.versions import Placement, Version
from portal.services.bookings.blocked_times import list_booked_elsewhere
from portal.services.common.access import is_office, manages_student, may_manage, may_see_version
from portal.services.common.errors import require
from portal.services.common.faculty import current_faculty
from portal.services.drafts.problems import read_own_problem
from portal.services.plans import members
from portal.services.plans.grid import list_version_slots
from portal.services.plans.pinning import read_decisions, read_pinned_tables
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import describe_version, find_latest_version
from portal.tables.export import table_cells, table_files
from portal.tables.rows import LecturerRow, StudentRow, Tables

_CONTACT = ("email", "phone")
_STUDIES = ("cohort", "gpa", "credits", "semesters_on_leave")


def export_plan(user: User, plan: Plan) -> bytes:
    """Zips the plan's tables, with its draft or else its published schedule."""
    tables = _read_export_tables(user, plan)
    schedule = _list_exported_placements(tables, find_latest_version(plan.whole))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as folder:
        for name, content in table_files(tables, schedule).items():
            folder.writestr(name, content)
    return archive.getvalue()


def _read_export_tables(user: User, plan: Plan) -> Tables:
    require(may_manage(user, plan))
    tables = read_pinned_tables(plan, read_decisions(plan.whole))
    sizes = {each.id: each.size for each in read_own_problem(plan).activities} if tables.classes else {}
    return replace(
        tables,
        classes=tuple(replace(each, size=sizes[each.id]) for each in tables.classes),
        settings=replace(tables.settings, time_zone=plan.time_zone or current_faculty().time_zone),
        lecturers=tuple(_list_lecturer_rows(user, plan)),
        students=tuple(_list_student_rows(user, plan)),
        room_links={room.code: room.link for room in members.read_plan_rooms(plan) if room.link},
        room_names={room.code: room.name for room in members.read_plan_rooms(plan) if room.name},
        availability=tables.availability + tuple(list_booked_elsewhere(plan)),
    )


def _list_lecturer_rows(user: User, plan: Plan) -> Iterator[LecturerRow]:
    details = ("rank", "nip", "note", "quota", "outside", *_CONTACT) if is_office(user) else ("rank",)
    for lecturer, row in members.read_plan_lecturers(plan).items():
        yield replace(row, **{name: getattr(lecturer, name) for name in details})


def _list_student_rows(user: User, plan: Plan) -> Iterator[StudentRow]:
    groups = members.map_student_groups(members.list_plan_groups(plan))
    candidates = members.list_examined_students(plan)
    for each in sorted({*groups, *candidates}, key=lambda each: each.code):
        details = (*_STUDIES, *_CONTACT) if manages_student(user, each) else ()
        programme = each.programme.code if each.programme else ""
        row = StudentRow(each.code, each.name, programme, groups=tuple(groups.get(each, ())))
        yield replace(row, **{name: getattr(each, name) for name in details})


def _list_exported_placements(tables: Tables, version: Version | None) -> list[problem.Placement]:
    """Lists a version's placements, less those that name something that has left the plan."""
    activities = {each.id for each in tables.classes} | {each.id for each in tables.defenses}
    rooms, lecturers = {"", *(each.id for each in tables.rooms)}, {each.id for each in tables.lecturers}
    return [
        each
        for each in (version_to_engine(version) if version else ())
        if each.id in activities and each.room in rooms and lecturers.issuperset(each.examiners)
    ]


def export_version(user: User, version: Version, voice: Voice) -> bytes:
    """Builds a version's workbook. Only the whole plan's managers get the tables, which hold all wishes."""
    require(may_see_version(user, version))
    cells = {}
    if may_manage(user, version.plan):
        tables = _read_export_tables(user, version.plan)
        cells = table_cells(tables, _list_exported_placements(tables, version))
    return schedule_workbook(_build_printout(version), voice, cells)


def _build_printout(version: Version) -> Printout:
    part = version.programme.label if version.programme else ""
    names = filter(None, (current_faculty().name, version.plan.name, part))
    left_out = [
        (
            _build_subject(each.activity, each.activity.lecturers_as("teacher", "supervisor")),
            Message.from_json(each.reason),
        )
        for each in version.left_out
    ]
    return Printout(
        version.plan.kind,
        series([*names, describe_version(version)], " · "),
        [Slot(day, *span) for day, spans in list_version_slots(version).items() for span in spans],
        [_build_meeting(each) for each in version.placements],
        left_out,
    )


def _build_meeting(placed: Placement) -> Meeting:
    return Meeting(
        _build_subject(placed.activity, placed.lecturers_as("teacher", "supervisor")),
        placed.day,
        placed.start,
        placed.end,
        room=_map_labels([placed.room] if placed.room else []),
        examiners=_map_labels(placed.lecturers_as("examiner")),
        chair=placed.chair.code if placed.chair else "",
        weeks=placed.weeks,
    )


def _build_subject(activity: Activity, lecturers: Iterable[Coded]) -> Subject:
    programme = activity.programme.label if activity.programme else ""
    if isinstance(activity, Class):
        groups = [each.group.code for each in activity.groups]
        return Subject(activity.code, activity.label, _map_labels(lecturers), groups, programme)
    assert isinstance(activity, Defense)
    return Subject(
        activity.code,
        activity.label,
        _map_labels(lecturers),
        programme=programme,
        stage=activity.stage.label if activity.stage else "",
        student=activity.student.code if activity.student else "",
        title=activity.title,
    )


def _map_labels(records: Iterable[Coded]) -> Names:
    return {each.code: each.label for each in records}
