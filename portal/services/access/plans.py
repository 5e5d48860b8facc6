"""Semesters and rounds, their drafts and jobs, and the wishes that go into them."""

from typing import Any

from sqlalchemy import ColumnElement, Select, select, true

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.models.jobs import Job
from portal.models.plans import Plan
from portal.models.theses import Thesis
from portal.models.versions import Version
from portal.services.access.roles import (
    coordinated_codes,
    coordinated_programmes,
    is_office,
    is_staff,
    is_student,
    manages_programme,
)


def may_open_round(user: User, programme: Programme | None) -> bool:
    """With no programme it is the whole faculty's."""
    return manages_programme(user, programme.id if programme else None)


def may_start_semester(user: User, programme: Programme | None) -> bool:
    return manages_programme(user, programme.id if programme else None)


def may_manage(user: User, plan: Plan) -> bool:
    """Drafts included: nobody else sees one. Nobody manages a round in which they are examined."""
    manages = manages_programme(user, plan.programme_id)
    if manages and is_student(user) and plan.kind == "exams":
        return plan.id not in db.session.scalars(_own_rounds(user)).all()
    return manages


def managed_plans(user: User) -> ColumnElement[bool]:
    """`may_manage`, for a query."""
    managed = true() if is_office(user) else Plan.programme_id.in_(coordinated_programmes(user))
    return managed & Plan.id.not_in(_own_rounds(user)) if is_student(user) else managed


def may_take_part(user: User, plan: Plan) -> bool:
    """In a faculty-wide semester every coordinator has their programme's classes, wishes and views."""
    return may_manage(user, plan) or (
        plan.kind == "timetable" and plan.programme_id is None and is_staff(user)
    )


def may_generate(user: User, plan: Plan, programme: Programme | None) -> bool:
    """And see and publish the draft: of the whole plan, or of one programme in a faculty-wide semester."""
    if programme is None:
        return may_manage(user, plan)
    is_shared = plan.kind == "timetable" and plan.programme_id is None
    return is_shared and manages_programme(user, programme.id)


def may_see_version(user: User, version: Version) -> bool:
    """All of it at once. Lecturers and students see only their own part of what is published."""
    if version.state == "draft":
        return may_generate(user, version.plan, version.programme)
    return (may_take_part if version.state == "published" else may_manage)(user, version.plan)


def may_follow_job(user: User, job: Job) -> bool:
    """See its progress, and stop it."""
    return may_manage(user, job.plan) or job.arguments.get("programme") in coordinated_programmes(user)


def may_keep_class(user: User, plan: Plan, programme: Programme | None) -> bool:
    """Add, edit or delete a class of this programme."""
    return may_manage(user, plan) or may_generate(user, plan, programme)


def may_answer_for(user: User, plan: Plan, lecturer: Lecturer) -> bool:
    own = coordinated_codes(user)
    return may_manage(user, plan) or (may_take_part(user, plan) and not own.isdisjoint(lecturer.programmes))


def may_see_wishes(user: User, plan: Plan, lecturer: Lecturer, *, surveyed: bool) -> bool:
    """A lecturer sees their own, and learns of the semester only through its survey."""
    return may_answer_for(user, plan, lecturer) or (surveyed and user.lecturer_id == lecturer.id)


def readable_entries(user: User) -> ColumnElement[bool]:
    """Of the audit trail, which tells of drafts: all but those on a round in which they are examined."""
    if not is_student(user):
        return true()
    rounds = db.session.scalars(_own_rounds(user)).all()
    exams = db.session.scalars(select(Defense.id).where(Defense.plan_id.in_(rounds)))
    return AuditEntry.subject.not_in(
        [*(f"rounds/{key}" for key in rounds), *(f"defenses/{key}" for key in exams)]
    )


def _own_rounds(user: User) -> Select[Any]:
    exams = select(Defense.plan_id).join(Defense.thesis)
    return exams.where(Thesis.student_id == user.student_id, ~Defense.archived).correlate(None)
