"""A verified registration's exam in its round. All of this runs inside the caller's transaction."""

from collections.abc import Iterable, Sequence

from sqlalchemy import func, or_, select
from sqlalchemy.orm import joinedload, selectinload

from portal.models.activities import Activity, Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.theses import Thesis
from portal.models.versions import Placement, Version
from portal.services.faculty import today
from portal.services.schedules.amending import cancel_exams
from portal.services.schedules.held import held_exams
from portal.services.schedules.members import name_lecturers
from portal.services.study import semesters_studied


def enter(registration: Registration) -> Defense | None:
    """Makes or refreshes its exam. If its round is over it joins the next, or with none waits for one."""
    defense = registration.defense
    if defense and registration.round and defense.plan_id == registration.round.id:
        _refresh_all(registration.round, [registration])
        return defense
    leave(registration)
    plan = registration.round
    if plan is None or plan.archived or plan.last_day < today():
        plan = registration.round = _next_round(registration)
    if plan is None:
        return None
    enter_all(plan, [registration])
    return registration.defense


def enter_all(plan: Round, registrations: Sequence[Registration]) -> None:
    """Makes their exams in a round that is theirs and is still to be held."""
    # Cancelled exams keep their codes, so a search that is under way never takes one exam for another.
    made = db.session.scalars(select(func.count(Activity.id)).where(Activity.plan_id == plan.id)).one()
    for number, each in enumerate(registrations, made + 1):
        each.defense = Defense(plan=plan, code=f"U{number:02}", thesis=each.thesis, stage=each.stage)
        db.session.add(each.defense)
    db.session.flush()
    _refresh_all(plan, registrations)


def leave(registration: Registration) -> None:
    """Cancels its exam, wherever that stands. The registration's state and round are the caller's."""
    if defense := registration.defense:
        cancel_exams(defense.plan, [defense])
        registration.defense = None


def candidates_of(plan: Round) -> Sequence[Registration]:
    """Those whose exam is in this round and not closed."""
    query = select(Registration).join(Registration.defense).where(Defense.plan_id == plan.id)
    query = query.options(
        selectinload(Registration.defense), joinedload(Registration.thesis).selectinload(Thesis.supervisions)
    )
    return db.session.scalars(query.where(Registration.state == "verified").order_by(Defense.id)).all()


def refresh_candidates(plan: Round) -> None:
    """Theses, stages and staff may have changed since they were verified."""
    _refresh_all(plan, candidates_of(plan))


def _refresh_all(plan: Round, registrations: Sequence[Registration]) -> None:
    held = {each.activity for each in held_exams(plan)}
    last = _last_examiners(each.thesis for each in registrations)
    for each in registrations:
        if each.defense and each.defense not in held:
            _refresh(each.defense, each, last.get(each.thesis.id, []))


def _refresh(defense: Defense, registration: Registration, last_examiners: list[Lecturer]) -> None:
    thesis, stage, plan = registration.thesis, registration.stage, registration.round
    assert plan is not None
    defense.title, defense.fields = thesis.title, list(thesis.fields)
    defense.stage, defense.seats, defense.minutes = stage, stage.seats, stage.minutes
    defense.programme = thesis.student.programme
    defense.semesters_studied = semesters_studied(thesis.student, plan.first_day)
    supervisors = [each.lecturer for each in thesis.supervisions]
    if defense.examiners_by_hand:
        examiners = defense.lecturers_as("examiner")
    else:
        earlier = last_examiners if stage.keeps_examiners else []
        examiners = [each for each in earlier if each.id not in plan.unused_lecturers]
    barred = supervisors + defense.lecturers_as("excluded")
    examiners = [each for each in examiners if not each.archived and each not in barred]
    name_lecturers(defense, {"supervisor": supervisors, "examiner": examiners[: stage.seats]})


def _last_examiners(theses: Iterable[Thesis]) -> dict[int | None, list[Lecturer]]:
    """By thesis id. The chair comes first, and so stays where the next stage has fewer seats."""
    query = (
        select(Defense.thesis_id, Placement)
        .join(Placement.version)
        .join(Defense, Defense.id == Placement.activity_id)
        .outerjoin(Result, Result.defense_id == Defense.id)
        .where(Version.state == "published", Defense.thesis_id.in_([each.id for each in theses]))
        .where(Result.id.is_not(None) | (Placement.day < today().isoformat()))
        .order_by(Placement.day, Placement.start, Placement.id)
    )
    return {
        thesis_id: sorted(exam.lecturers_as("examiner"), key=lambda each: each is not exam.chair)
        for thesis_id, exam in db.session.execute(query)
    }


def _next_round(registration: Registration) -> Round | None:
    """The first still to be held that takes this programme, after any from which it was carried."""
    thesis = registration.thesis
    carried = select(Defense).where(Defense.thesis_id == thesis.id, Defense.carried)
    tried = [each.plan for each in db.session.scalars(carried)] if registration.times_carried else []
    query = select(Round).where(
        Round.deadline.is_not(None),
        ~Round.archived,
        Round.id.not_in([each.id for each in tried]),
        Round.last_day >= max([today(), *(each.last_day for each in tried if not each.archived)]),
        or_(Round.programme_id.is_(None), Round.programme_id == thesis.student.programme_id),
    )
    return db.session.scalar(query.order_by(Round.first_day, Round.id).limit(1))
