"""The demo's faculty, made ready for a crowd: who comes, and which pages each of them reads."""

import secrets
from dataclasses import dataclass
from pathlib import Path
from random import Random

from sqlalchemy import select
from werkzeug.security import generate_password_hash

from portal.models.accounts import User, UserRole
from portal.models.database import db
from portal.models.faculty import Student
from portal.models.plans import Plan, Round
from portal.models.theses import Supervision, Thesis
from portal.models.versions import Version
from portal.services.admin.demo.filling import fill_demo
from portal.services.common.faculty import current_faculty, list_active_stages, today
from portal.services.common.transaction import transaction
from portal.settings import Settings
from portal.web.app import create_app

_STUDENTS_PAGES = ("/thesis", "/agenda", "/week", "/notices", "/sections")
_LECTURERS_PAGES = ("/agenda", "/week", "/todo", "/supervision", "/notices")
_OFFICES_PAGES = (
    "/office",
    "/office/clashes",
    "/office/letters",
    "/schedules",
    "/theses",
    "/registrations",
    "/records/students?search=a",
)


@dataclass(frozen=True)
class Person:
    role: str
    username: str
    pages: tuple[str, ...]


@dataclass(frozen=True)
class Crowd:
    password: str
    readers: list[Person]
    latecomers: list[Person]  # each has one page: their registration's form
    round_id: int
    document_fields: list[str]


def filled_faculty(data: Path, scale: int, readers: int, latecomers: int) -> Crowd:
    password = secrets.token_urlsafe()
    with create_app(Settings(data=data), demo=True).app_context():
        engine = db.engine
        fill_demo(password, scale)
        with transaction():
            current_faculty().is_demo = False  # so that `sidang serve` and `sidang worker` take it
            plan = db.session.scalars(select(Round).order_by(Round.id.desc())).first()
            plan.deadline = today()
            accounts = _Accounts(password)
            crowd = Crowd(
                password,
                _readers(accounts, readers, plan),
                _latecomers(accounts, latecomers),
                plan.id,
                [f"document_{each.id}" for each in list_active_stages()[0].documents],
            )
    engine.dispose()
    return crowd


class _Accounts:
    """Their password is quick to check: signing in is not what is measured."""

    def __init__(self, password: str) -> None:
        self._hash = generate_password_hash(password, "pbkdf2:sha256:1")

    def username_of(self, **who: object) -> str:
        user = db.session.scalar(select(User).filter_by(**who)) if who else None
        user = user or User(
            username=secrets.token_hex(6), roles=[] if who else [UserRole(role="office")], **who
        )
        user.password_hash = self._hash
        db.session.add(user)
        return user.username


def _readers(accounts: _Accounts, count: int, open_round: Round) -> list[Person]:
    """One in ten works in the office, and three in ten are lecturers."""
    random, staff, teaching = Random(0), max(1, count // 10), 3 * count // 10
    theses = db.session.scalars(select(Thesis).where(Thesis.supervisions.any()).order_by(Thesis.id)).all()
    published = db.session.scalars(select(Plan.id).join(Version).where(Version.state == "published")).all()
    plans = (*(f"/schedules/{each}" for each in published), f"/schedules/{open_round.id}/candidates")
    people = [Person("office", accounts.username_of(), _OFFICES_PAGES + plans) for _ in range(staff)]
    supervised = {each.supervisors[0]: each for each in theses}
    for lecturer in random.sample(list(supervised), min(teaching, len(supervised))):
        pages = (*_LECTURERS_PAGES, f"/theses/{supervised[lecturer].id}")
        people.append(Person("lecturer", accounts.username_of(lecturer=lecturer), pages))
    for thesis in random.sample(theses, count - len(people)):
        people.append(Person("student", accounts.username_of(student=thesis.student), _STUDENTS_PAGES))
    return people


def _latecomers(accounts: _Accounts, count: int) -> list[Person]:
    """Made-up students whose supervisors are assigned, and who have yet to register for the first stage."""
    like = db.session.scalars(select(Thesis).where(Thesis.supervisions.any())).all()
    stage, people = list_active_stages()[0], []
    for number in range(count):
        model = like[number % len(like)]
        student = Student(code=f"made-up-{number}", programme=model.student.programme)
        supervisions = [Supervision(lecturer=each, position=n) for n, each in enumerate(model.supervisors)]
        thesis = Thesis(student=student, title=model.title, fields=model.fields, supervisions=supervisions)
        db.session.add(thesis)
        db.session.flush()
        form = f"/theses/{thesis.id}/register/{stage.id}"
        people.append(Person("student", accounts.username_of(student=student), (form,)))
    return people
