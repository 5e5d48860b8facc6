"""Stores classes and defenses. A stored one takes the cells that are filled, and keeps the rest."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal.engine.message import say
from portal.models.activities import Activity, AllowedRoom, Class, ClassGroup, Defense, Part
from portal.models.database import db
from portal.models.plans import Plan
from portal.models.registrations import Registration
from portal.models.theses import Supervision, Thesis
from portal.services.access import manages_student, may_keep_class
from portal.services.errors import RefusedError
from portal.services.schedules.held import held_exams
from portal.services.schedules.members import name_lecturers
from portal.services.uploads.changes import Entry
from portal.services.uploads.groups import Groups
from portal.services.uploads.import_run import ImportRun
from portal.services.uploads.remarks import CHOOSE_YOURS, not_yours

# The attribute for each plain cell.
_CLASS_COLUMNS = {"semester": "level"} | {
    name: name
    for name in ("section", "credits", "meetings", "size", "room_kind", "weeks", "after", "min_days")
}
_DEFENSE_COLUMNS = {"semester": "semesters_studied"} | {
    name: name for name in ("title", "fields", "seats", "minutes", "room_kind")
}
_PARTS: Mapping[str, Part] = {
    "lecturers": "teacher",
    "supervisors": "supervisor",
    "examiners": "examiner",
    "excluded": "excluded",
}


def store_classes(run: ImportRun, plan: Plan, stored: dict[str, Activity], groups: Groups) -> None:
    registry = run.registry
    for place, cells in run.rows("classes"):
        with run.at(place):
            known = stored.get(cells["id"])
            programme = registry.programme(cells["programme"]) if "programme" in cells else None
            programme = programme or (known and known.programme) or run.to.programme
            owners = (programme, known.programme) if known else (programme,)
            if not all(may_keep_class(run.user, plan, each) for each in owners):
                raise RefusedError(CHOOSE_YOURS)
            lesson = known or Class(
                plan=plan, code=cells["id"], section="", meetings=[], weeks="every", min_days=0
            )
            assert isinstance(lesson, Class)
            entry = _begin(run, "classes", stored, lesson)
            if "course" in cells:
                usual = {"credits": cells.get("credits") or None, "level": cells.get("semester", "")}
                entry.set(lesson, "course", registry.course(cells["course"], programme=programme, **usual))
            entry.set(lesson, "programme", programme)
            _fill(run, entry, lesson, cells, _CLASS_COLUMNS)
            codes = _group_codes(run, plan, lesson, cells)
            rows = {each.group.code: each for each in lesson.groups}
            if codes and set(codes) != set(rows) and entry.differs("groups", list(rows), codes):
                lesson.groups = [rows.get(code) or ClassGroup(group=groups[code]) for code in codes]
            entry.label = lesson.label


def _group_codes(run: ImportRun, plan: Plan, lesson: Class, cells: Mapping[str, Any]) -> list[str]:
    """Groups that the reader made up do not replace stored ones, and each programme has its own "1A"."""
    codes = list(cells.get("groups", ()))
    if run.has_column("classes", "groups") or run.has_column("timetable_grid", "groups") or not codes:
        return codes
    if lesson.groups:
        return []
    owner = None if "programme" in cells or plan.programme else run.to.programme
    return [f"{owner.code} {code}" for code in codes] if owner else codes


def store_defenses(run: ImportRun, plan: Plan, stored: dict[str, Activity]) -> None:
    registry = run.registry
    query = select(Thesis).where(~Thesis.archived).options(selectinload(Thesis.supervisions))
    theses = {each.student.code: each for each in db.session.scalars(query)}
    settled = {each.activity_id for each in held_exams(plan)}
    settled |= set(
        db.session.scalars(select(Defense.id).join(Registration.defense).where(Defense.plan == plan))
    )
    for place, cells in run.rows("defenses"):
        with run.at(place):
            exam = stored.get(cells["id"]) or Defense(
                plan=plan, code=cells["id"], title="", fields=[], seats=3
            )
            assert isinstance(exam, Defense)
            entry = _begin(run, "defenses", stored, exam)
            if exam.id in settled:
                remark = say(
                    "{name} has registered or been examined, so the exam stays as it is.", name=exam.label
                )
                run.findings.note(place, remark)
                continue
            if "student" in cells and not exam.thesis:
                exam.thesis = _thesis(run, theses, cells)
                entry.differs("student", None, cells["student"])
                cells = cells if run.to.alone else _usual(run, exam.thesis, cells) | cells
            if "stage" in cells:
                entry.set(exam, "stage", registry.stage(cells["stage"]))
            if "programme" in cells:
                entry.set(exam, "programme", registry.programme(cells["programme"]))
            _fill(run, entry, exam, cells, _DEFENSE_COLUMNS)
            entry.label = exam.label


def _thesis(run: ImportRun, theses: dict[str, Thesis], cells: Mapping[str, Any]) -> Thesis:
    student = run.registry.students[cells["student"]]
    if not manages_student(run.user, student):
        raise RefusedError(not_yours(student.code))
    if student.code not in theses:
        supervisors = (run.registry.lecturers[code] for code in cells.get("supervisors", ()))
        theses[student.code] = Thesis(
            student=student,
            title=cells.get("title", ""),
            fields=list(cells.get("fields", ())),
            supervisions=[Supervision(lecturer=each) for each in supervisors],
        )
    return theses[student.code]


def _usual(run: ImportRun, thesis: Thesis, cells: Mapping[str, Any]) -> dict[str, Any]:
    """What a new exam's row leaves blank is taken from its thesis."""
    supervisors = [each.code for each in thesis.supervisors if each.code not in cells.get("examiners", ())]
    usual = {"title": thesis.title, "fields": thesis.fields, "supervisors": supervisors}
    programme = thesis.student.programme or run.to.programme
    return usual | ({"programme": programme.code} if programme else {})


def _begin(run: ImportRun, table: str, stored: dict[str, Activity], activity: Activity) -> Entry:
    is_new = activity.code not in stored or activity.archived
    stored[activity.code], activity.archived = activity, False
    db.session.add(activity)
    return run.changes.entry(table, activity.code, activity.label, is_new=is_new)


def _fill(
    run: ImportRun, entry: Entry, activity: Activity, cells: Mapping[str, Any], columns: Mapping[str, str]
) -> None:
    for column, attribute in columns.items():
        if column in cells:
            entry.set(activity, attribute, cells[column], column)
    for column, part in _PARTS.items():
        old, new = (
            activity.lecturers_as(part),
            [run.registry.lecturers[code] for code in cells.get(column, ())],
        )
        if new and set(old) != set(new) and entry.differs(column, old, new):
            name_lecturers(activity, {part: new})
    if rooms := [run.registry.rooms[code] for code in cells.get("rooms", ())]:
        allowed = {each.room: each for each in activity.rooms}
        if set(allowed) != set(rooms) and entry.differs("rooms", list(allowed), rooms):
            activity.rooms = [allowed.get(room) or AllowedRoom(room=room) for room in rooms]
