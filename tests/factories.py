"""Records for tests, made through the services wherever one exists. They need the `app` fixture."""

import pickle
import textwrap
import time
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

from sqlalchemy import func, select
from werkzeug.security import generate_password_hash

from portal.engine.solve import Options, solve
from portal.models.accounts import User, UserRole
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.plans import ExamSession, Round
from portal.services.drafts.problems import list_movable, read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.imports.preview import import_case
from portal.services.plans.versions import find_published
from portal.services.scheduling.publishing import publish

EXAMPLES = Path(__file__).parent.parent / "examples"
PASSWORD = "correct horse"
_QUICK_HASH = generate_password_hash(PASSWORD, "pbkdf2:sha256:1")

# Far enough ahead always to be the future. 2091-01-01 is a Monday, so 01-08 is in an even week.
SEMESTER = {
    "settings": "setting,value\ndays,Mon\nfirst_day,2091-01-01\nlast_day,2091-01-26",
    "periods": "period,start,end\n1,08:00,09:00",
    "classes": "class,course,credits,lecturers,groups\nK1,Algebra,1,D1,1A",
}
ROUND = {
    "sessions": "date,start,end\n2091-01-08,08:30,10:00",
    "defenses": "defense,student,supervisors,examiners,seats\nU1,S1,D1,D2,1",
}


def user(username, *roles, programme=None, lecturer=None, student=None):
    """`lecturer` and `student` are codes of people who exist."""
    account = User(
        username=username,
        password_hash=_QUICK_HASH,
        roles=[UserRole(role=role, programme=programme if role == "coordinator" else None) for role in roles],
        lecturer=lecturer and by_code(Lecturer, lecturer),
        student=student and by_code(Student, student),
    )
    db.session.add(account)
    db.session.commit()
    return account


def by_code(model, code):
    return db.session.scalars(select(model).where(model.code == code)).one()


def count(model):
    return db.session.scalar(select(func.count()).select_from(model))


def csv_files(tables):
    return [(f"{name}.csv", textwrap.dedent(text).strip().encode()) for name, text in tables.items()]


def example_files(name):
    return [(path.name, path.read_bytes()) for path in sorted((EXAMPLES / name).glob("*.csv"))]


def semester(office, name="Semester", **tables):
    """One class of D1 on Mondays from 08:00 to 09:00, unless `tables` (CSV text) say otherwise."""
    return import_case(office, name, csv_files(SEMESTER | tables))


def exam_round(office, name="Round", **tables):
    """One exam of S1 with D1 and D2, and one session, which overlaps the class of `semester`."""
    return import_case(office, name, csv_files(ROUND | tables))


def open_round(name="Open round", day=date(2091, 1, 8), days=1, starts=(480, 570), **columns):
    """A round that takes registrations until its first day, with the faculty's lecturers and rooms."""
    dates = [day + timedelta(days=offset) for offset in range(days)]
    sessions = [ExamSession(day=each, start=start, end=start + 90) for each in dates for start in starts]
    plan = Round(
        name=name, first_day=day, last_day=dates[-1], sessions=sessions, **{"deadline": day} | columns
    )
    db.session.add(plan)
    db.session.commit()
    return plan


def draft(plan, **options):
    """A published round is repaired."""
    setting = read_surrounded_problem(plan.whole)
    previous = list_movable(setting, find_published(plan)) if plan.kind == "exams" else ()
    question = pickle.dumps((replace(setting.problem, previous=previous), Options(**options)))
    return save_draft(plan.whole, _solved(question))


@cache
def _solved(question):
    """Many tests start from the same plan, and each proof needs a new process."""
    return solve(*pickle.loads(question))


def published(office, plan, **options):
    return publish(office, plan.whole, draft(plan, **options).id)


def eventually(condition, patience=180):
    """Waits for another process. The patience only keeps a broken test from hanging."""
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        began = time.process_time()
        if result := condition():
            return result
        time.sleep(min(0.05 + 5 * (time.process_time() - began), 1))  # leave it most of the processor
    raise AssertionError("It never happened.")
