"""The question "what would let more fit?". Each fix is tried on the stored data before it is offered."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from sqlalchemy import select

from portal.engine.explain.fix_kinds import AddRoom, Fix
from portal.engine.explain.fixes import ProvenFix, find_fixes
from portal.engine.problem import Availability, Placement, Problem
from portal.engine.schedule import PinsCannotHoldError
from portal.engine.solve import Options, prepare, solve
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme, Room
from portal.models.jobs import FIXES, Job
from portal.models.plans import Plan
from portal.services.access import may_generate, require
from portal.services.jobs.questions import ask, questions_of
from portal.services.jobs.rows import topic_of
from portal.services.jobs.search import Search
from portal.services.records.holidays import holidays_between
from portal.services.schedules.members import rooms_of
from portal.services.schedules.problems import setting_of
from portal.services.schedules.stand_ins import Setting
from portal.services.transaction import rehearsal
from portal.services.why.applying import apply_fix
from portal.services.why.offers import Offer
from portal.services.why.situation import Situation, situation_asked_about

_SECONDS, _SECONDS_TO_RETRY = 15, 3
_MOST_OFFERED, _MOST_ROOMS = 8, 5


def ask_for_fixes(user: User, plan: Plan, programme: Programme | None) -> Job | None:
    require(may_generate(user, plan, programme))
    return ask(user, plan, FIXES, topic_of(programme), programme=programme and programme.id)


def fixes_job(plan: Plan, programme: Programme | None) -> Job | None:
    return questions_of(plan, FIXES).get(topic_of(programme))


def look_for_fixes(job: Job, search: Search) -> dict[str, Any] | None:
    situation = situation_asked_about(job)
    problem, placements = _with_holidays_ahead(situation), situation.setting.whole(situation.placements)
    search.leave_database()
    prepare()
    found = find_fixes(problem, placements, _SECONDS, search.should_stop)
    tried = (_offer(situation, each, search) for each in found[:_MOST_OFFERED])
    offers = sorted((each for each in tried if each.gain > 0), key=lambda each: -each.gain)
    if search.should_stop() and not offers:
        return None
    return {"fingerprint": situation.fingerprint, "offers": [each.to_json() for each in offers]}


def _with_holidays_ahead(situation: Situation) -> Problem:
    """So that the day which a round might gain is none of them."""
    plan, problem = situation.plan, situation.setting.problem
    if plan.kind != "exams":
        return problem
    holidays = holidays_between(plan.last_day + timedelta(days=1), plan.last_day + timedelta(weeks=4))
    rows = (Availability("everyone", "*", None, (day.isoformat(),), firm=True) for day in holidays)
    return replace(problem, availability=(*problem.availability, *rows))


def _offer(situation: Situation, proven: ProvenFix, search: Search) -> Offer:
    """On a new day people have classes and other exams, of which the problem knew nothing."""
    promised = situation.setting.own_placements(proven.placements)
    setting = _setting_after(situation, proven.fix)
    placements = _solved_again(situation, setting, search) if setting.judge(promised).faults else promised
    offer = Offer(proven.fix, proven.message, proven.gain + len(placements) - len(promised), placements)
    if not isinstance(offer.fix, AddRoom):
        return offer
    will_do = (
        room.id
        for room in _unused_rooms(situation.plan, offer.fix)
        if not _setting_after(situation, offer.fix, room).judge(offer.placements_with(room.code)).faults
    )
    return replace(offer, rooms=tuple(will_do))


def _solved_again(situation: Situation, setting: Setting, search: Search) -> tuple[Placement, ...]:
    options = Options(_SECONDS_TO_RETRY, first=True, start=setting.whole(situation.placements))
    try:
        schedule = solve(setting.problem, options, should_stop=search.should_stop)
    except PinsCannotHoldError:
        return ()
    return setting.own_placements(schedule.placements)


def _unused_rooms(plan: Plan, fix: AddRoom) -> list[Room]:
    used = rooms_of(plan)
    rooms = db.session.scalars(select(Room).where(~Room.archived).order_by(Room.code))
    return [each for each in rooms if each not in used and fix.room.kind in ("", each.kind)][:_MOST_ROOMS]


def _setting_after(situation: Situation, fix: Fix, room: Room | None = None) -> Setting:
    with rehearsal():
        if isinstance(fix, AddRoom) and room is None:
            room = Room(code=fix.room.id, kind=fix.room.kind, capacity=fix.room.capacity)
            db.session.add(room)
            db.session.flush()
        apply_fix(situation.plan, fix, room)
        return setting_of(situation.plan, situation.programme, exams=situation.exams)
