"""The faculty's records, and the accounts, mail and data of the people in them."""

from sqlalchemy import ColumnElement, select, true

from portal.models.accounts import User
from portal.models.faculty import Course, Lecturer, Programme, Student
from portal.models.notices import Notice
from portal.models.uploads import Import
from portal.services.access.roles import (
    coordinated_codes,
    coordinated_programmes,
    is_administrator,
    is_office,
    is_staff,
    manages_programme,
)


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
