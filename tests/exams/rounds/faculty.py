"""A tiny faculty for the tests of rounds."""

from sqlalchemy import select

from portal.messages import Message
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.notices import Notice
from portal.models.registrations import Registration
from portal.models.stages import Stage
from portal.models.theses import Supervision, Thesis
from portal.services.common.transaction import transaction
from portal.services.exams.candidates import enter_registration


def record(model, code, **columns):
    """The one with this code, made if there is none."""
    row = db.session.scalar(select(model).where(model.code == code)) or model(code=code)
    for column, value in columns.items():
        setattr(row, column, value)
    db.session.add(row)
    db.session.commit()
    return row


def staff(count=3, rooms=1):
    for number in range(rooms):
        record(Room, f"R{number + 1}")
    return [record(Lecturer, f"D{number + 1}") for number in range(count)]


def candidate(plan, code="S1", supervisor="D1", seats=1, fields=(), **student):
    stage = record(Stage, f"{seats} seats", seats=seats)
    person, lecturer = record(Student, code, **student), record(Lecturer, supervisor)
    with transaction():
        thesis = db.session.scalar(select(Thesis).where(Thesis.student == person)) or Thesis(
            student=person,
            title="On graphs",
            fields=list(fields),
            supervisions=[Supervision(lecturer=lecturer)],
        )
        registration = Registration(thesis=thesis, stage=stage, round=plan, state="verified")
        db.session.add(registration)
        enter_registration(registration)
    return registration


def told(person):
    column = Notice.lecturer_id if isinstance(person, Lecturer) else Notice.student_id
    notices = db.session.scalars(select(Notice).where(column == person.id).order_by(Notice.id))
    return [str(Message.from_json(each.message)) for each in notices]


def codes(records):
    return sorted(each.code for each in records)
