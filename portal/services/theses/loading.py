"""Rows by their ids, for those who may have them."""

from collections.abc import Sequence

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Student
from portal.models.files import StoredFile
from portal.models.registrations import Document, Registration
from portal.models.theses import Thesis
from portal.services import access
from portal.services.access import found, require
from portal.services.theses.published_exams import placement_of
from portal.services.theses.waiting import managed_theses


def current_thesis(student: Student) -> Thesis | None:
    return db.session.scalar(select(Thesis).where(Thesis.student_id == student.id, ~Thesis.archived))


def student_to_act_as(user: User, student_id: int) -> Student:
    student = found(db.session.get(Student, student_id))
    require(access.may_act_as_student(user, student) and not student.archived)
    return student


def thesis_to_read(user: User, thesis_id: int) -> Thesis:
    thesis = found(db.session.get(Thesis, thesis_id))
    require(access.may_read_thesis(user, thesis))
    return thesis


def thesis_to_act_on(user: User, thesis_id: int) -> Thesis:
    """As its student, or for them."""
    thesis = thesis_to_read(user, thesis_id)
    require(student_to_act_as(user, thesis.student_id) is thesis.student and not thesis.archived)
    return thesis


def thesis_to_manage(user: User, thesis_id: int) -> Thesis:
    thesis = thesis_to_act_on(user, thesis_id)
    require(access.decides_for(user, thesis.student))
    return thesis


def theses_to_manage(user: User, ids: Sequence[int]) -> Sequence[Thesis]:
    """Those of them that are this user's to decide."""
    query = managed_theses(user).where(Thesis.id.in_(ids))
    return db.session.scalars(query.order_by(Student.name, Student.code)).all()


def registration_to_read(user: User, registration_id: int) -> Registration:
    registration = found(db.session.get(Registration, registration_id))
    require(access.may_read_registration(user, registration.thesis, placement_of(registration)))
    return registration


def registration_to_act_on(user: User, registration_id: int) -> Registration:
    registration = found(db.session.get(Registration, registration_id))
    thesis_to_act_on(user, registration.thesis_id)
    return registration


def file_to_read(user: User, document_id: int) -> StoredFile:
    document = found(db.session.get(Document, document_id))
    if document.registration_id:
        registration_to_read(user, document.registration_id)
    else:  # not sent to anybody yet
        require(access.may_act_as_student(user, document.thesis.student))
    return document.file
