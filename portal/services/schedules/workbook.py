"""A stored version as a workbook."""

from collections.abc import Iterable

from portal.documents.excel.printout import Meeting, Names, Printout, Subject, Voice
from portal.documents.excel.schedule import schedule_workbook
from portal.engine.message import Message, say, series
from portal.engine.problem import Slot
from portal.models.accounts import User
from portal.models.activities import Activity, Class, Defense
from portal.models.base import Coded
from portal.models.versions import Placement, Version
from portal.services.access import may_manage, may_see_version, require
from portal.services.faculty import current_faculty
from portal.services.schedules.browsing import slots_of
from portal.services.schedules.exporting import schedule_within, tables_to_export
from portal.tables.export import table_cells


def edition_of(version: Version) -> Message:
    if version.number is None:
        return say("Draft")
    if version.state == "superseded":
        return say("Version {number}, since replaced", number=version.number)
    return say("Version {number}", number=version.number)


def version_workbook(user: User, version: Version, voice: Voice) -> bytes:
    """The tables hold everyone's wishes, so they go only to those who manage the whole plan."""
    require(may_see_version(user, version))
    cells = {}
    if may_manage(user, version.plan):
        tables = tables_to_export(user, version.plan)
        cells = table_cells(tables, schedule_within(tables, version))
    return schedule_workbook(_printout(version), voice, cells)


def _printout(version: Version) -> Printout:
    part = version.programme.label if version.programme else ""
    names = filter(None, (current_faculty().name, version.plan.name, part))
    left_out = [
        (
            _subject(each.activity, each.activity.lecturers_as("teacher", "supervisor")),
            Message.from_json(each.reason),
        )
        for each in version.left_out
    ]
    return Printout(
        version.plan.kind,
        series([*names, edition_of(version)], " · "),
        [Slot(day, *span) for day, spans in slots_of(version).items() for span in spans],
        [_meeting(each) for each in version.placements],
        left_out,
    )


def _meeting(placed: Placement) -> Meeting:
    return Meeting(
        _subject(placed.activity, placed.lecturers_as("teacher", "supervisor")),
        placed.day,
        placed.start,
        placed.end,
        room=_named([placed.room] if placed.room else []),
        examiners=_named(placed.lecturers_as("examiner")),
        chair=placed.chair.code if placed.chair else "",
        weeks=placed.weeks,
    )


def _subject(activity: Activity, lecturers: Iterable[Coded]) -> Subject:
    programme = activity.programme.label if activity.programme else ""
    if isinstance(activity, Class):
        groups = [each.group.code for each in activity.groups]
        return Subject(activity.code, activity.label, _named(lecturers), groups, programme)
    assert isinstance(activity, Defense)
    return Subject(
        activity.code,
        activity.label,
        _named(lecturers),
        programme=programme,
        stage=activity.stage.label if activity.stage else "",
        student=activity.student.code if activity.student else "",
        title=activity.title,
    )


def _named(records: Iterable[Coded]) -> Names:
    return {each.code: each.label for each in records}
