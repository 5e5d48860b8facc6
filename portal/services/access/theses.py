"""A thesis, from its title to its registrations."""

from sqlalchemy import ColumnElement, true

from portal.models.accounts import User
from portal.models.faculty import Lecturer, Student
from portal.models.theses import Thesis
from portal.models.versions import Placement
from portal.services.access.records import managed_students, manages_student
from portal.services.access.roles import is_seated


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
