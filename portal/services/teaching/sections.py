"""The sections that a student takes: those of their groups, less the hidden and with the added."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, Select, func, select

from portal.engine.problem import WEEKDAYS
from portal.messages import say
from portal.models.accounts import User
from portal.models.activities import Class, ClassGroup
from portal.models.database import db
from portal.models.faculty import Course, Student
from portal.models.groups import Group
from portal.models.plans import Plan
from portal.models.sections import PastAttendance, SectionChoice
from portal.models.versions import Placement, Version
from portal.services.bookings.agenda import list_published_duties
from portal.services.bookings.published import select_group_classes, select_published, select_taken_classes
from portal.services.common.access import may_act_as_student
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import now, today
from portal.services.common.paging import Page, match_words, paginate
from portal.services.common.transaction import transaction
from portal.services.plans.placements import list_dates
from portal.services.teaching.obstacles import list_missed_exams

# Each one narrows the times at which their exam can be, and so the panel's.
MOST_ADDED = 12


@dataclass(frozen=True)
class Section:
    lesson: Class
    meetings: list[Placement]
    added: bool
    clashes: list[Class]  # with others that the student takes


@dataclass(frozen=True)
class StudentSections:
    taken: list[Section]
    hidden: list[Section]
    others: Page[Section]  # that match the search
    groups: Sequence[Group]

    @property
    def week(self) -> dict[Plan, dict[str, list[tuple[Placement, Section]]]]:
        plans: dict[Plan, dict[str, list[tuple[Placement, Section]]]] = defaultdict(lambda: defaultdict(list))
        meetings = [(meeting, section) for section in self.taken for meeting in section.meetings]
        for meeting, section in sorted(meetings, key=lambda each: _get_week_order(each[0])):
            plans[section.lesson.plan][meeting.day].append((meeting, section))
        return plans


def read_sections(student: Student, search: str = "", page: int = 1) -> StudentSections:
    """Reads a student's taken, hidden and other sections in the published timetables that are not over."""
    usual = set(db.session.scalars(select_group_classes(student.id)))
    is_taken = Class.id.in_(select_taken_classes(student.id))
    taken = db.session.scalars(_select_classes().where(is_taken)).all()
    hidden = db.session.scalars(_select_classes().where(~is_taken, Class.id.in_(usual))).all()
    others = paginate(
        _select_classes().where(~is_taken, Class.id.not_in(usual), _matches(search)), page, size=20
    )
    meetings = _read_meetings([*taken, *hidden, *others.items])

    def section(lesson: Class) -> Section:
        own = meetings[lesson.id]
        clashes = [each for each in taken if each is not lesson and _has_clash(own, meetings[each.id])]
        return Section(lesson, own, lesson.id not in usual, clashes)

    semesters = _select_timetables().with_only_columns(Version.plan_id)
    groups = select(Group).where(Group.students.contains(student), Group.semester_id.in_(semesters))
    return StudentSections(
        list(map(section, taken)),
        list(map(section, hidden)),
        others.showing(list(map(section, others.items))),
        db.session.scalars(groups.order_by(Group.code)).all(),
    )


def choose_section(user: User, student: Student, class_id: int, *, takes: bool) -> Class:
    """Adds or hides a section for a student. A choice is kept only where it differs from their groups."""
    require(may_act_as_student(user, student))
    with transaction():
        lesson = found(db.session.scalar(_select_classes().where(Class.id == class_id)))
        usual = class_id in set(db.session.scalars(select_group_classes(student.id)))
        choice = db.session.scalar(select(SectionChoice).filter_by(student_id=student.id, class_id=class_id))
        if takes == (choice.takes if choice else usual):
            return lesson
        if takes and not usual and _count_added(student, lesson) >= MOST_ADDED:
            raise RefusedError(
                say("You can add at most {count} sections. Remove one first.", count=MOST_ADDED)
            )
        if takes and (clashes := list_missed_exams(lesson.plan, {lesson: [student]})):
            raise RefusedError(say("Not added. {clash} Add it once the exam is over.", clash=clashes[0]))
        choice = choice or SectionChoice(student_id=student.id, class_id=class_id)
        choice.takes = takes
        if takes == usual:
            db.session.delete(choice)
        else:
            db.session.add(choice)
        _keep_past_weeks(student, lesson, took=not takes)
        audit(user, "section.add" if takes else "section.hide", student, section=lesson.label)
    return lesson


def _keep_past_weeks(student: Student, lesson: Class, *, took: bool) -> None:
    """Stores whether the student had the class until now, if it has met since that was last stored."""
    own = {"student_id": student.id, "class_id": lesson.id}
    since = db.session.scalar(select(func.max(PastAttendance.until)).filter_by(**own)) or datetime.min
    current, duties = now(), list_published_duties(Placement.activity_id == lesson.id)
    if any(since < each.starts_at <= current for each in duties):
        db.session.add(PastAttendance(**own, took=took, until=current))


def _select_timetables() -> Select[Version]:
    return select_published().where(Plan.kind == "timetable", Plan.last_day >= today())


def _is_published() -> ColumnElement[bool]:
    return Placement.version_id.in_(_select_timetables().with_only_columns(Version.id))


def _select_classes() -> Select[Class]:
    placed = Class.id.in_(select(Placement.activity_id).where(_is_published()))
    return (
        select(Class)
        .outerjoin(Class.course)
        .where(placed)
        .order_by(Course.name, Course.code, Class.section, Class.id)
    )


def _matches(search: str) -> ColumnElement[bool]:
    of_group = select(ClassGroup.class_id).join(Group).where(match_words(search, Group.code))
    return match_words(search, Class.code, Course.code, Course.name, Class.section) | Class.id.in_(of_group)


def _read_meetings(lessons: list[Class]) -> dict[int, list[Placement]]:
    query = select(Placement).where(_is_published(), Placement.activity_id.in_([each.id for each in lessons]))
    meetings = defaultdict(list)
    for placement in sorted(db.session.scalars(query), key=_get_week_order):
        meetings[placement.activity_id].append(placement)
    return meetings


def _get_week_order(meeting: Placement) -> tuple[int, int]:
    return WEEKDAYS.index(meeting.day), meeting.start


def _has_clash(these: list[Placement], those: list[Placement]) -> bool:
    """Whether two classes clash on a real date, which odd and even weeks or successive semesters never do."""
    return any(
        not set(list_dates(one.activity.plan, one)).isdisjoint(list_dates(other.activity.plan, other))
        for one in these
        for other in those
        if one.day == other.day and one.start < other.end and other.start < one.end
    )


def _count_added(student: Student, lesson: Class) -> int:
    own = (SectionChoice.student_id == student.id, SectionChoice.takes, Class.plan_id == lesson.plan_id)
    query = select(func.count(SectionChoice.id)).join(SectionChoice.lesson).where(*own, ~Class.archived)
    return db.session.scalars(query).one()
