"""A semester's classes: opening sections, pinning and removing them, and the lecturers' loads."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from sqlalchemy import delete, select
from sqlalchemy.orm import selectinload

from portal.engine.problem import Room
from portal.messages import say
from portal.models.accounts import User
from portal.models.activities import Class, ClassGroup
from portal.models.availability import Availability, Pin
from portal.models.database import db
from portal.models.faculty import Course, Lecturer
from portal.models.groups import Group
from portal.models.plans import Semester
from portal.models.versions import Version
from portal.services.common.access import may_keep_class
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError
from portal.services.plans.closed_times import read_closable
from portal.services.plans.editing import editing, keeping_pins
from portal.services.plans.members import list_plan_groups, read_plan_rooms
from portal.services.plans.pinning import enforce_pin
from portal.services.plans.tables import read_pins
from portal.services.plans.versions import drop_exams
from portal.services.teaching.sheets import match_spelling

_USUAL_CREDITS = 2
_MOST_SECTIONS = 26
_PRACTICUM = re.compile(r"\b(praktikum|practicum|praktik|lab)\b\.?", re.IGNORECASE)


def list_classes(plan: Semester) -> Sequence[Class]:
    query = select(Class).where(Class.plan_id == plan.id, ~Class.archived).order_by(Class.id)
    return db.session.scalars(query.options(selectinload(Class.rooms))).all()


def read_class_codes(plan: Semester) -> set[str]:
    """Reads the class codes in use, with those of deleted classes that a version still holds."""
    return set(db.session.scalars(select(Class.code).where(Class.plan_id == plan.id)))


def find_free_code(taken: Container[str]) -> str:
    return next(
        code for number in count(1) if (code := f"K{number:03}") not in taken and code.lower() not in taken
    )


def add_blank_class(plan: Semester, code: str) -> Class:
    lesson = Class(plan=plan, code=code, programme=plan.programme, credits=_USUAL_CREDITS, meetings=[])
    lesson.section = lesson.level = lesson.room_kind = lesson.after = ""
    lesson.weeks, lesson.min_days = "every", 0
    db.session.add(lesson)
    return lesson


def start_from_course(lesson: Class, course: Course, rooms: Iterable[Room]) -> None:
    """Fills in a new class from its course.

    A practicum asks for the commonest kind of lab. Where there are labs, theory keeps out of them.
    """
    lesson.course, lesson.level = course, course.level or ""
    lesson.programme = lesson.programme or course.programme
    lesson.credits = course.credits or _USUAL_CREDITS
    lesson.meetings = [2 * lesson.credits] if course.practicum else []
    kinds = [kind for kind, _ in Counter(room.kind for room in rooms).most_common()]
    if labs := [kind for kind in kinds if kind.casefold().startswith("lab")]:
        lesson.room_kind = labs[0] if course.practicum else next((k for k in kinds if k not in labs), "")


def remove_classes(plan: Semester, lessons: Collection[Class]) -> None:
    """Drops classes from every draft and deletes them, or archives them if any version may name them."""
    ids, codes = [each.id for each in lessons], {each.code for each in lessons}
    for other in list_classes(plan):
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
    """Drops classes from a draft and recounts its meetings, of which a left-out class may lack several."""
    drop_exams(draft, lessons)
    placed = Counter(each.activity for each in draft.placements)
    wanting = [each.activity for each in draft.left_out if isinstance(each.activity, Class)]
    draft.total = draft.placed + sum(max(1, len(each.meetings) - placed[each]) for each in wanting)


def sum_credit_loads(lessons: Iterable[Class]) -> dict[Lecturer, float]:
    """Sums each lecturer's credits. A team shares them evenly; a class with none counts its periods."""
    loads: dict[Lecturer, float] = defaultdict(float)
    for lesson in lessons:
        team = lesson.lecturers_as("teacher")
        credits = sum(lesson.meetings) if lesson.credits is None else lesson.credits
        for lecturer in team:
            loads[lecturer] += credits / len(team)
    return {lecturer: round(load, 2) for lecturer, load in loads.items()}


def list_offered_courses(user: User, plan: Semester) -> list[Course]:
    """Lists the courses that the user may open, by programme and semester of study.

    A programme's semester has its own courses and the faculty's.
    """
    courses = db.session.scalars(select(Course).where(~Course.archived))
    offered = [
        each
        for each in courses
        if (not plan.programme_id or each.programme_id in (None, plan.programme_id))
        and may_keep_class(user, plan, each.programme)
    ]
    return sorted(offered, key=lambda each: (each.programme_id or 0, each.level.zfill(3), each.label))


def open_sections(
    user: User, plan: Semester, course_ids: Collection[int], sections: Sequence[str], size: int | None = None
) -> list[Class]:
    """Opens these sections of each course, and returns the new classes. One already open stays as it is."""
    with editing(user, plan, in_part=True):
        courses = [each for each in list_offered_courses(user, plan) if each.id in course_ids]
        if not courses:
            raise RefusedError(say("Tick at least one course."), field="courses")
        if not 0 < len(sections) <= _MOST_SECTIONS or not all(
            re.fullmatch(r"[\w./-]{1,20}", each) for each in sections
        ):
            raise RefusedError(say("Name the sections with commas between them: A, B, C."), field="sections")
        lessons, taken, rooms = (
            list(list_classes(plan)),
            read_class_codes(plan),
            read_plan_rooms(plan).values(),
        )
        groups = {each.code: each for each in list_plan_groups(plan)}
        already = {(each.course, each.section.casefold()) for each in lessons}
        opened = []
        for course in courses:
            for section in sections:
                if (course, section.casefold()) in already:
                    continue
                already.add((course, section.casefold()))
                lesson = add_blank_class(plan, find_free_code(taken))
                taken.add(lesson.code)
                start_from_course(lesson, course, rooms)
                lesson.section, lesson.size = section, size
                _join_group(lesson, plan, groups)
                opened.append(lesson)
        _follow_theory(opened, lessons + opened)
        if opened:
            audit(user, "semester.sections", plan, count=len(opened))
    return opened


def _join_group(lesson: Class, plan: Semester, groups: dict[str, Group]) -> None:
    """Puts a class in the group that its programme, semester of study and section share, as “TI 3A”."""
    if lesson.level:
        name = f"{lesson.programme.code if lesson.programme else ''} {lesson.level}{lesson.section}"
        code = match_spelling(name.replace(";", " ").strip(), groups)
        groups[code] = groups.get(code) or Group(semester=plan, code=code)
        lesson.groups = [ClassGroup(group=groups[code])]


def _follow_theory(opened: list[Class], lessons: list[Class]) -> None:
    """Puts each new practicum after its programme's theory: “Praktikum Kimia” A after “Kimia” A."""

    def subject(lesson: Class) -> tuple[object, ...]:
        return (*_PRACTICUM.sub("", lesson.label).casefold().split(), lesson.programme)

    theory = {subject(each): each for each in lessons if each.course and not each.course.practicum}
    for lesson in opened:
        if lesson.course and lesson.course.practicum and subject(lesson) in theory:
            lesson.after = theory[subject(lesson)].code


@dataclass(frozen=True)
class PinPlace:
    day: str
    start: int
    room_id: int | None = None


def pin_class(user: User, plan: Semester, class_id: int, place: PinPlace) -> None:
    """Pins one meeting of a class. Pinning it to the same time again only changes the room."""
    with editing(user, plan), keeping_pins(plan):
        offered = read_closable(plan)
        if class_id not in offered["activity"] or place.day not in plan.days:
            raise RefusedError(say("Not a valid choice."), field="lesson")
        if place.room_id and place.room_id not in offered["room"]:
            raise RefusedError(say("Not a valid choice."), field="room")
        same = (
            each
            for each in read_pins(plan)
            if (each.activity_id, each.day, each.start) == (class_id, place.day, place.start)
        )
        pin = next(same, None) or Pin(activity_id=class_id, day=place.day, start=place.start)
        pin.room_id = place.room_id
        db.session.add(pin)
        audit(user, "semester.pin", plan, lesson=offered["activity"][class_id])
        db.session.expire(pin)
        enforce_pin(pin)


def unpin_class(user: User, plan: Semester, pin_id: int) -> None:
    with editing(user, plan):
        for pin in (each for each in read_pins(plan) if each.id == pin_id):
            audit(user, "semester.unpin", plan, lesson=pin.activity.label)
            db.session.delete(pin)
