"""A throwaway portal served on this machine, and people who use it."""

import re
import secrets
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from threading import Thread
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, OpenerDirector, ProxyHandler, build_opener

from flask import Flask
from sqlalchemy import select, update
from waitress import create_server

from portal.engine.solve import Options, solve
from portal.models.accounts import User, UserRole
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.plans import Plan
from portal.services.accounts.sign_in import hash_new_password
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_problem
from portal.services.drafts.saving import save_draft
from portal.services.imports.preview import import_case
from portal.services.plans.members import list_plan_groups
from portal.services.scheduling.publishing import publish
from portal.settings import Settings
from portal.tables.files import load_folder
from portal.web.app import create_app
from portal.web.server import address_of, freeze_heap, listen

_STUDENTS_A_GROUP = 30


@dataclass(frozen=True)
class Sample:
    plan_id: int
    first_day: date
    placed: int
    total: int
    lecturer_id: int  # the busiest
    student: str
    password: str  # of the accounts `office`, `lecturer` and `student`


def portal_with_office(data: Path) -> tuple[Flask, str]:
    """An empty portal in English, and the password of its one account, `office`."""
    app, password = create_app(Settings(data=data, language="en")), secrets.token_urlsafe()
    with app.app_context(), transaction():
        roles = [UserRole(role="office")]
        db.session.add(User(username="office", password_hash=hash_new_password(password), roles=roles))
    return app, password


def office_user() -> User:
    return db.session.scalars(select(User).filter_by(username="office")).one()


def uploaded(case: Path) -> Plan:
    return import_case(office_user(), case.name, load_folder(case).items())


def filled_portal(data: Path, case: Path, time_limit: float) -> tuple[Flask, Sample]:
    """With a published timetable. Every group gets students, which a real faculty's pages load too."""
    app, password = portal_with_office(data)
    with app.app_context():
        office, students = office_user(), [Student(code="made-up")]
        db.session.add_all(students)
        db.session.commit()
        plan, hashed = uploaded(case), office.password_hash
        if plan.kind != "timetable":
            raise SystemExit(f"{case} is not a weekly timetable.")
        for group in list_plan_groups(plan):
            group.students += [Student(code=f"made-up-{group.id}-{n}") for n in range(_STUDENTS_A_GROUP)]
            students += group.students
        db.session.commit()
        schedule = solve(read_problem(plan), Options(time_limit=time_limit, first=True))
        draft = save_draft(plan.whole, schedule)
        version, student = publish(office, plan.whole, draft.id), students[-1]
        duties = Counter(seat.lecturer_id for each in version.placements for seat in each.seats)
        [(busiest, _)] = duties.most_common(1)
        save_draft(plan.whole, schedule)
        db.session.add(User(username="lecturer", password_hash=hashed, lecturer_id=busiest))
        db.session.add(User(username="student", password_hash=hashed, student=student))
        db.session.commit()
        return app, Sample(
            plan.id, plan.first_day, version.placed, version.total, busiest, student.code, password
        )


def change_data(app: Flask) -> None:
    """After this the server has to read every plan anew."""
    with app.app_context(), transaction():
        db.session.execute(update(Lecturer).values(note=secrets.token_hex(4)))


def serve_in_background(app: Flask) -> str:
    """Until this process ends. Returns the address."""
    freeze_heap()
    listener = listen("127.0.0.1", 0)
    server = create_server(app, sockets=[listener])
    Thread(target=server.run, daemon=True).start()
    return address_of(listener)


def csrf_token(page: str) -> str:
    return re.findall(r'name="csrf_token" value="([^"]+)"', page)[0]


def signed_in(address: str, username: str, password: str) -> OpenerDirector:
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    token = csrf_token(browser.open(f"{address}/login").read().decode())
    fields = {"csrf_token": token, "username": username, "password": password}
    browser.open(f"{address}/login", urlencode(fields).encode()).close()
    return browser


def getter(address: str, username: str, password: str) -> Callable[[str], bytes]:
    """A way to get pages as this user. Any answer but the page itself ends the benchmark."""
    browser = signed_in(address, username, password)

    def get(path: str) -> bytes:
        with browser.open(address + path) as response:
            if response.url != address + path:
                raise SystemExit(f"{username} was sent from {path} to {response.url}.")
            return bytes(response.read())

    return get
