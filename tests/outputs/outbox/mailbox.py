"""Puts notices into the outbox, and reads what became of them."""

from datetime import timedelta

from sqlalchemy import select

from portal.messages import say
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.notices import Notice
from portal.services.common.notices import notify
from tests.exams.thesis_factories import coded


def tell(code, plan="January", **columns):
    """A notice to that lecturer, who is made if need be."""
    lecturer = coded(Lecturer, code, **{"email": f"{code.lower()}@example.org"} | columns)
    notify(lecturer, say("“{plan}” is published, and you are in it.", plan=plan), "/agenda")
    db.session.commit()
    return lecturer


def notices():
    db.session.expire_all()
    return db.session.scalars(select(Notice).order_by(Notice.id)).all()


def states():
    return [each.mail for each in notices()]


def let_pass(**time):
    for notice in notices():
        notice.due_at -= timedelta(**time)
        notice.created_at -= timedelta(**time)
    db.session.commit()


def addresses(letters):
    return sorted(letter["To"] for letter in letters)
