"""A published exam: its page, its marks, its closing and its revision."""

from collections.abc import Container

from sqlalchemy import ColumnElement, func, true

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.faculty import Lecturer, Student
from portal.models.versions import Placement
from portal.services.access.roles import coordinated_programmes, is_office, is_seated, manages_programme
from portal.services.access.theses import not_oneself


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
