"""Candidates: a verified registration's exam enters a round, leaves it, or is carried to the next."""

from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import ColumnElement, func, or_, select
from sqlalchemy.orm import joinedload, selectinload

from portal import page_paths
from portal.engine.problem import clock
from portal.messages import Day, Message, say, series
from portal.models.accounts import User
from portal.models.activities import Activity, AllowedRoom, Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan, Round
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.theses import Thesis
from portal.models.versions import Placement, Version
from portal.services.bookings.consequences import note_consequence
from portal.services.common.access import may_manage
from portal.services.common.audit import audit
from portal.services.common.dates import count_semesters
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import is_current_thesis, is_finished, today
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.drafts.saving import mark_published
from portal.services.exams.published import list_held_exams
from portal.services.plans.editing import refuse_archived
from portal.services.plans.members import list_activity_students, name_lecturers
from portal.services.plans.versions import copy_version, drop_exams, find_draft, find_published


def enter_registration(registration: Registration) -> Defense | None:
    """Makes or refreshes a registration's exam. If its round is over it joins the next, or waits for one."""
    defense = registration.defense
    if defense and registration.round and defense.plan_id == registration.round.id:
        _refresh_all(registration.round, [registration])
        return defense
    cancel_registration_exam(registration)
    plan = registration.round
    if plan is None or plan.archived or is_finished(plan):
        plan = registration.round = _find_next_round(registration)
    if plan is None:
        return None
    enter_registrations(plan, [registration])
    return registration.defense


def enter_registrations(plan: Round, registrations: Sequence[Registration]) -> None:
    """Makes the exams of registrations in a round, which must be theirs and not yet over."""
    # Cancelled exams keep their codes, so a search that is under way never takes one exam for another.
    made = db.session.scalars(select(func.count(Activity.id)).where(Activity.plan_id == plan.id)).one()
    earlier = _read_last_entered(each.thesis for each in registrations)
    for number, each in enumerate(registrations, made + 1):
        each.defense = Defense(plan=plan, code=f"U{number:02}", thesis=each.thesis, stage=each.stage)
        db.session.add(each.defense)
        if last := earlier.get(each.thesis.id):
            _pass_on_decisions(last, each.defense)
    db.session.flush()
    _refresh_all(plan, registrations)


def _read_last_entered(theses: Iterable[Thesis]) -> dict[int | None, Defense]:
    """Reads the exam that each thesis entered last, whatever became of it, by thesis id."""
    query = select(Defense).where(Defense.thesis_id.in_([each.id for each in theses]))
    query = query.options(selectinload(Defense.rooms)).order_by(Defense.revision, Defense.id)
    return {each.thesis_id: each for each in db.session.scalars(query)}


def _pass_on_decisions(last: Defense, exam: Defense) -> None:
    """Gives an exam what the office has decided about its candidate.

    An exam that replaces a cancelled one gets all of it. A later one gets only who must never examine them.
    """
    exam.revision = last.revision + 1
    if last is exam:
        return
    is_same = last.archived and last.stage is exam.stage
    barred = {each.lecturer: each.was_absent for each in last.lecturers if each.part == "excluded"}
    name_lecturers(
        exam, {"excluded": [who for who, was_absent in barred.items() if is_same or not was_absent]}
    )
    for named in exam.lecturers:
        named.was_absent = barred.get(named.lecturer, False)
    if is_same:
        name_lecturers(exam, {"examiner": last.lecturers_as("examiner")})
        exam.examiners_by_hand = last.examiners_by_hand
        kept = {each.room: each for each in exam.rooms}
        exam.rooms = [kept.get(each.room) or AllowedRoom(room=each.room) for each in last.rooms]


def cancel_registration_exam(registration: Registration) -> None:
    """Cancels a registration's exam, wherever that stands. Its state and round are left to the caller."""
    if defense := registration.defense:
        cancel_exams(defense.plan, [defense])
        registration.defense = None


def list_round_candidates(plan: Round) -> Sequence[Registration]:
    """Lists the verified registrations whose exam is in this round and not closed."""
    query = select(Registration).join(Registration.defense).where(Defense.plan_id == plan.id)
    query = query.options(
        selectinload(Registration.defense), joinedload(Registration.thesis).selectinload(Thesis.supervisions)
    )
    return db.session.scalars(query.where(Registration.state == "verified").order_by(Defense.id)).all()


def refresh_candidates(plan: Round) -> None:
    """Updates the round's exams, since theses, stages and staff may have changed after verification."""
    _refresh_all(plan, list_round_candidates(plan))


def _refresh_all(plan: Round, registrations: Sequence[Registration]) -> None:
    held = {each.activity for each in list_held_exams(plan)}
    last = _read_last_examiners(each.thesis for each in registrations)
    for each in registrations:
        if each.defense and each.defense not in held:
            _refresh(each.defense, each, last.get(each.thesis.id, []))


def _refresh(defense: Defense, registration: Registration, last_examiners: list[Lecturer]) -> None:
    """Copies the thesis and the stage onto the exam, and names its supervisors and fixed examiners."""
    thesis, stage, plan = registration.thesis, registration.stage, registration.round
    assert plan is not None
    defense.title, defense.fields = thesis.title, list(thesis.fields)
    defense.stage, defense.seats, defense.minutes = stage, stage.seats, stage.minutes
    defense.programme = thesis.student.programme
    defense.semesters_studied = count_semesters(thesis.student, plan.first_day)
    supervisors = [each.lecturer for each in thesis.supervisions]
    if defense.examiners_by_hand:
        examiners = defense.lecturers_as("examiner")
    else:
        earlier = last_examiners if stage.keeps_examiners else []
        examiners = [each for each in earlier if each.id not in plan.unused_lecturers]
    barred = supervisors + defense.lecturers_as("excluded")
    examiners = [each for each in examiners if not each.archived and each not in barred]
    name_lecturers(defense, {"supervisor": supervisors, "examiner": examiners[: stage.seats]})


def _read_last_examiners(theses: Iterable[Thesis]) -> dict[int | None, list[Lecturer]]:
    """Reads the examiners of each thesis's latest held exam, by thesis id.

    The chair comes first, and so stays where the next stage has fewer seats.
    """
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


def _find_next_round(registration: Registration) -> Round | None:
    """Finds the first round not yet over that takes this programme, after any it was carried from.

    One that was called off may be replaced by an earlier one, but only while that takes registrations.
    """
    thesis = registration.thesis
    carried = select(Defense).where(Defense.thesis_id == thesis.id, Defense.carried)
    tried = [each.plan for each in db.session.scalars(carried)] if registration.times_carried else []
    query = select(Round).where(
        Round.deadline.is_not(None),
        ~Round.archived,
        Round.id.not_in([each.id for each in tried]),
        Round.last_day >= max([today(), *(each.last_day for each in tried if not each.archived)]),
        *((Round.last_day >= each.first_day) | (Round.deadline >= today()) for each in tried),
        or_(Round.programme_id.is_(None), Round.programme_id == thesis.student.programme_id),
    )
    return db.session.scalar(query.order_by(Round.first_day, Round.id).limit(1))


def cancel_exams(plan: Plan, exams: Collection[Activity]) -> None:
    """Takes exams out of the plan, its draft and everyone's agenda, and tells their panels.

    Every way of cancelling comes through here, so this is where a held exam is refused.
    """
    if held := next((each for each in list_held_exams(plan) if each.activity in exams), None):
        raise RefusedError(
            say(
                "The exam of {student} has begun or has marks, so it cannot be cancelled. Close it instead.",
                student=held.activity.label,
            )
        )
    for exam in exams:
        exam.archived = True
    draft, published = find_draft(plan.whole), find_published(plan)
    if draft:
        drop_exams(draft, exams)
    if not published or not (cancelled := [each for each in published.placements if each.activity in exams]):
        return
    for placement in cancelled:
        message = say(
            "The exam of {student} on {day} at {time} is cancelled.",
            student=placement.activity.label,
            day=Day(placement.day),
            time=clock(placement.start),
        )
        for seat in placement.seats:
            notify(seat.lecturer, message)
        panel = series((seat.lecturer.label for seat in placement.seats), "; ")
        note_consequence(say("{news} Its panel is told: {panel}.", news=message, panel=panel))
    successor = copy_version(published)
    drop_exams(successor, exams)
    mark_published(successor, published)


def _carry_candidates(user: User, plan: Round, registrations: Sequence[Registration]) -> None:
    """Moves candidates on to the next round and tells them, inside the caller's transaction.

    With no later round open they wait for `gather_waiting`.
    """
    exams = [each.defense for each in registrations if each.defense]
    ever_placed = select(Placement.activity_id).join(Placement.version).where(Version.number.is_not(None))
    announced = set(db.session.scalars(ever_placed.where(Version.plan_id == plan.id)))
    cancel_exams(plan, exams)
    for missed in exams:
        missed.carried = True
    for registration in registrations:
        had_place = registration.defense_id in announced
        registration.defense = registration.round = None
        registration.times_carried += 1
        exam = enter_registration(registration)
        if plan.archived:
            message = _announce_called_off(plan, registration)
        else:
            message = _announce_carried(plan, exam, had_place=had_place)
        notify(registration.thesis.student, message, page_paths.HOME)
        audit(user, "round.carry", registration, round=plan.name)


def _announce_carried(plan: Round, exam: Defense | None, *, had_place: bool) -> Message:
    """Words a carried candidate's notice. `exam` is theirs in the next round, if one is open."""
    if had_place and exam:
        return say(
            "“{plan}” no longer has a place for your exam. "
            "It is carried to “{next}”; you need not register again.",
            plan=plan.name,
            next=exam.plan.name,
        )
    if had_place:
        return say(
            "“{plan}” no longer has a place for your exam. "
            "It is carried to the next round as soon as that opens; you need not register again.",
            plan=plan.name,
        )
    if exam:
        return say(
            "“{plan}” had no place for your exam. It is carried to “{next}”; you need not register again.",
            plan=plan.name,
            next=exam.plan.name,
        )
    return say(
        "“{plan}” had no place for your exam. It is carried to the next round as soon as that opens; "
        "you need not register again.",
        plan=plan.name,
    )


def _announce_called_off(plan: Round, registration: Registration) -> Message:
    """Notes where an archived round's candidate has gone, and words their notice."""
    student, exam = registration.thesis.student.label, registration.defense
    if exam is None:
        note_consequence(say("{student} waits for the next round to open, and is told.", student=student))
        return say(
            "“{plan}” is called off. Your exam is carried to the next round as soon as that opens; "
            "you need not register again.",
            plan=plan.name,
        )
    note_consequence(
        say("{student} is carried to “{next}”, and is told.", student=student, next=exam.plan.name)
    )
    return say(
        "“{plan}” is called off. Your exam is carried to “{next}”; you need not register again.",
        plan=plan.name,
        next=exam.plan.name,
    )


def carry_left_out(user: User, plan: Round, version: Version) -> None:
    """Carries whoever registered and has no place in the version. An imported candidate is only told."""
    left_out = [each.activity for each in version.left_out]
    if plan.takes_registrations:
        _carry_candidates(
            user, plan, [each for each in list_round_candidates(plan) if each.defense in left_out]
        )
    elif version.number == 1:
        news = say("Your exam did not fit in “{plan}”. Ask the office about it.", plan=plan.name)
        for student in (student for exam in left_out for student in list_activity_students(exam)):
            notify(student, news)


def carry_all_candidates(user: User, plan: Round) -> None:
    """Carries every candidate out of the round. It refuses while a held exam would be left with no result."""
    held, candidates = {each.activity for each in list_held_exams(plan)}, list_round_candidates(plan)
    if still_open := [each.thesis.student.label for each in candidates if each.defense in held]:
        raise RefusedError(say("Close these exams first: {names}.", names=series(still_open, "; ")))
    if candidates:
        note_consequence(
            say(
                "Candidates who leave “{plan}”: {count}. Restoring it does not bring their exams back "
                "until you take them back and publish again.",
                plan=plan.name,
                count=len(candidates),
            )
        )
    _carry_candidates(user, plan, candidates)


def gather_waiting(user: User) -> None:
    """Finds a round for whoever has none, or whose round ended without a place for them."""
    verified = (
        select(Registration)
        .join(Registration.thesis)
        .where(Registration.state == "verified", is_current_thesis())
    )
    verified = verified.order_by(Registration.id)
    ended = Registration.round_id.in_(select(Round.id).where(Round.last_day < today()))
    for registration in db.session.scalars(verified.where(ended, _has_no_place())).all():
        assert registration.round is not None
        _carry_candidates(user, registration.round, [registration])
    for registration in db.session.scalars(verified.where(Registration.round_id.is_(None))).all():
        if exam := enter_registration(registration):
            message = say("Your exam is now entered in “{plan}”.", plan=exam.plan.name)
            notify(registration.thesis.student, message, page_paths.HOME)


def read_carried(plan: Round) -> dict[Defense, Registration]:
    """Reads the exams carried out of this round that could come back: no other has given them a date."""
    same_attempt = (Registration.thesis_id == Defense.thesis_id) & (Registration.stage_id == Defense.stage_id)
    query = (
        select(Defense, Registration)
        .join(Registration, same_attempt)
        .where(Defense.plan_id == plan.id, Defense.carried, Registration.times_carried > 0)
        .where(Registration.state == "verified", _has_no_place())
        .order_by(Defense.id)
    )
    return {} if is_finished(plan) else dict(db.session.execute(query).all())


def take_back_carried(user: User, plan: Round) -> None:
    """Brings carried candidates back into the round for another try, after the office has made room.

    Whoever still does not fit is carried again.
    """
    require(may_manage(user, plan))
    with transaction():
        refuse_archived(plan)
        carried = read_carried(plan)
        earlier = _read_last_entered(each.thesis for each in carried.values())
        for exam, registration in carried.items():
            cancel_registration_exam(registration)
            _pass_on_decisions(earlier[exam.thesis_id], exam)
            exam.archived = exam.carried = False
            registration.round, registration.defense = plan, exam
            registration.times_carried -= 1
            enter_registration(registration)
            message = say("The office is trying again to find your exam a place in “{plan}”.", plan=plan.name)
            notify(registration.thesis.student, message, page_paths.HOME)
            audit(user, "round.take_back", registration, round=plan.name)


def _has_no_place() -> ColumnElement[bool]:
    placed = select(Placement.activity_id).join(Placement.version).where(Version.state == "published")
    return or_(Registration.defense_id.is_(None), Registration.defense_id.not_in(placed))
