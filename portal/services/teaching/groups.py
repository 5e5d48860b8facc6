"""A semester's student groups, and putting students into them in bulk."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from sqlalchemy import Select, select

from portal.messages import Message, say, series
from portal.models.accounts import User
from portal.models.activities import Activity, ClassGroup
from portal.models.database import db
from portal.models.faculty import Student
from portal.models.groups import Group, group_members
from portal.models.plans import Semester
from portal.models.versions import Placement
from portal.services.bookings.consequences import watching_agendas
from portal.services.common.access import managed_students
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import find_referenced_ids
from portal.services.common.paging import match_words
from portal.services.plans.editing import editing
from portal.services.plans.members import list_plan_groups
from portal.services.teaching.class_sheet import ClassSheet
from portal.services.teaching.classes import list_classes
from portal.services.teaching.obstacles import list_missed_exams
from portal.tables.values import BadValueError

RegroupWay = Literal["join", "split", "leave"]


@dataclass(frozen=True)
class GroupInUse:
    group: Group
    classes: int

    @property
    def choice(self) -> tuple[int, str]:
        return self.group.id, self.group.code


def list_group_uses(plan: Semester) -> list[GroupInUse]:
    taught = [each.group_id for lesson in list_classes(plan) for each in lesson.groups]
    return [
        GroupInUse(each, taught.count(each.id))
        for each in sorted(list_plan_groups(plan), key=lambda each: each.code)
    ]


def read_cohorts(user: User) -> dict[str, str]:
    query = select(Student.cohort).where(managed_students(user), ~Student.archived, Student.cohort != "")
    return {each: each for each in db.session.scalars(query.distinct().order_by(Student.cohort.desc()))}


def select_wanted_students(user: User, plan: Semester, wanted: Mapping[str, str]) -> Select[Student]:
    """Selects the user's students who match a filter.

    `wanted` may hold `search`, `programme` (an id), `cohort`, and `group` (an id, or `none`).
    """
    query = select(Student).where(
        managed_students(user),
        ~Student.archived,
        match_words(wanted.get("search", ""), Student.code, Student.name),
    )
    grouped = select(group_members.c.student_id).join(Group).where(Group.semester_id == plan.id)
    if programme := _parse_id(wanted.get("programme", "")):
        query = query.where(Student.programme_id == programme)
    if cohort := wanted.get("cohort"):
        query = query.where(Student.cohort == cohort)
    if wanted.get("group") == "none":
        query = query.where(Student.id.not_in(grouped))
    elif group := _parse_id(wanted.get("group", "")):
        query = query.where(Student.id.in_(grouped.where(Group.id == group)))
    return query.order_by(Student.code)


def find_named_students(user: User, ids: Collection[int], numbers: str) -> list[Student]:
    """Finds the user's students who were ticked or whose numbers were pasted. Refuses an unknown number."""
    students = db.session.scalars(select(Student).where(managed_students(user), ~Student.archived)).all()
    by_code = {each.code.casefold(): each for each in students}
    pasted = re.findall(r"[^\s,;]+", numbers)
    if unknown := [number for number in pasted if number.casefold() not in by_code]:
        message = say("Not among your students: {numbers}.", numbers=series(unknown[:20]))
        raise RefusedError(message, field="numbers")
    ticked = set(ids)
    return list(
        {each for each in students if each.id in ticked} | {by_code[each.casefold()] for each in pasted}
    )


def regroup_students(
    user: User, plan: Semester, students: Collection[Student], group_ids: Collection[int], way: RegroupWay
) -> Message:
    """Makes students `join` or `leave` all these groups, or `split` among them, and reports the new sizes."""
    with editing(user, plan):
        groups = sorted(
            (each for each in list_plan_groups(plan) if each.id in group_ids), key=lambda each: each.code
        )
        if not groups:
            raise RefusedError(say("Tick at least one group."), field="groups")
        if not students:
            raise RefusedError(say("Tick some students, or paste their numbers."), field="numbers")
        chosen, moving = sorted(students, key=lambda each: each.code), set(students)
        staying = {group: [each for each in group.students if each not in moving] for group in groups}
        joining = (
            _deal_students(chosen, staying)
            if way == "split"
            else dict.fromkeys(groups, chosen if way == "join" else [])
        )
        _refuse_missed_exams(plan, joining)
        taught = select(ClassGroup.class_id).where(ClassGroup.group_id.in_([each.id for each in groups]))
        with watching_agendas(Placement.activity_id.in_(taught)):
            for group in groups:
                group.students = staying[group] + joining[group]
        audit(
            user, "semester.regroup", plan, count=len(chosen), groups=", ".join(each.code for each in groups)
        )
        sizes = series(f"{each.code} ({len(each.students)})" for each in groups)
    return say("Students now in each group: {sizes}.", sizes=sizes)


def add_groups(user: User, plan: Semester, names: str) -> None:
    with editing(user, plan):
        try:
            groups = ClassSheet(user, plan).groups_named(names.replace(",", ";"))
        except BadValueError as error:
            raise RefusedError(error.causes[0], field="names") from error
        audit(user, "semester.groups", plan, groups=", ".join(each.code for each in groups))


def delete_group(user: User, plan: Semester, group_id: int) -> None:
    with editing(user, plan):
        group = next((each for each in list_plan_groups(plan) if each.id == group_id), None)
        if group is None:
            return
        if find_referenced_ids(Group.__table__, [group.id]):  # type: ignore[arg-type]
            raise RefusedError(say("{name} has classes, now or in a published timetable.", name=group.code))
        audit(user, "semester.ungroup", plan, group=group.code)
        db.session.delete(group)


def _refuse_missed_exams(plan: Semester, joining: Mapping[Group, list[Student]]) -> None:
    newcomers: dict[Activity, set[Student]] = {
        lesson: {student for each in lesson.groups for student in joining.get(each.group, ())}
        for lesson in list_classes(plan)
    }
    if clashes := list_missed_exams(plan, newcomers):
        message = say("Not saved, because of published exams. Move those exams, or add these students later.")
        raise RefusedError(message, clashes)


def _deal_students(
    students: list[Student], staying: Mapping[Group, list[Student]]
) -> dict[Group, list[Student]]:
    """Deals the students out in the order given, so that the groups end as equal as they can."""
    shares = dict.fromkeys(staying, 0)
    for _ in students:
        shares[min(shares, key=lambda group: len(staying[group]) + shares[group])] += 1
    rest = iter(students)
    return {group: list(islice(rest, share)) for group, share in shares.items()}


def _parse_id(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else None
