"""Who may do what. Routes and services both ask here, and nothing else decides.

The rules are filed by subject, and imported from this package. `may_…` and `manages_…` judge one row, and
`managed_…` says the same for a query.
"""

from collections.abc import Container
from typing import Any

from sqlalchemy import ColumnElement, Select, func, select, true

from portal.models.accounts import User
from portal.models.activities import Activity, Defense
from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Student
from portal.models.jobs import Job
from portal.models.notices import Notice
from portal.models.plans import Plan, PlanPart
from portal.models.theses import Thesis
from portal.models.uploads import Import
from portal.models.versions import Placement, Version


def signed_in(user: User) -> bool:
    return not user.archived


def is_administrator(user: User) -> bool:
    return any(held.role == "administrator" for held in user.roles)


def is_office(user: User) -> bool:
    """Has the office's powers over the whole faculty."""
    return any(held.role in ("administrator", "office") for held in user.roles)


def is_staff(user: User) -> bool:
    """Has the office's powers over at least one programme."""
    return is_office(user) or bool(coordinated_programmes(user))


def is_lecturer(user: User) -> bool:
    return user.lecturer_id is not None


def is_student(user: User) -> bool:
    return user.student_id is not None


def is_lecturer_or_staff(user: User) -> bool:
    return is_lecturer(user) or is_staff(user)


def has_diary(user: User) -> bool:
    return user.lecturer_id is not None or user.student_id is not None


def coordinated_programmes(user: User) -> set[int]:
    return {held.programme_id for held in user.roles if held.programme_id is not None}


def manages_programme(user: User, programme_id: int | None) -> bool:
    """What has no programme is the whole faculty's, and so the office's alone."""
    return is_office(user) or programme_id in coordinated_programmes(user)


def coordinated_codes(user: User) -> set[str]:
    """Lecturers and rooms list their programmes by code."""
    return {held.programme.code for held in user.roles if held.programme}


def is_seated(user: User, placement: Placement) -> bool:
    """They teach it, or are on its panel."""
    return any(seat.lecturer_id == user.lecturer_id for seat in placement.seats)


def managed_programmes(user: User) -> ColumnElement[bool]:
    return true() if is_office(user) else Programme.id.in_(coordinated_programmes(user))


def managed_courses(user: User) -> ColumnElement[bool]:
    """One with no programme is the office's to keep."""
    return true() if is_office(user) else Course.programme_id.in_(coordinated_programmes(user))


def manages_student(user: User, student: Student) -> bool:
    return manages_programme(user, student.programme_id)


def managed_students(user: User) -> ColumnElement[bool]:
    """`manages_student`, for a query."""
    return true() if is_office(user) else Student.programme_id.in_(coordinated_programmes(user))


def manages_resource(user: User, programmes: list[str]) -> bool:
    """A lecturer or room with these programme codes. What is shared is the office's to keep."""
    own = coordinated_codes(user)
    return is_office(user) or (bool(programmes) and own.issuperset(programmes))


def may_add_shared_room(user: User) -> bool:
    return manages_resource(user, [])


def may_see_phone(user: User, person: Student | Lecturer) -> bool:
    """Those who keep their record."""
    if isinstance(person, Student):
        return manages_student(user, person)
    return manages_resource(user, person.programmes)


def may_readdress_lecturer(user: User) -> bool:
    """Their address opens their account, which reaches beyond one programme."""
    return is_office(user)


def may_issue_link(user: User, account: User | None) -> bool:
    """Whoever holds a link can take the account, so the office gets none for an account with powers."""
    if account and account.roles:
        return is_administrator(user)
    return is_office(user) if account and account.lecturer_id else is_staff(user)


def may_export_person(user: User, account: User | None) -> bool:
    """One's own data, or anyone's for the office. That of an account with powers takes an administrator."""
    return account is user or (is_administrator(user) if account and account.roles else is_office(user))


def managed_notices(user: User) -> ColumnElement[bool]:
    """Whose mail they look after. A coordinator has their students'."""
    if is_office(user):
        return true()
    students = select(Student.id).where(managed_students(user))
    accounts = select(User.id).where(User.student_id.in_(students), ~User.roles.any())
    return Notice.student_id.in_(students) | Notice.user_id.in_(accounts)


def may_continue_import(user: User, pending: Import) -> bool:
    return is_staff(user) and pending.user_id == user.id


def decides_for(user: User, student: Student) -> bool:
    """Has the office's say over their thesis. Nobody has it over their own."""
    return manages_student(user, student) and user.student_id != student.id


def decided_students(user: User) -> ColumnElement[bool]:
    """`decides_for`, for a query."""
    return managed_students(user) & not_oneself(user)


def not_oneself(user: User) -> ColumnElement[bool]:
    """For a query of students."""
    return Student.id.is_distinct_from(user.student_id) if user.student_id else true()


def may_act_as_student(user: User, student: Student) -> bool:
    """The student, or staff on their behalf."""
    return user.student_id == student.id or manages_student(user, student)


def may_act_as_lecturer(user: User, lecturer: Lecturer, student: Student) -> bool:
    """The lecturer, or staff on their behalf, in a matter of this student's."""
    return (user.lecturer_id == lecturer.id and user.student_id != student.id) or decides_for(user, student)


def may_read_thesis(user: User, thesis: Thesis) -> bool:
    """Its student, its supervisors and staff: logs, registrations and documents alike."""
    supervises = any(each.lecturer_id == user.lecturer_id for each in thesis.supervisions)
    return supervises or may_act_as_student(user, thesis.student)


def may_read_registration(user: User, thesis: Thesis, published: Placement | None) -> bool:
    """With its documents. The panel may too, but only once it is published."""
    seated = published is not None and is_seated(user, published)
    return seated or may_read_thesis(user, thesis)


def may_open_round(user: User, programme: Programme | None) -> bool:
    """With no programme it is the whole faculty's."""
    return manages_programme(user, programme.id if programme else None)


def may_start_semester(user: User, programme: Programme | None) -> bool:
    return manages_programme(user, programme.id if programme else None)


def may_manage(user: User, plan: Plan) -> bool:
    """Drafts included: nobody else sees one. Nobody manages a round in which they are examined."""
    manages = manages_programme(user, plan.programme_id)
    if manages and is_student(user):
        return plan.id not in db.session.scalars(_own_rounds(user)).all()
    return manages


def managed_plans(user: User) -> ColumnElement[bool]:
    """`may_manage`, for a query."""
    managed = true() if is_office(user) else Plan.programme_id.in_(coordinated_programmes(user))
    return managed & Plan.id.not_in(_own_rounds(user)) if is_student(user) else managed


def may_take_part(user: User, plan: Plan) -> bool:
    """In a faculty-wide semester every coordinator has their programme's classes, wishes and views."""
    return may_manage(user, plan) or (plan.is_shared and is_staff(user))


def may_generate(user: User, part: PlanPart) -> bool:
    """Whether the user may generate, see and publish the draft of this part."""
    if part.programme is None:
        return may_manage(user, part.plan)
    return part.plan.is_shared and manages_programme(user, part.programme_id)


def may_see_version(user: User, version: Version) -> bool:
    """All of it at once. Lecturers and students see only their own part of what is published."""
    if version.state == "draft":
        return may_generate(user, version.part)
    return (may_take_part if version.state == "published" else may_manage)(user, version.plan)


def may_follow_job(user: User, job: Job) -> bool:
    """See its progress, and stop it."""
    return may_manage(user, job.plan) or job.arguments.get("programme") in coordinated_programmes(user)


def may_keep_class(user: User, plan: Plan, programme: Programme | None) -> bool:
    """Add, edit or delete a class of this programme."""
    return may_manage(user, plan) or may_generate(user, PlanPart(plan, programme))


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


def manages_exam(user: User, defense: Defense) -> bool:
    """By the student's programme, or else the exam's. Nobody manages their own."""
    programme_id = (defense.student and defense.student.programme_id) or defense.programme_id
    manages = manages_programme(user, programme_id)
    return manages and not is_candidate(user, defense)


def managed_exams(user: User) -> ColumnElement[bool]:
    """`manages_exam`, for a query that joins `Student`."""
    programme_id = func.coalesce(Student.programme_id, Defense.programme_id)
    managed = true() if is_office(user) else programme_id.in_(coordinated_programmes(user))
    return managed & not_oneself(user)


def is_candidate(user: User, defense: Defense) -> bool:
    return defense.student is not None and defense.student.id == user.student_id


def may_see_panels_work(user: User, published: Placement) -> bool:
    """The panel and staff. The student never sees marks."""
    defense = published.activity
    if not isinstance(defense, Defense) or is_candidate(user, defense):
        return False
    return is_seated(user, published) or manages_exam(user, defense)


def may_open_exam(user: User, published: Placement) -> bool:
    defense = published.activity
    own = isinstance(defense, Defense) and is_candidate(user, defense)
    return own or may_see_panels_work(user, published)


def may_see_marks(user: User, published: Placement, marked: Container[int]) -> bool:
    """A member, even one with the office's powers, sees the others' only after giving their own."""
    owes = is_seated(user, published)
    return may_see_panels_work(user, published) and (not owes or user.lecturer_id in marked)


def may_act_for_member(user: User, member: Lecturer, defense: Defense) -> bool:
    return (user.lecturer_id == member.id and not is_candidate(user, defense)) or manages_exam(user, defense)


def may_hand_in_revision(user: User, defense: Defense) -> bool:
    return is_candidate(user, defense) or manages_exam(user, defense)


def closers_of(placement: Placement) -> list[Lecturer]:
    """The chair. Where none is named, as in an upload, any examiner, or failing that any supervisor."""
    chairs = [seat.lecturer for seat in placement.seats if seat.chairs]
    return chairs or placement.lecturers_as("examiner") or placement.lecturers_as("supervisor")


def may_close_exam(user: User, published: Placement) -> bool:
    defense = published.activity
    chairs = any(chair.id == user.lecturer_id for chair in closers_of(published))
    sits = chairs and may_see_panels_work(user, published)
    return isinstance(defense, Defense) and (sits or manages_exam(user, defense))


def may_keep_diary_of(user: User, lecturer: Lecturer) -> bool:
    """The lecturer, or staff on their behalf. A lecturer who names no programme serves them all."""
    codes = coordinated_codes(user)
    coordinates = bool(codes) and (not lecturer.programmes or not codes.isdisjoint(lecturer.programmes))
    return user.lecturer_id == lecturer.id or is_office(user) or coordinates


def may_free_time(user: User, plan: Plan, lecturer: Lecturer) -> bool:
    """What is given up for one plan may be a time away that holds in all."""
    return may_manage(user, plan) and may_keep_diary_of(user, lecturer)


def may_rearrange(user: User, activity: Activity) -> bool:
    """Read why a lecturer cannot come to this class or exam, and settle it."""
    if isinstance(activity, Defense):
        manages = may_manage(user, activity.plan) or manages_exam(user, activity)
        return manages and not is_candidate(user, activity)
    return may_manage(user, activity.plan) or activity.programme_id in coordinated_programmes(user)


def may_excuse(user: User, lecturer_id: int, activity: Activity) -> bool:
    return user.lecturer_id == lecturer_id or may_rearrange(user, activity)


def may_change_meeting(user: User, published: Placement) -> bool:
    return is_seated(user, published) or may_rearrange(user, published.activity)


def may_set_signer(user: User, programme: Programme | None) -> bool:
    """With no programme it is the faculty's signer."""
    return manages_programme(user, programme.id if programme else None)


def may_issue(user: User, plan: Plan, defense: Defense | None) -> bool:
    """The papers of one exam, or else those of the whole plan."""
    return manages_exam(user, defense) if defense else may_manage(user, plan)


def may_fetch_letter(user: User, kind: str, published: Placement) -> bool:
    """The student has their invitation, and the panel its letter of assignment too."""
    if kind == "assignment":
        return may_see_panels_work(user, published)
    return kind == "invitation" and may_open_exam(user, published)
