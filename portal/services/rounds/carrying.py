"""Candidates who get no place in their round go on to the next."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, or_, select

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.versions import Placement, Version
from portal.services.access import may_manage, require
from portal.services.audit import audit
from portal.services.faculty import today
from portal.services.notices import notify
from portal.services.rounds.candidates import enter, leave
from portal.services.schedules.amending import cancel_exams
from portal.services.schedules.locks import refuse_archived
from portal.services.theses.waiting import is_current
from portal.services.transaction import transaction


def carry(user: User, plan: Round, registrations: Sequence[Registration]) -> None:
    """Inside the caller's transaction. With no later round open they wait for `gather_waiting`."""
    exams = [each.defense for each in registrations if each.defense]
    cancel_exams(plan, exams)
    for missed in exams:
        missed.carried = True
    for registration in registrations:
        registration.defense = registration.round = None
        registration.times_carried += 1
        if exam := enter(registration):
            message = say(
                "“{plan}” had no place for your exam. "
                "It is carried to “{next}”; you need not register again.",
                plan=plan.name,
                next=exam.plan.name,
            )
        else:
            message = say(
                "“{plan}” had no place for your exam. It is carried to the next round as soon as that opens; "
                "you need not register again.",
                plan=plan.name,
            )
        notify(registration.thesis.student, message, "/")
        audit(user, "round.carry", registration, round=plan.name)


def gather_waiting(user: User) -> None:
    """Finds a round for whoever has none, or whose round ended without a place for them."""
    verified = (
        select(Registration).join(Registration.thesis).where(Registration.state == "verified", is_current())
    )
    verified = verified.order_by(Registration.id)
    ended = Registration.round_id.in_(select(Round.id).where(Round.last_day < today()))
    for registration in db.session.scalars(verified.where(ended, _has_no_place())).all():
        assert registration.round is not None
        carry(user, registration.round, [registration])
    for registration in db.session.scalars(verified.where(Registration.round_id.is_(None))).all():
        if exam := enter(registration):
            message = say("Your exam is now entered in “{plan}”.", plan=exam.plan.name)
            notify(registration.thesis.student, message, "/")


def carried_from(plan: Round) -> dict[Defense, Registration]:
    """Those who could still come back: no other round has given them a date."""
    same_attempt = (Registration.thesis_id == Defense.thesis_id) & (Registration.stage_id == Defense.stage_id)
    query = (
        select(Defense, Registration)
        .join(Registration, same_attempt)
        .where(Defense.plan_id == plan.id, Defense.carried, Registration.times_carried > 0)
        .where(Registration.state == "verified", _has_no_place())
        .order_by(Defense.id)
    )
    return {} if plan.last_day < today() else dict(db.session.execute(query).all())


def take_back(user: User, plan: Round) -> None:
    """For another try, after the office has made room. Whoever still does not fit is carried again."""
    require(may_manage(user, plan))
    with transaction():
        refuse_archived(plan)
        for exam, registration in carried_from(plan).items():
            leave(registration)
            exam.archived = exam.carried = False
            registration.round, registration.defense = plan, exam
            registration.times_carried -= 1
            enter(registration)
            message = say("The office is trying again to find your exam a place in “{plan}”.", plan=plan.name)
            notify(registration.thesis.student, message, "/")
            audit(user, "round.take_back", registration, round=plan.name)


def _has_no_place() -> ColumnElement[bool]:
    placed = select(Placement.activity_id).join(Placement.version).where(Version.state == "published")
    return or_(Registration.defense_id.is_(None), Registration.defense_id.not_in(placed))
