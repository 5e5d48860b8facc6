"""A small round and a small semester in which somebody cannot come."""

from datetime import date

from sqlalchemy import select

from portal.engine.check import check
from portal.engine.problem import Placement
from portal.engine.schedule import Schedule
from portal.messages import Message
from portal.models import accounts, faculty
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.notices import Notice
from portal.services.bookings.absences import DutyKey
from portal.services.drafts.problems import read_problem
from portal.services.drafts.saving import save_draft
from portal.services.plans.versions import find_published
from portal.services.scheduling.publishing import publish
from tests import factories

EXAM = Placement("U1", "2091-01-08", 480, 570, "R1", ("D2", "D3"))
LESSONS = (Placement("K1", "Mon", 480, 540, "R1"), Placement("K2", "Tue", 480, 540, "R1"))

MONDAY = date(2091, 1, 8)
ROUND = {
    "sessions": "date,start,end\n2091-01-08,08:00,09:30\n2091-01-08,10:00,11:30\n2091-01-09,08:00,09:30",
    "defenses": "defense,student,supervisors,examiners,seats,fields\nU1,S1,D1,D3,2,ai",
    "lecturers": "lecturer,expertise,chair\nD1,ai,no\nD2,ai,yes\nD3,ai,no\nD4,law,yes\nD5,ai,no\nD6,law,no",
    "rooms": "room\nR1",
}
SEMESTER = {
    "settings": "setting,value\ndays,Mon;Tue\nfirst_day,2091-01-02\nlast_day,2091-01-26",
    "periods": "period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,10:00,11:00",
    "classes": "class,course,credits,lecturers,groups\nK1,Algebra,1,D1;D8,1A\nK2,Logic,1,D9,1B",
    "students": "student,groups\nS7,1A\nS8,1B",
    "rooms": "room\nR1",
}


def stored_draft(plan, *placements):
    verdict = check(read_problem(plan), placements)
    return save_draft(plan.whole, Schedule("feasible", "first", None, 0, placements, (), verdict))


def put_out(office, plan, *placements):
    publish(office, plan.whole, stored_draft(plan, *placements).id)
    return plan


def told():
    """The notices since it was last asked, by the code or username of whoever got them."""
    news = {}
    for notice in db.session.scalars(select(Notice).order_by(Notice.id)).all():
        tables = {"lecturer_id": Lecturer, "student_id": faculty.Student, "user_id": accounts.User}
        who = next(db.session.get(t, getattr(notice, c)) for c, t in tables.items() if getattr(notice, c))
        news[getattr(who, "code", None) or who.username] = str(Message.from_json(notice.message))
        db.session.delete(notice)
    db.session.commit()
    return news


def first_of(plan):
    return find_published(plan).placements[0]


def duty_of(code, plan):
    return DutyKey(factories.by_code(Lecturer, code).id, first_of(plan).activity_id, MONDAY, 480)


def address(prefix, key):
    return "/".join(map(str, (prefix, *key)))
