"""Which classes a student really attends: their groups', less those they hid, and those they added."""

from collections import defaultdict

from sqlalchemy import CompoundSelect, Select, select, union
from sqlalchemy.orm import contains_eager

from portal.models.activities import Class, ClassGroup
from portal.models.database import db
from portal.models.groups import group_members
from portal.models.plans import Plan
from portal.models.sections import SectionChoice


def classes_of_groups(student_id: int) -> Select[int]:
    groups = select(group_members.c.group_id).where(group_members.c.student_id == student_id)
    return select(ClassGroup.class_id).where(ClassGroup.group_id.in_(groups))


def classes_taken_by(student_id: int) -> CompoundSelect[int]:
    chosen = select(SectionChoice.class_id).where(SectionChoice.student_id == student_id)
    usual = classes_of_groups(student_id).where(ClassGroup.class_id.not_in(chosen))
    return union(usual, chosen.where(SectionChoice.takes))


def choices_in(plan: Plan) -> dict[int, list[SectionChoice]]:
    """By the id of their class."""
    choices = defaultdict(list)
    if plan.kind == "timetable":
        query = select(SectionChoice).join(SectionChoice.lesson).where(Class.plan_id == plan.id)
        for choice in db.session.scalars(
            query.options(contains_eager(SectionChoice.lesson)).order_by(SectionChoice.id)
        ):
            choices[choice.class_id].append(choice)
    return choices
