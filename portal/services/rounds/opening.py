"""Opens a round for registration, and changes it later."""

from collections.abc import Sequence
from itertools import pairwise

from sqlalchemy import select

from portal.engine.message import Day, say
from portal.engine.problem import clock
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Room
from portal.models.plans import ExamSession, Round
from portal.services.access import found, may_manage, may_open_round, require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.rounds.candidates import refresh_candidates
from portal.services.rounds.carrying import gather_waiting
from portal.services.rounds.proposal import Session, Terms, offers_in
from portal.services.schedules.held import enclose_days
from portal.services.schedules.locks import refuse_archived
from portal.services.schedules.plans import plan_for
from portal.services.transaction import transaction
from portal.tables.values import YEARS


def round_for(user: User, plan_id: int) -> Round:
    plan = plan_for(user, plan_id)
    return found(plan if isinstance(plan, Round) else None)


def examiners_on_offer() -> Sequence[Lecturer]:
    query = select(Lecturer).where(~Lecturer.archived, ~Lecturer.outside, Lecturer.examines)
    return db.session.scalars(query.order_by(Lecturer.code)).all()


def rooms_on_offer() -> Sequence[Room]:
    return db.session.scalars(select(Room).where(~Room.archived).order_by(Room.code)).all()


def open_round(user: User, terms: Terms, programme: Programme | None = None, key: str | None = None) -> Round:
    """The same `key` gives the same round, so that a form sent twice opens one."""
    require(may_open_round(user, programme))
    with transaction():
        if key and (earlier := db.session.scalar(select(Round).where(Round.upload_key == key))):
            return round_for(user, earlier.id)
        sessions = _checked_sessions(terms)
        if sessions[-1][0] < today():
            raise RefusedError(say("These days have passed."), field="last_day")
        plan = Round(programme=programme, upload_key=key)
        _apply(plan, terms, sessions)
        db.session.add(plan)
        audit(user, "round.open", plan)
        gather_waiting(user)
    return plan


def change_round(user: User, plan: Round, terms: Terms) -> None:
    """What is published stays as it is until the office generates and publishes again."""
    require(may_manage(user, plan) and plan.takes_registrations)
    with transaction():
        refuse_archived(plan)
        sessions = _checked_sessions(terms)
        _apply(plan, terms, sessions)
        enclose_days(plan)
        audit(user, "round.change", plan)
        refresh_candidates(plan)
        gather_waiting(user)


def _checked_sessions(terms: Terms) -> list[Session]:
    offers = offers_in(terms.grid)
    sessions = sorted(each for each in terms.sessions if each in offers and not offers[each].holiday)
    if not sessions:
        raise RefusedError(say("Tick at least one session."), field="sessions")
    for (day, start), (next_day, following) in pairwise(sessions):
        if day == next_day and following < start + terms.grid.minutes:
            message = say(
                "On {day} the session at {first} has not ended by {second}.",
                day=Day(day.isoformat()),
                first=clock(start),
                second=clock(following),
            )
            raise RefusedError(message, field="starts")
    if terms.deadline.year not in YEARS:
        raise RefusedError(say("Check the year."), field="deadline")
    if terms.deadline > sessions[-1][0]:
        raise RefusedError(say("Registration must close by the last exam day."), field="deadline")
    if (rooms := rooms_on_offer()) and all(room.id in terms.unused_rooms for room in rooms):
        raise RefusedError(say("Tick at least one room."), field="rooms")
    return sessions


def _apply(plan: Round, terms: Terms, sessions: list[Session]) -> None:
    kept = {(each.day, each.start): each for each in plan.sessions}
    plan.sessions = [kept.get((day, start)) or ExamSession(day=day, start=start) for day, start in sessions]
    for session in plan.sessions:
        session.end = session.start + terms.grid.minutes
    plan.name, plan.deadline = terms.name, terms.deadline
    plan.first_day, plan.last_day = sessions[0][0], sessions[-1][0]
    plan.unused_lecturers, plan.unused_rooms = sorted(terms.unused_lecturers), sorted(terms.unused_rooms)
