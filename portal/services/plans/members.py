"""Who and what takes part in a plan: those it was imported with, or else the faculty's of today."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from sqlalchemy import Select, select
from sqlalchemy.orm import selectinload

from portal.engine import problem
from portal.models.activities import Activity, ActivityLecturer, Defense, Part
from portal.models.base import Coded
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.groups import Group
from portal.models.plans import Plan, PlanLecturer, PlanRoom, Semester
from portal.models.theses import Thesis
from portal.models.versions import Placement, Version
from portal.services.common.faculty import is_finished
from portal.services.plans.kinds import kind_of
from portal.tables.rows import LecturerRow

R = TypeVar("R", bound=Coded)

# The columns in which a plan may differ from the faculty's record.
LECTURER_TERMS = (
    *("name", "expertise", "programmes", "examines", "chair", "priority"),
    *("max_per_day", "max_days", "max_in_row", "stay_in_room"),
)
ROOM_TERMS = ("kind", "capacity", "programmes")


def follows_faculty(plan: Plan) -> bool:
    return kind_of(plan).follows_faculty(plan)


def read_plan_lecturers(plan: Plan) -> dict[Lecturer, LecturerRow]:
    """Reads who takes part in the plan, with the terms that hold in it."""
    return kind_of(plan).read_lecturers(plan)


def read_listed_lecturers(plan: Plan) -> dict[Lecturer, LecturerRow]:
    """Reads the plan's own list, or else the faculty's, less the unticked. Whoever is named takes part."""
    own = {each.lecturer: each for each in plan.lecturers}
    usual = _list_by_code(select(Lecturer).where(~Lecturer.archived, ~Lecturer.outside), Lecturer)
    named = dict.fromkeys(
        _list_by_code(select(Lecturer).where(Lecturer.id.in_(select_named_lecturers(plan))), Lecturer)
    )
    offered = dict.fromkeys(usual if follows_faculty(plan) else own) | named
    has_left = {} if is_finished(plan) else {"examines": False}
    return {
        each: make_lecturer_row(
            each, own[each].served, own[each].differences | (has_left if each.archived else {})
        )
        if each in own
        else make_lecturer_row(each, 0, {})
        for each in offered
        if each in named or each.id not in plan.unused_lecturers
    }


def has_lecturer(semester: Semester, lecturer: Lecturer) -> bool:
    """Whether the lecturer is among the semester's `read_plan_lecturers`, without reading all the others."""
    if db.session.scalar(
        select_named_lecturers(semester).where(ActivityLecturer.lecturer_id == lecturer.id).limit(1)
    ):
        return True
    if semester.follows_faculty:
        is_offered = not (lecturer.archived or lecturer.outside)
    else:
        is_offered = any(each.lecturer_id == lecturer.id for each in semester.lecturers)
    return is_offered and lecturer.id not in semester.unused_lecturers


def read_plan_rooms(plan: Plan) -> dict[Room, problem.Room]:
    """Reads the rooms that the plan may use, with its own terms. A finished plan keeps those that it used."""
    own = {each.room: each.differences for each in plan.rooms}
    listed = [room for room in own if not room.archived or is_finished(plan)] or own
    offered = _list_by_code(select(Room).where(~Room.archived), Room) if follows_faculty(plan) else listed
    used = [room for room in offered if room.id not in plan.unused_rooms]
    if used:
        used += kind_of(plan).list_required_rooms(plan)
    if is_finished(plan):
        placed = (
            select(Placement.room_id)
            .join(Placement.version)
            .where(Version.plan_id == plan.id, Version.state != "draft")
        )
        used += _list_by_code(select(Room).where(Room.id.in_(placed)), Room)
    return {
        room: problem.Room(room.code, **_merge_terms(room, ROOM_TERMS, own.get(room, {}))) for room in used
    }


def map_student_groups(groups: Iterable[Group]) -> dict[Student, list[str]]:
    codes: dict[Student, list[str]] = {}
    for group in groups:
        for student in group.students:
            codes.setdefault(student, []).append(group.code)
    return codes


def name_lecturers(activity: Activity, parts: dict[Part, list[Lecturer]]) -> None:
    """Sets who has these roles in the activity. A row that stays is reused: inserting it would fail."""
    rows = {(each.part, each.lecturer): each for each in activity.lecturers}
    activity.lecturers = [each for each in activity.lecturers if each.part not in parts] + [
        rows.get((part, lecturer)) or ActivityLecturer(lecturer=lecturer, part=part)
        for part, lecturers in parts.items()
        for lecturer in dict.fromkeys(lecturers)
    ]


def set_lecturer_terms(plan: Plan, lecturer: Lecturer, **terms: Any) -> None:
    """Sets any of `LECTURER_TERMS` for this plan only. The caller checks access and holds the transaction."""
    own = next((each for each in plan.lecturers if each.lecturer is lecturer), None)
    if own is None:
        plan.lecturers.append(own := PlanLecturer(lecturer=lecturer, served=0, differences={}))
    own.differences = _keep_differences(lecturer, own.differences | terms)


def set_room_terms(plan: Plan, room: Room, **terms: Any) -> None:
    own = next((each for each in plan.rooms if each.room is room), None)
    if own is None:
        plan.rooms.append(own := PlanRoom(room=room, differences={}))
    own.differences = _keep_differences(room, own.differences | terms)


def forget_unticked(record: Lecturer | Room) -> None:
    """Takes a record off every plan's unticked list before its deletion, as SQLite may reuse its id."""
    column = "unused_lecturers" if isinstance(record, Lecturer) else "unused_rooms"
    for plan in db.session.scalars(select(Plan)).all():
        if record.id in (unticked := getattr(plan, column)):
            setattr(plan, column, [each for each in unticked if each != record.id])


def _keep_differences(record: Coded, terms: Mapping[str, Any]) -> dict[str, Any]:
    return {column: value for column, value in terms.items() if value != getattr(record, column)}


def _list_by_code(query: Select[R], model: type[R]) -> Sequence[R]:
    return db.session.scalars(query.order_by(model.code)).all()


def select_named_lecturers(plan: Plan) -> Select[int]:
    live = (Activity.plan_id == plan.id, ~Activity.archived)
    return select(ActivityLecturer.lecturer_id).join(Activity).where(*live)


def make_lecturer_row(lecturer: Lecturer, served: int, differences: Mapping[str, Any]) -> LecturerRow:
    return LecturerRow(lecturer.code, served=served, **_merge_terms(lecturer, LECTURER_TERMS, differences))


def _merge_terms(record: Coded, columns: Sequence[str], differences: Mapping[str, Any]) -> dict[str, Any]:
    values = {column: differences.get(column, getattr(record, column)) for column in columns}
    return {column: tuple(value) if isinstance(value, list) else value for column, value in values.items()}


def list_activities(plan: Plan) -> Sequence[Activity]:
    query = select(Activity).where(Activity.plan_id == plan.id, ~Activity.archived).order_by(Activity.id)
    return db.session.scalars(query).all()


def find_activities(plan: Plan, codes: Iterable[str]) -> dict[str, Activity]:
    query = select(Activity).where(Activity.plan_id == plan.id, Activity.code.in_(codes), ~Activity.archived)
    return {each.code: each for each in db.session.scalars(query)}


def list_activity_students(activity: Activity) -> list[Student]:
    members = (student for group in activity.student_groups for student in group.students)
    return [activity.student] if activity.student else list(dict.fromkeys(members))


def list_plan_groups(plan: Plan) -> Sequence[Group]:
    query = select(Group).where(Group.semester_id == plan.id).options(selectinload(Group.students))
    return db.session.scalars(query.order_by(Group.id)).all()


def list_examined_students(plan: Plan) -> Sequence[Student]:
    """Lists the students who have an exam in the plan, in the order of their exams."""
    exams = select(Student).join(Thesis, Thesis.student_id == Student.id).join(Defense)
    query = exams.where(Defense.plan_id == plan.id, ~Defense.archived).order_by(Defense.id)
    return db.session.scalars(query).unique().all()
