"""Who may do what. Routes and services both ask here, and nothing else decides.

`may_…` and `manages_…` judge one row, and `managed_…` says the same as an SQL condition.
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
    return any(each.role == "administrator" for each in user.roles)


def is_office(user: User) -> bool:
    """Whether the user has the office's powers over the whole faculty."""
    return any(each.role in ("administrator", "office") for each in user.roles)


def is_staff(user: User) -> bool:
    """Whether the user has the office's powers over at least one programme."""
    return is_office(user) or bool(get_coordinated_ids(user))


def is_lecturer(user: User) -> bool:
    return user.lecturer_id is not None


def is_student(user: User) -> bool:
    return user.student_id is not None


def is_lecturer_or_staff(user: User) -> bool:
    return is_lecturer(user) or is_staff(user)


def has_agenda(user: User) -> bool:
    return user.lecturer_id is not None or user.student_id is not None


def get_coordinated_ids(user: User) -> set[int]:
    """Returns the ids of the programmes that the user coordinates."""
    return {each.programme_id for each in user.roles if each.programme_id is not None}


def manages_programme(user: User, programme_id: int | None) -> bool:
    """Whether the user manages the programme. None is the whole faculty, and so the office's alone."""
    return is_office(user) or programme_id in get_coordinated_ids(user)


def get_coordinated_codes(user: User) -> set[str]:
    """Returns the codes of the programmes that the user coordinates, as lecturers and rooms list them."""
    return {each.programme.code for each in user.roles if each.programme}


def is_seated(user: User, placement: Placement) -> bool:
    """Whether the user teaches this class, or is on this exam's panel."""
    return any(seat.lecturer_id == user.lecturer_id for seat in placement.seats)


def managed_programmes(user: User) -> ColumnElement[bool]:
    return true() if is_office(user) else Programme.id.in_(get_coordinated_ids(user))


def managed_courses(user: User) -> ColumnElement[bool]:
    """Matches the courses that the user manages. One with no programme is the office's."""
    return true() if is_office(user) else Course.programme_id.in_(get_coordinated_ids(user))


def manages_student(user: User, student: Student) -> bool:
    return manages_programme(user, student.programme_id)


def managed_students(user: User) -> ColumnElement[bool]:
    """Matches the students that the user manages: `manages_student` in SQL."""
    return true() if is_office(user) else Student.programme_id.in_(get_coordinated_ids(user))


def manages_resource(user: User, programmes: list[str]) -> bool:
    """Whether the user manages a lecturer or room of these programmes. A shared one is the office's."""
    own = get_coordinated_codes(user)
    return is_office(user) or (bool(programmes) and own.issuperset(programmes))


def may_add_shared_room(user: User) -> bool:
    return manages_resource(user, [])


def may_see_phone(user: User, person: Student | Lecturer) -> bool:
    """Whether the user may see the person's phone number, as only those who keep their record may."""
    if isinstance(person, Student):
        return manages_student(user, person)
    return manages_resource(user, person.programmes)


def may_readdress_lecturer(user: User) -> bool:
    """Whether the user may change a lecturer's email, which opens an account wider than one programme."""
    return is_office(user)


def may_issue_link(user: User, account: User | None) -> bool:
    """Whether the user may make a password link for the account.

    Whoever holds a link can take the account, so the office gets none for an account with powers.
    """
    if account and account.roles:
        return is_administrator(user)
    return is_office(user) if account and account.lecturer_id else is_staff(user)


def may_export_person(user: User, account: User | None) -> bool:
    """Whether the user may download a person's data.

    Everyone gets their own, and the office anyone's. That of an account with powers takes an administrator.
    """
    return account is user or (is_administrator(user) if account and account.roles else is_office(user))


def managed_notices(user: User) -> ColumnElement[bool]:
    """Matches the notices whose mailing the user looks after. A coordinator has their students'."""
    if is_office(user):
        return true()
    students = select(Student.id).where(managed_students(user))
    accounts = select(User.id).where(User.student_id.in_(students), ~User.roles.any())
    return Notice.student_id.in_(students) | Notice.user_id.in_(accounts)


def may_continue_import(user: User, pending: Import) -> bool:
    return is_staff(user) and pending.user_id == user.id


def may_decide(user: User, student: Student) -> bool:
    """Whether the user has the office's say over the student's thesis. Nobody has it over their own."""
    return manages_student(user, student) and user.student_id != student.id


def is_decided_by(user: User) -> ColumnElement[bool]:
    """Matches the students over whose theses the user has the office's say: `may_decide` in SQL."""
    return managed_students(user) & is_not_self(user)


def is_not_self(user: User) -> ColumnElement[bool]:
    """Matches every student but the user."""
    return Student.id.is_distinct_from(user.student_id) if user.student_id else true()


def may_act_as_student(user: User, student: Student) -> bool:
    """Whether the user is the student, or staff who may act on their behalf."""
    return user.student_id == student.id or manages_student(user, student)


def may_act_as_lecturer(user: User, lecturer: Lecturer, student: Student) -> bool:
    """Whether the user is the lecturer, or staff who may act for them, in a matter of this student's."""
    return (user.lecturer_id == lecturer.id and user.student_id != student.id) or may_decide(user, student)


def may_read_thesis(user: User, thesis: Thesis) -> bool:
    """Whether the user may read a thesis's logs, registrations and files: student, supervisors, staff."""
    supervises = any(each.lecturer_id == user.lecturer_id for each in thesis.supervisions)
    return supervises or may_act_as_student(user, thesis.student)


def may_read_registration(user: User, thesis: Thesis, published: Placement | None) -> bool:
    """Whether the user may read a registration and its documents. The panel may, once it is published."""
    seated = published is not None and is_seated(user, published)
    return seated or may_read_thesis(user, thesis)


def may_open_round(user: User, programme: Programme | None) -> bool:
    """Whether the user may open a round for the programme or, with none, for the whole faculty."""
    return manages_programme(user, programme.id if programme else None)


def may_start_semester(user: User, programme: Programme | None) -> bool:
    return manages_programme(user, programme.id if programme else None)


def may_manage(user: User, plan: Plan) -> bool:
    """Whether the user manages the plan, and so sees its drafts. Never a round that examines them."""
    manages = manages_programme(user, plan.programme_id)
    if manages and is_student(user):
        return plan.id not in db.session.scalars(_select_own_rounds(user)).all()
    return manages


def managed_plans(user: User) -> ColumnElement[bool]:
    """Matches the plans that the user manages: `may_manage` in SQL."""
    managed = true() if is_office(user) else Plan.programme_id.in_(get_coordinated_ids(user))
    return managed & Plan.id.not_in(_select_own_rounds(user)) if is_student(user) else managed


def may_take_part(user: User, plan: Plan) -> bool:
    """Whether the user may work on some of the plan.

    In a faculty-wide semester every coordinator has their programme's classes, wishes and views.
    """
    return may_manage(user, plan) or (plan.is_shared and is_staff(user))


def may_generate(user: User, part: PlanPart) -> bool:
    """Whether the user may generate, see and publish the draft of this part."""
    if part.programme is None:
        return may_manage(user, part.plan)
    return part.plan.is_shared and manages_programme(user, part.programme_id)


def may_see_version(user: User, version: Version) -> bool:
    """Whether the user may see the whole version. Lecturers and students see only their published share."""
    if version.state == "draft":
        return may_generate(user, version.part)
    return (may_take_part if version.state == "published" else may_manage)(user, version.plan)


def may_follow_job(user: User, job: Job) -> bool:
    """Whether the user may see the job's progress, and stop it."""
    return may_manage(user, job.plan) or job.arguments.get("programme") in get_coordinated_ids(user)


def may_keep_class(user: User, plan: Plan, programme: Programme | None) -> bool:
    """Whether the user may add, edit or delete a class of this programme."""
    return may_manage(user, plan) or may_generate(user, PlanPart(plan, programme))


def may_enter_wishes(user: User, plan: Plan, lecturer: Lecturer) -> bool:
    """Whether the user may enter wishes on the lecturer's behalf."""
    own = get_coordinated_codes(user)
    return may_manage(user, plan) or (may_take_part(user, plan) and not own.isdisjoint(lecturer.programmes))


def may_see_wishes(user: User, plan: Plan, lecturer: Lecturer, *, surveyed: bool) -> bool:
    """Whether the user may see the wishes. A lecturer sees their own, only once the semester has a survey."""
    return may_enter_wishes(user, plan, lecturer) or (surveyed and user.lecturer_id == lecturer.id)


def is_readable_entry(user: User) -> ColumnElement[bool]:
    """Matches the audit entries that the user may read: none on their own round, as they tell of drafts."""
    if not is_student(user):
        return true()
    rounds = db.session.scalars(_select_own_rounds(user)).all()
    exams = db.session.scalars(select(Defense.id).where(Defense.plan_id.in_(rounds)))
    return AuditEntry.subject.not_in(
        [*(f"rounds/{key}" for key in rounds), *(f"defenses/{key}" for key in exams)]
    )


def _select_own_rounds(user: User) -> Select[Any]:
    exams = select(Defense.plan_id).join(Defense.thesis)
    return exams.where(Thesis.student_id == user.student_id, ~Defense.archived).correlate(None)


def manages_exam(user: User, defense: Defense) -> bool:
    """Whether the user manages the exam, by its student's programme or else its own. Never their own exam."""
    programme_id = (defense.student and defense.student.programme_id) or defense.programme_id
    manages = manages_programme(user, programme_id)
    return manages and not is_candidate(user, defense)


def managed_exams(user: User) -> ColumnElement[bool]:
    """Matches the exams that the user manages: `manages_exam` in SQL. The query must join `Student`."""
    programme_id = func.coalesce(Student.programme_id, Defense.programme_id)
    managed = true() if is_office(user) else programme_id.in_(get_coordinated_ids(user))
    return managed & is_not_self(user)


def is_candidate(user: User, defense: Defense) -> bool:
    return defense.student is not None and defense.student.id == user.student_id


def may_see_panels_work(user: User, published: Placement) -> bool:
    """Whether the user may see what the panel records: its members and staff may, the student never."""
    defense = published.activity
    if not isinstance(defense, Defense) or is_candidate(user, defense):
        return False
    return is_seated(user, published) or manages_exam(user, defense)


def may_open_exam(user: User, published: Placement) -> bool:
    defense = published.activity
    own = isinstance(defense, Defense) and is_candidate(user, defense)
    return own or may_see_panels_work(user, published)


def may_see_marks(user: User, published: Placement, marked: Container[int]) -> bool:
    """Whether the user may see the marks. A member, even of the office, must first give their own."""
    owes = is_seated(user, published)
    return may_see_panels_work(user, published) and (not owes or user.lecturer_id in marked)


def may_act_for_member(user: User, member: Lecturer, defense: Defense) -> bool:
    return (user.lecturer_id == member.id and not is_candidate(user, defense)) or manages_exam(user, defense)


def may_hand_in_revision(user: User, defense: Defense) -> bool:
    return is_candidate(user, defense) or manages_exam(user, defense)


def list_closers(placement: Placement) -> list[Lecturer]:
    """Lists who may close the exam: its chair, or with none (as in an import) examiners, else supervisors."""
    chairs = [seat.lecturer for seat in placement.seats if seat.chairs]
    return chairs or placement.lecturers_as("examiner") or placement.lecturers_as("supervisor")


def may_close_exam(user: User, published: Placement) -> bool:
    defense = published.activity
    chairs = any(chair.id == user.lecturer_id for chair in list_closers(published))
    sits = chairs and may_see_panels_work(user, published)
    return isinstance(defense, Defense) and (sits or manages_exam(user, defense))


def may_keep_agenda(user: User, lecturer: Lecturer) -> bool:
    """Whether the user is the lecturer, or staff who may act for them. One of no programme serves all."""
    codes = get_coordinated_codes(user)
    coordinates = bool(codes) and (not lecturer.programmes or not codes.isdisjoint(lecturer.programmes))
    return user.lecturer_id == lecturer.id or is_office(user) or coordinates


def may_free_time(user: User, plan: Plan, lecturer: Lecturer) -> bool:
    """Whether the user may free a lecturer's time for a plan. It may be time away, which holds in all."""
    return may_manage(user, plan) and may_keep_agenda(user, lecturer)


def may_rearrange(user: User, activity: Activity) -> bool:
    """Whether the user may read why a lecturer cannot come to this class or exam, and settle it."""
    if isinstance(activity, Defense):
        manages = may_manage(user, activity.plan) or manages_exam(user, activity)
        return manages and not is_candidate(user, activity)
    return may_manage(user, activity.plan) or activity.programme_id in get_coordinated_ids(user)


def may_excuse(user: User, lecturer_id: int, activity: Activity) -> bool:
    return user.lecturer_id == lecturer_id or may_rearrange(user, activity)


def may_change_meeting(user: User, published: Placement) -> bool:
    return is_seated(user, published) or may_rearrange(user, published.activity)


def may_set_signer(user: User, programme: Programme | None) -> bool:
    """Whether the user may name who signs the programme's letters or, with none, the faculty's."""
    return manages_programme(user, programme.id if programme else None)


def may_issue(user: User, plan: Plan, defense: Defense | None) -> bool:
    """Whether the user may issue the papers of one exam or, with none, those of the whole plan."""
    return manages_exam(user, defense) if defense else may_manage(user, plan)


def may_fetch_letter(user: User, kind: str, published: Placement) -> bool:
    """Whether the user may fetch the letter: a student the invitation, the panel the assignment too."""
    if kind == "assignment":
        return may_see_panels_work(user, published)
    return kind == "invitation" and may_open_exam(user, published)
