"""The office's own say in a panel: examiners fixed or excluded, and the chair."""

from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import select

from portal import page_paths
from portal.messages import Day, as_message, say, series
from portal.models.accounts import User
from portal.models.activities import AllowedRoom, Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Round
from portal.models.results import Result
from portal.models.versions import Placement, Version
from portal.services.bookings.consequences import note_consequence
from portal.services.common.access import may_manage
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.drafts.saving import mark_published
from portal.services.exams.candidates import refresh_candidates
from portal.services.exams.chairs import list_possible_chairs, read_eligible_chairs
from portal.services.exams.published import read_held_exam_ids
from portal.services.plans.editing import refuse_archived
from portal.services.plans.members import name_lecturers, read_plan_lecturers, read_plan_rooms
from portal.services.plans.pinning import list_fixed_codes
from portal.services.plans.versions import copy_version, find_latest_version, find_published


def get_round_exam(plan: Round, exam_id: int) -> Defense:
    """Gets an exam by id, and refuses one that is cancelled or of another round."""
    exam = found(db.session.get(Defense, exam_id))
    require(exam.plan_id == plan.id and not exam.archived)
    return exam


def is_held(exam: Defense) -> bool:
    return bool(read_held_exam_ids([exam.id]))


def is_closed(exam: Defense) -> bool:
    return db.session.scalar(select(Result.id).where(Result.defense_id == exam.id)) is not None


def list_exam_placements(exam: Defense) -> list[Placement]:
    """Lists an exam's placements in the draft and in the published version, in that order."""
    query = (
        select(Placement).join(Version).where(Placement.activity_id == exam.id, Version.state != "superseded")
    )
    return list(db.session.scalars(query.order_by(Version.state)))


def list_possible_examiners(exam: Defense) -> list[Lecturer]:
    """Lists the lecturers whom the office can name as examiners, those from outside included."""
    assert isinstance(exam.plan, Round)
    everyone = select(Lecturer).where(~Lecturer.archived).order_by(Lecturer.code)
    lecturers = (
        db.session.scalars(everyone) if exam.plan.takes_registrations else read_plan_lecturers(exam.plan)
    )
    return [each for each in lecturers if each not in exam.lecturers_as("supervisor")]


def read_fixed_examiners(exams: Iterable[Defense], version: Version | None) -> dict[Defense, list[Lecturer]]:
    """Reads who is fixed on each exam in this version: the candidate's own, or whoever took their seat."""
    codes = {each: list_fixed_codes(each, version.decisions if version else {}) for each in exams}
    query = select(Lecturer).where(Lecturer.code.in_({who for each in codes.values() for who in each}))
    people = {each.code: each for each in db.session.scalars(query)}
    return {exam: [people[who] for who in fixed if who in people] for exam, fixed in codes.items()}


def list_fixed_examiners(exam: Defense) -> list[Lecturer]:
    """Lists the examiners whom the next search would keep on an exam."""
    return read_fixed_examiners([exam], find_latest_version(exam.plan.whole))[exam]


def set_examiners(user: User, exam: Defense, fixed: Sequence[int] | None, excluded: Sequence[int]) -> None:
    """Sets an exam's fixed and excluded examiners, both given as lecturers' ids.

    With `fixed` None the stage decides again who is kept from the last exam. Unless they are left as they
    are, the fixed ones become the candidate's, in place of any that a version has from its board.
    """
    plan = exam.plan
    require(may_manage(user, plan))
    assert isinstance(plan, Round)
    with transaction():
        refuse_archived(plan)
        if is_held(exam):
            raise RefusedError(say("This exam has been held, so its panel stays as it was."))
        possible = {each.id: each for each in list_possible_examiners(exam)}
        chosen = fixed or []
        if not {*chosen, *excluded} <= possible.keys():
            raise RefusedError(
                say("An examiner must be an active lecturer who does not supervise this thesis.")
            )
        if len(set(chosen)) < len(chosen) or len(chosen) > exam.seats:
            raise RefusedError(
                say("Choose different examiners, {seats} at most.", seats=exam.seats), field="fixed"
            )
        if set(chosen) & set(excluded):
            raise RefusedError(say("An examiner cannot be both fixed and excluded."), field="excluded")
        examiners, barred = ([possible[each] for each in ids] for ids in (chosen, excluded))
        if is_changed := set(examiners) != set(list_fixed_examiners(exam)):
            _note_lost_chair(exam, examiners)
        if fixed is None or is_changed:
            exam.examiners_by_hand, exam.revision = fixed is not None, exam.revision + 1
            name_lecturers(exam, {"examiner": examiners})
        staying = [each for each in exam.lecturers_as("examiner") if each not in barred]
        name_lecturers(exam, {"examiner": staying, "excluded": barred})
        refresh_candidates(plan)
        audit(
            user,
            "round.examiners",
            exam,
            fixed=[each.code for each in examiners],
            excluded=[each.code for each in barred],
        )


def _note_lost_chair(exam: Defense, fixed: Sequence[Lecturer]) -> None:
    """Warns of fixing a whole panel on which nobody may chair, where the faculty has chairs."""
    if not fixed or len(fixed) < exam.seats:
        return
    if (eligible := read_eligible_chairs(exam.plan)) and eligible.isdisjoint(fixed):
        note_consequence(say("Nobody on this panel may then chair."))


def set_rooms(user: User, exam: Defense, room_ids: Collection[int]) -> None:
    """Limits an exam to these rooms. With none, any room that suits will do."""
    require(may_manage(user, exam.plan))
    with transaction():
        refuse_archived(exam.plan)
        kept, rooms = {each.room: each for each in exam.rooms}, list_possible_rooms(exam)
        if not set(room_ids) <= {each.id for each in rooms}:
            raise RefusedError(say("Not a valid choice."), field="rooms")
        if set(room_ids) != {each.id for each in kept}:
            exam.rooms = [kept.get(each) or AllowedRoom(room=each) for each in rooms if each.id in room_ids]
            audit(user, "round.rooms", exam)


def list_possible_rooms(exam: Defense) -> list[Room]:
    return list(dict.fromkeys([*read_plan_rooms(exam.plan), *(each.room for each in exam.rooms)]))


def change_chair(user: User, exam: Defense, lecturer_id: int, *, published: bool) -> None:
    """Gives an exam another chair, in the draft or in the published version.

    A published chair changes at once, by a new version; the draft follows where it has that examiner.
    """
    plan = exam.plan
    require(may_manage(user, plan))
    with transaction():
        refuse_archived(plan)
        if is_closed(exam):
            raise RefusedError(say("This exam is closed, so its chair stays."))
        eligible = read_eligible_chairs(plan)
        places = {
            each.version.state: each
            for each in list_exam_placements(exam)
            if any(seat.lecturer_id == lecturer_id for seat in list_possible_chairs(each, eligible))
        }
        place = places.get("published" if published else "draft")
        if place is None:
            raise RefusedError(say("The chair must be an examiner of this panel who may chair."))
        chair = db.session.get_one(Lecturer, lecturer_id)
        if place.chair is chair:
            return
        if "draft" in places:
            _seat_chair(places["draft"], chair)
        if published:
            _announce_chair(place, chair)
            successor = copy_version(place.version)
            _seat_chair(next(each for each in successor.placements if each.activity is exam), chair)
            mark_published(successor, find_published(plan))
        audit(user, "round.chair", exam, chair=chair.label)


def _seat_chair(place: Placement, chair: Lecturer) -> None:
    for seat in place.seats:
        seat.chairs = seat.lecturer is chair


def _announce_chair(place: Placement, chair: Lecturer) -> None:
    exam = place.activity
    assert isinstance(exam, Defense)
    message = say(
        "{chair} now chairs the exam of {student} on {day}.",
        chair=chair.label,
        student=exam.label,
        day=Day(place.day),
    )
    if place.chair:
        message = as_message(series([message, say("Until now {who} did.", who=place.chair.label)], " "))
    for person in (*(seat.lecturer for seat in place.seats), exam.student):
        if person:
            notify(person, message, page_paths.AGENDA)
