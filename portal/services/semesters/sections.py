"""Opens parallel sections of the catalogue's courses, many at once."""

import re
from collections.abc import Collection, Sequence

from sqlalchemy import select

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.activities import Class, ClassGroup
from portal.models.database import db
from portal.models.faculty import Course
from portal.models.groups import Group
from portal.models.plans import Semester
from portal.services.access import may_keep_class
from portal.services.audit import audit
from portal.services.diary.bookings import groups_of
from portal.services.errors import RefusedError
from portal.services.schedules.members import rooms_of
from portal.services.semesters.classes import (
    blank_class,
    classes_of,
    codes_taken,
    free_code,
    start_from_course,
)
from portal.services.semesters.editing import editing

_MOST_SECTIONS = 26
_PRACTICUM = re.compile(r"\b(praktikum|practicum|praktik|lab)\b\.?", re.IGNORECASE)


def courses_on_offer(user: User, plan: Semester) -> list[Course]:
    """By programme and semester of study. A programme's semester has its own courses and the faculty's."""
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
    """Returns the new classes. A section that is open already stays as it is."""
    with editing(user, plan, in_part=True):
        courses = [each for each in courses_on_offer(user, plan) if each.id in course_ids]
        if not courses:
            raise RefusedError(say("Tick at least one course."), field="courses")
        if not 0 < len(sections) <= _MOST_SECTIONS or not all(
            re.fullmatch(r"[\w./-]{1,20}", each) for each in sections
        ):
            raise RefusedError(say("Name the sections with commas between them: A, B, C."), field="sections")
        lessons, taken, rooms = list(classes_of(plan)), codes_taken(plan), rooms_of(plan).values()
        groups = {each.code: each for each in groups_of(plan)}
        already = {(each.course, each.section.casefold()) for each in lessons}
        opened = []
        for course in courses:
            for section in sections:
                if (course, section.casefold()) in already:
                    continue
                already.add((course, section.casefold()))
                lesson = blank_class(plan, free_code(taken))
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
    """Section A of every third-semester course of a programme is for the same students: “TI 3A”."""
    if lesson.level:
        name = f"{lesson.programme.code if lesson.programme else ''} {lesson.level}{lesson.section}"
        code = name.replace(";", " ").strip()
        groups[code] = groups.get(code) or Group(semester=plan, code=code)
        lesson.groups = [ClassGroup(group=groups[code])]


def _follow_theory(opened: list[Class], lessons: list[Class]) -> None:
    """“Praktikum Kimia” A comes after “Kimia” A of the same programme."""

    def subject(lesson: Class) -> tuple[object, ...]:
        return (*_PRACTICUM.sub("", lesson.label).casefold().split(), lesson.programme)

    theory = {subject(each): each for each in lessons if each.course and not each.course.practicum}
    for lesson in opened:
        if lesson.course and lesson.course.practicum and subject(lesson) in theory:
            lesson.after = theory[subject(lesson)].code
