"""Accepting an offer: checked again, published as a new version, and made to last."""

from collections.abc import Callable

from sqlalchemy import select

from portal.engine.message import say
from portal.engine.problem import clock
from portal.models.accounts import User
from portal.models.activities import Activity, Defense
from portal.models.availability import Pin
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Round
from portal.models.versions import Placement, Seat, Version
from portal.services.absences.listing import DutyKey, attendance_for
from portal.services.absences.offers import Offers, Substitute
from portal.services.absences.reporting import SETTLED
from portal.services.access import found, may_rearrange, require
from portal.services.audit import audit
from portal.services.board.history import note_change
from portal.services.changes.telling import tell_affected
from portal.services.errors import RefusedError
from portal.services.schedules.amending import put_in_force, successor_of
from portal.services.schedules.held import enclose_days, held_exams, published_exams
from portal.services.schedules.members import name_lecturers
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import compromises_of, engine_placements, version_of
from portal.services.transaction import transaction


def replace_examiner(user: User, key: DutyKey, lecturer_id: int) -> None:
    """Accepting the same a second time changes nothing."""
    with transaction():
        exam, place = _published(user, key)
        seated = {seat.lecturer_id for seat in place.seats}
        if lecturer_id in seated and key.lecturer_id not in seated:
            return
        offers = _offers(user, key)
        chosen = next((each for each in offers.substitutes() if each.lecturer.id == lecturer_id), None)
        if chosen is None:
            raise RefusedError(say("That lecturer is no longer free for this seat. Choose again."))
        leaving = offers.leaving
        _fix_panel(exam, place, leaving, chosen.lecturer)
        _amend(user, place, lambda each: _reseat(each, leaving, chosen))
        audit(user, "absence.replace", exam, leaving=leaving.label, arriving=chosen.lecturer.label)


def move_exam(user: User, key: DutyKey, day: str, start: int, room: str) -> None:
    """`room` is a code. The old time stays closed to the lecturer, so no search brings the exam back."""
    with transaction():
        exam, place = _published(user, key)
        if (place.day, place.start) == (day, start) != (key.day.isoformat(), key.start):
            return
        chosen = _offers(user, key).other_time(day, start, room)
        if chosen is None:
            raise RefusedError(say("That time or room is no longer free. Choose again."))

        def move(each: Placement) -> None:
            each.day, each.start, each.end, each.room = day, start, chosen.at.end, chosen.room

        for pin in _pins_of(exam):
            pin.day, pin.start, pin.room = day, start, chosen.room if pin.room else None
        _amend(user, place, move)
        audit(user, "absence.move", exam, day=day, time=clock(start))


def _published(user: User, key: DutyKey) -> tuple[Defense, Placement]:
    exam = found(db.session.get(Defense, key.activity_id))
    require(may_rearrange(user, exam))
    if place := next((each for each in published_exams(exam.plan) if each.activity is exam), None):
        return exam, place
    raise RefusedError(SETTLED)


def _offers(user: User, key: DutyKey) -> Offers:
    absence = attendance_for(user, key)
    if absence is None:
        raise RefusedError(SETTLED)
    if not absence.is_away:
        raise RefusedError(say("{name} is coming after all.", name=absence.lecturer.label))
    return Offers(absence)


def _amend(user: User, place: Placement, change: Callable[[Placement], None]) -> None:
    """An open draft gets the same change, or publishing it would take this one back."""
    published, plan = place.version, place.version.plan
    assert isinstance(plan, Round)
    successor, draft = successor_of(published), version_of(plan, "draft")
    for version in filter(None, (successor, draft)):
        for each in version.placements:
            if each.activity is place.activity:
                change(each)
        _recount(version, plan)
    if draft:
        note_change(
            user, draft, say("settle an absence at the exam of {student}.", student=place.activity.label)
        )
    tell_affected(plan, published, successor)
    put_in_force(successor, published)
    enclose_days(plan)


def _recount(version: Version, plan: Round) -> None:
    held = {each.activity.code for each in held_exams(plan)}
    verdict = setting_of(plan).judge([each for each in engine_placements(version) if each.id not in held])
    version.cost = verdict.cost - sum(each.cost for each in verdict.violations if each.rule == "moves")
    version.compromises = [each for each in compromises_of(verdict) if each["rule"] != "moves"]
    version.optimal, version.bound, version.ending = False, None, "edited"


def _reseat(place: Placement, leaving: Lecturer, arriving: Substitute) -> None:
    """A draft may have another panel. If that lacks the one who is now fixed, publishing refuses it."""
    seated = place.lecturers_as("supervisor", "examiner")
    if leaving not in seated or arriving.lecturer in seated:
        return
    chair = place.chair
    if chair is leaving:
        chair = arriving.chair if arriving.chair in seated and arriving.chair is not leaving else None
        chair = chair or arriving.lecturer
    new = Seat(lecturer=arriving.lecturer, role="examiner")
    place.seats = [seat for seat in place.seats if seat.lecturer is not leaving] + [new]
    for seat in place.seats:
        seat.chairs = seat.lecturer is chair


def _fix_panel(exam: Defense, place: Placement, leaving: Lecturer, arriving: Lecturer) -> None:
    """What a later search must keep: the one is excluded from this exam, and the other fixed."""
    sitting = place.lecturers_as("examiner")
    others = (each for each in exam.lecturers_as("examiner") if each not in (leaving, arriving))
    fixed = [arriving, *sorted(others, key=lambda each: each not in sitting)][: exam.seats]
    name_lecturers(exam, {"examiner": fixed, "excluded": [*exam.lecturers_as("excluded"), leaving]})
    exam.examiners_by_hand = True
    for pin in _pins_of(exam):
        if leaving.code in pin.examiners:
            panel = (arriving.code if who == leaving.code else who for who in pin.examiners)
            pin.examiners = list(dict.fromkeys(panel))


def _pins_of(exam: Activity) -> list[Pin]:
    return list(db.session.scalars(select(Pin).where(Pin.activity_id == exam.id)))
