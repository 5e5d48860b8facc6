"""Each kind of fix, made to the stored data. The caller checks access and holds the transaction."""

from collections.abc import Iterable
from datetime import date
from itertools import count
from typing import assert_never

from sqlalchemy import select

from portal.engine.explain import fix_kinds as kinds
from portal.engine.problem import WEEKDAYS, Slot
from portal.models.activities import Activity, AllowedRoom, Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import ExamSession, Period, Plan, Round, Semester
from portal.services.rounds.proposal import is_during_prayer
from portal.services.schedules.held import enclose_days
from portal.services.schedules.members import name_lecturers, set_lecturer_terms, set_room_terms
from portal.services.why.freeing import free_time


def apply_fix(plan: Plan, fix: kinds.Fix, room: Room | None = None) -> None:
    """`room` is the one that is added, where the fix asks for one."""
    match fix:
        case kinds.AddSlot() | kinds.AddDay():
            _add_time(plan, fix)
        case kinds.FreeTime():
            free_time(plan, lecturer_coded(fix.lecturer), fix)
        case kinds.AddRoom():
            assert room is not None
            plan.unused_rooms = [each for each in plan.unused_rooms if each != room.id]
            set_room_terms(plan, room)
        case kinds.AllowRoom():
            allowed = db.session.scalars(select(Room).where(Room.code == fix.room)).one()
            activity = _activity(plan, fix.activity)
            activity.rooms.append(AllowedRoom(room=allowed))
        case kinds.OpenSeat():
            exam = _activity(plan, fix.activity)
            assert isinstance(exam, Defense)
            name_lecturers(
                exam,
                {"examiner": [each for each in exam.lecturers_as("examiner") if each.code != fix.examiner]},
            )
            exam.examiners_by_hand = True  # or whoever examined the last stage would be seated again
        case kinds.RaiseLimit():
            set_lecturer_terms(plan, lecturer_coded(fix.lecturer), max_per_day=fix.max_per_day)
        case kinds.RelaxRule():
            plan.rules = {**plan.rules, fix.rule: kinds.RELAXED_WEIGHT}
        case _:
            assert_never(fix)
    db.session.flush()


def lecturer_coded(code: str) -> Lecturer:
    return db.session.scalars(select(Lecturer).where(Lecturer.code == code)).one()


def _activity(plan: Plan, code: str) -> Activity:
    return db.session.scalars(
        select(Activity).where(Activity.plan_id == plan.id, Activity.code == code)
    ).one()


def _add_time(plan: Plan, fix: kinds.AddSlot | kinds.AddDay) -> None:
    if isinstance(plan, Semester) and isinstance(fix, kinds.AddDay):
        plan.days = sorted([*plan.days, fix.day], key=WEEKDAYS.index)
    elif isinstance(plan, Semester) and isinstance(fix, kinds.AddSlot):
        taken = {period.code for period in plan.periods}
        code = next(str(number) for number in count(len(taken) + 1) if str(number) not in taken)
        plan.periods.append(Period(code=code, start=fix.start, end=fix.end))
    elif isinstance(plan, Round) and isinstance(fix, kinds.AddDay):
        model = [each for each in plan.sessions if each.day.isoformat() == fix.like]
        _add_sessions(plan, (Slot(fix.day, each.start, each.end) for each in model))
    elif isinstance(plan, Round) and isinstance(fix, kinds.AddSlot):
        _add_sessions(plan, (Slot(day, fix.start, fix.end) for day in fix.days))


def _add_sessions(plan: Round, slots: Iterable[Slot]) -> None:
    """A round that was opened in the portal keeps Friday prayer free by having no session then."""
    for slot in slots:
        day = date.fromisoformat(slot.day)
        if not (plan.takes_registrations and is_during_prayer(day, slot.start, slot.end)):
            plan.sessions.append(ExamSession(day=day, start=slot.start, end=slot.end))
    enclose_days(plan)
