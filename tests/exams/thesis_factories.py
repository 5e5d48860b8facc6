"""Theses and registrations for tests, written straight into the tables. They need the `app` fixture."""

from datetime import date

from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.plans import ExamSession, Round
from portal.models.registrations import Registration
from portal.models.theses import Supervision, Thesis
from portal.services.common.files import Upload
from portal.services.exams.candidates import enter_registration
from portal.services.exams.progress import read_thesis_progress

PDF = Upload("draft.pdf", b"%PDF-1.4\n%%EOF\n")


def coded(model, code, **columns):
    """The row with this code, made if there is none."""
    row = db.session.scalar(select(model).where(model.code == code)) or model(code=code, **columns)
    db.session.add(row)
    db.session.commit()
    return row


def supervised_thesis(student="S1", supervisors=("D1", "D2"), programme="P1", **columns):
    """People and the programme are codes, and are made if they do not exist."""
    thesis = Thesis(
        student=coded(Student, student, programme=coded(Programme, programme)),
        supervisions=[
            Supervision(lecturer=coded(Lecturer, code, expertise=["Algebra"])) for code in supervisors
        ],
        **{"title": f"Thesis of {student}", "fields": ["Algebra"]} | columns,
    )
    db.session.add(thesis)
    db.session.commit()
    return thesis


def bare_round(name="January", day=date(2091, 1, 8), deadline=date(2091, 1, 1), **columns):
    """Open for registration, with one session from 08:00 to 09:30, and no rooms or lecturers."""
    sessions = [ExamSession(day=day, start=480, end=570)]
    made = Round(name=name, first_day=day, last_day=day, deadline=deadline, sessions=sessions, **columns)
    db.session.add(made)
    db.session.commit()
    return made


def registration(thesis, exam_round, state="with_office", stage=None):
    """For the stage at which the thesis stands, unless one is given."""
    made = Registration(
        thesis=thesis, stage=stage or read_thesis_progress(thesis).stage, round=exam_round, state=state
    )
    db.session.add(made)
    db.session.commit()
    return made


def verified_registration(thesis, exam_round, stage=None):
    """With its `Defense` in the round."""
    made = registration(thesis, exam_round, "verified", stage)
    enter_registration(made)
    db.session.commit()
    return made
