"""Stores classes, exams and student groups. A stored one takes the filled cells, and keeps the rest."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal.messages import say, series
from portal.models.activities import Activity, AllowedRoom, Class, ClassGroup, Defense, Part
from portal.models.database import db
from portal.models.groups import Group
from portal.models.plans import Plan, Semester
from portal.models.registrations import Registration
from portal.models.theses import Supervision, Thesis
from portal.services.common.access import manages_student, may_keep_class
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import is_finished
from portal.services.exams.published import list_held_exams
from portal.services.imports.changes import ChangeEntry
from portal.services.imports.run import CHOOSE_YOURS, ImportRun, describe_not_yours
from portal.services.plans.members import list_plan_groups, map_student_groups, name_lecturers
from portal.services.teaching.problems import read_class_sizes
from portal.services.teaching.sheets import match_spelling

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


class ImportGroups(dict[str, Group]):
    """The groups by code: a semester's own, to which a new code adds one, or those around a round."""

    def __init__(self, run: ImportRun, plan: Plan) -> None:
        self.run, self.plan = run, plan
        around = (
            ~Semester.archived,
            Semester.first_day <= plan.last_day,
            Semester.last_day >= plan.first_day,
        )
        query = select(Group).join(Group.semester).where(*around).order_by(Group.id)
        self.are_own = isinstance(plan, Semester)
        groups = list_plan_groups(plan) if self.are_own else db.session.scalars(query)
        super().__init__((group.code, group) for group in groups)

    def __missing__(self, code: str) -> Group:
        self[code] = Group(semester=self.plan, code=code)
        db.session.add(self[code])
        self.run.changes.entry("groups", code, code, is_new=True)
        return self[code]


def store_memberships(run: ImportRun, groups: ImportGroups) -> None:
    """Puts students in their groups. In a semester a filled cell names them all; a round only adds."""
    rows = [cells for _, cells in run.rows("students") if "groups" in cells]
    current = map_student_groups(groups.values()) if rows else {}
    unknown: set[str] = set()
    for cells in rows:
        student = run.registry.students[cells["id"]]
        cells["groups"] = list(dict.fromkeys(match_spelling(code, groups) for code in cells["groups"]))
        old, new = set(current.get(student, ())), set(cells["groups"])
        if not groups.are_own:
            unknown |= new - groups.keys()
            new = old | (new & groups.keys())
        if run.changes.entry("students", student.code, student.label).differs(
            "groups", sorted(old), sorted(new)
        ):
            for code in (each for each in cells["groups"] if each in new - old):
                groups[code].students.append(student)
            for code in old - new:
                groups[code].students.remove(student)
    if unknown:
        run.findings.notes.append(
            say(
                "No semester at this time has the groups {groups}, so their classes cannot be avoided.",
                groups=series(sorted(unknown)),
            )
        )


def store_classes(run: ImportRun, plan: Plan, stored: dict[str, Activity], groups: ImportGroups) -> None:
    """Adds or updates a class for each row. `stored`, the plan's activities by code, gains the new ones."""
    registry = run.registry
    sizes = read_class_sizes(plan) if stored and run.has("classes") and isinstance(plan, Semester) else {}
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
            entry = _enter_activity(run, "classes", stored, lesson)
            if "course" in cells:
                usual = {"credits": cells.get("credits") or None, "level": cells.get("semester", "")}
                entry.set(lesson, "course", registry.course(cells["course"], programme=programme, **usual))
            entry.set(lesson, "programme", programme)
            columns = dict(_CLASS_COLUMNS)
            if lesson.size is None and cells.get("size") == sizes.get(lesson.code):
                del columns["size"]  # an export states the size of its groups, which it goes on following
            _fill_activity(run, entry, lesson, cells, columns)
            codes = [match_spelling(code, groups) for code in _choose_group_codes(run, plan, lesson, cells)]
            rows = {each.group.code: each for each in lesson.groups}
            if codes and set(codes) != set(rows) and entry.differs("groups", list(rows), codes):
                lesson.groups = [rows.get(code) or ClassGroup(group=groups[code]) for code in codes]
            entry.label = lesson.label


def _choose_group_codes(run: ImportRun, plan: Plan, lesson: Class, cells: Mapping[str, Any]) -> list[str]:
    """Picks a class's groups. Made-up ones replace no stored ones, and each programme has its own "1A"."""
    codes = list(cells.get("groups", ()))
    if run.has_column("classes", "groups") or run.has_column("timetable_grid", "groups") or not codes:
        return codes
    if lesson.groups:
        return []
    owner = None if "programme" in cells or plan.programme else run.to.programme
    return [f"{owner.code} {code}" for code in codes] if owner else codes


def store_defenses(run: ImportRun, plan: Plan, stored: dict[str, Activity]) -> None:
    """Adds or updates an exam for each row. One that came from a registration, or was held, stays."""
    registry = run.registry
    query = select(Thesis).where(~Thesis.archived).options(selectinload(Thesis.supervisions))
    theses = {each.student.code: each for each in db.session.scalars(query)}
    settled = {each.activity_id for each in list_held_exams(plan)}
    settled |= set(
        db.session.scalars(select(Defense.id).join(Registration.defense).where(Defense.plan == plan))
    )
    for place, cells in run.rows("defenses"):
        with run.at(place):
            exam = stored.get(cells["id"]) or Defense(
                plan=plan, code=cells["id"], title="", fields=[], seats=3
            )
            assert isinstance(exam, Defense)
            entry = _enter_activity(run, "defenses", stored, exam)
            if exam.id in settled:
                remark = say(
                    "{name} has registered or been examined, so the exam stays as it is.", name=exam.label
                )
                run.findings.note(place, remark)
                continue
            if "student" in cells and not exam.thesis:
                exam.thesis = _find_or_add_thesis(run, theses, cells)
                entry.differs("student", None, cells["student"])
                cells = cells if run.to.alone else _thesis_to_cells(run, exam.thesis, cells) | cells
            if "stage" in cells:
                entry.set(exam, "stage", registry.stage(cells["stage"]))
            if "programme" in cells:
                entry.set(exam, "programme", registry.programme(cells["programme"]))
            _fill_activity(run, entry, exam, cells, _DEFENSE_COLUMNS)
            entry.label = exam.label


def _find_or_add_thesis(run: ImportRun, theses: dict[str, Thesis], cells: Mapping[str, Any]) -> Thesis:
    student = run.registry.students[cells["student"]]
    if not manages_student(run.user, student):
        raise RefusedError(describe_not_yours(student.code))
    if student.code not in theses:
        supervisors = (run.registry.lecturers[code] for code in cells.get("supervisors", ()))
        theses[student.code] = Thesis(
            student=student,
            title=cells.get("title", ""),
            fields=list(cells.get("fields", ())),
            supervisions=[Supervision(lecturer=each) for each in supervisors],
        )
    return theses[student.code]


def _thesis_to_cells(run: ImportRun, thesis: Thesis, cells: Mapping[str, Any]) -> dict[str, Any]:
    """Returns what a new exam takes from its thesis where its row is blank."""
    supervisors = [each.code for each in thesis.supervisors if each.code not in cells.get("examiners", ())]
    usual = {"title": thesis.title, "fields": thesis.fields, "supervisors": supervisors}
    programme = thesis.student.programme or run.to.programme
    return usual | ({"programme": programme.code} if programme else {})


def _enter_activity(
    run: ImportRun, table: str, stored: dict[str, Activity], activity: Activity
) -> ChangeEntry:
    """Adds or unarchives the activity, and returns its entry among the import's changes."""
    is_new = activity.code not in stored or activity.archived
    stored[activity.code], activity.archived = activity, False
    db.session.add(activity)
    return run.changes.entry(table, activity.code, activity.label, is_new=is_new)


def _fill_activity(
    run: ImportRun,
    entry: ChangeEntry,
    activity: Activity,
    cells: Mapping[str, Any],
    columns: Mapping[str, str],
) -> None:
    for column, attribute in columns.items():
        if column in cells:
            entry.set(activity, attribute, cells[column], column)
    for column, part in _PARTS.items():
        old, new = (
            activity.lecturers_as(part),
            [run.registry.lecturers[code] for code in cells.get(column, ())],
        )
        left = [each for each in new if each.archived and each not in old and part == "teacher"]
        if left and not is_finished(activity.plan):
            raise RefusedError(say("{name} is archived, and so is given no classes.", name=left[0].label))
        if new and set(old) != set(new) and entry.differs(column, old, new):
            name_lecturers(activity, {part: new})
    if rooms := [run.registry.rooms[code] for code in cells.get("rooms", ())]:
        allowed = {each.room: each for each in activity.rooms}
        if set(allowed) != set(rooms) and entry.differs("rooms", list(allowed), rooms):
            activity.rooms = [allowed.get(room) or AllowedRoom(room=room) for room in rooms]
