"""A semester's classes: making one, taking some away, and the load that they put on lecturers."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterable, Sequence
from itertools import count

from sqlalchemy import delete, select
from sqlalchemy.orm import selectinload

from portal.engine.problem import Room
from portal.models.activities import Class
from portal.models.availability import Availability, Pin
from portal.models.database import db
from portal.models.faculty import Course, Lecturer
from portal.models.plans import Semester
from portal.models.versions import Version
from portal.services.schedules.amending import drop_from

_USUAL_CREDITS = 2


def classes_of(plan: Semester) -> Sequence[Class]:
    query = select(Class).where(Class.plan_id == plan.id, ~Class.archived).order_by(Class.id)
    return db.session.scalars(query.options(selectinload(Class.rooms))).all()


def codes_taken(plan: Semester) -> set[str]:
    """Those of deleted classes that a version still holds are among them."""
    return set(db.session.scalars(select(Class.code).where(Class.plan_id == plan.id)))


def free_code(taken: Container[str]) -> str:
    return next(code for number in count(1) if (code := f"K{number:03}") not in taken)


def blank_class(plan: Semester, code: str) -> Class:
    lesson = Class(plan=plan, code=code, programme=plan.programme, credits=_USUAL_CREDITS, meetings=[])
    lesson.section = lesson.level = lesson.room_kind = lesson.after = ""
    lesson.weeks, lesson.min_days = "every", 0
    db.session.add(lesson)
    return lesson


def start_from_course(lesson: Class, course: Course, rooms: Iterable[Room]) -> None:
    """A practicum asks for the commonest kind of lab. Where there are labs, theory keeps out of them."""
    lesson.course, lesson.level = course, course.level or ""
    lesson.programme = lesson.programme or course.programme
    lesson.credits = course.credits or _USUAL_CREDITS
    lesson.meetings = [2 * lesson.credits] if course.practicum else []
    kinds = [kind for kind, _ in Counter(room.kind for room in rooms).most_common()]
    if labs := [kind for kind in kinds if kind.casefold().startswith("lab")]:
        lesson.room_kind = labs[0] if course.practicum else next((k for k in kinds if k not in labs), "")


def remove_classes(plan: Semester, lessons: Collection[Class]) -> None:
    """They leave every draft at once. Where a version or its history may name them, they are archived."""
    ids, codes = [each.id for each in lessons], {each.code for each in lessons}
    for other in classes_of(plan):
        if other.after in codes:
            other.after = ""
    versions = db.session.scalars(select(Version).where(Version.plan_id == plan.id)).all()
    for draft in (each for each in versions if each.state == "draft"):
        _leave_draft(draft, lessons)
    for model in (Pin, Availability):
        db.session.execute(delete(model).where(model.activity_id.in_(ids)))
    for lesson in lessons:
        if versions:
            lesson.archived = True
        else:
            db.session.delete(lesson)
    db.session.flush()


def _leave_draft(draft: Version, lessons: Collection[Class]) -> None:
    """A timetable counts meetings, and a class that is left out may lack several."""
    drop_from(draft, lessons)
    placed = Counter(each.activity for each in draft.placements)
    wanting = [each.activity for each in draft.left_out if isinstance(each.activity, Class)]
    draft.total = draft.placed + sum(max(1, len(each.meetings) - placed[each]) for each in wanting)


def credit_loads(lessons: Iterable[Class]) -> dict[Lecturer, float]:
    """A team shares a class's credits evenly. A class that gives none counts its periods."""
    loads: dict[Lecturer, float] = defaultdict(float)
    for lesson in lessons:
        team = lesson.lecturers_as("teacher")
        credits = sum(lesson.meetings) if lesson.credits is None else lesson.credits
        for lecturer in team:
            loads[lecturer] += credits / len(team)
    return {lecturer: round(load, 2) for lecturer, load in loads.items()}
