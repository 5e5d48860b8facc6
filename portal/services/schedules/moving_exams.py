"""Makes way for a timetable by moving the exams that it clashes with, and publishes both at once."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from portal.engine.check import check
from portal.engine.diary import Diary, when
from portal.engine.index import Index
from portal.engine.message import Message, as_message, say, series
from portal.engine.problem import Availability, Party, Placement, Problem
from portal.engine.schedule import Schedule, Unplaced
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import Job
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.access import may_generate, may_manage, require
from portal.services.diary.blocked_times import blocked_times
from portal.services.diary.bookings import bookings_around, bookings_of
from portal.services.diary.clashes import clashing_plans, double_bookings
from portal.services.errors import RefusedError
from portal.services.jobs.questions import ask, questions_of
from portal.services.jobs.schedule_json import placements_from_json, schedule_from_json, schedule_to_json
from portal.services.jobs.search import Search
from portal.services.schedules.members import follows_faculty
from portal.services.schedules.problems import own_problem, with_only
from portal.services.schedules.publishing import DRAFT_REPLACED, publish
from portal.services.schedules.stand_ins import Setting
from portal.services.schedules.versions import movable_in, save_draft, version_of
from portal.services.transaction import transaction

TASK = "move_exams"
_HELD: tuple[Party, ...] = ("lecturer", "group", "room")


def ask_to_move_exams(user: User, plan: Plan, programme: Programme | None) -> Job | None:
    require(may_generate(user, plan, programme))
    with transaction():
        draft = _draft(plan, programme)
        for exams in clashing_plans(draft, "exams"):
            _require_movable(user, exams)
        return ask(user, plan, TASK, str(draft.id), programme=draft.programme_id)


def moves_for(draft: Version) -> Job | None:
    return questions_of(draft.plan, TASK).get(str(draft.id))


def move_exams(job: Job, search: Search) -> dict[str, Any]:
    """Each round changes as little as it can, and keeps clear of where the earlier ones have gone."""
    draft = db.session.get(Version, int(job.topic))
    if draft is None:
        raise RefusedError(DRAFT_REPLACED)
    asked = [
        ({"id": each.id, "name": each.name, "version": _published_id(each)}, _around(draft, each))
        for each in clashing_plans(draft, "exams")
    ]
    rounds: list[dict[str, Any]] = []
    taken: tuple[Availability, ...] = ()
    for about, problem in asked:
        schedule = search.solve(replace(problem, availability=problem.availability + taken))
        taken += tuple(_held_by(problem, schedule))
        index = Index(problem)
        moves = [each.to_json() for each in _moves(index, schedule)]
        stuck = [
            say("{who}: {why}", who=index.activities[each.id].name or each.id, why=each.reason).to_json()
            for each in schedule.unplaced
        ]
        rounds.append(about | {"schedule": schedule_to_json(schedule), "moves": moves, "stuck": stuck})
    return {"rounds": rounds, "possible": not any(each["stuck"] for each in rounds)}


def publish_with_exams_moved(user: User, plan: Plan, version_id: int, programme: Programme | None) -> None:
    """All or nothing, so that nobody is double-booked even for a moment."""
    require(may_generate(user, plan, programme))
    with transaction():
        if _published_id(plan) == version_id:
            return
        job = moves_for(_draft(plan, programme))
        again = RefusedError(say("The exams have changed since. Look for new times for them again."))
        if not (job and job.answer and job.answer["possible"]):
            raise again
        timetable = publish(user, plan, version_id, programme, moving_exams=True)
        moved = []
        for each in job.answer["rounds"]:
            exams = db.session.get_one(Plan, each["id"])
            _require_movable(user, exams)
            verdict = check(_as_published(exams), placements_from_json(each["schedule"]["placements"]))
            if verdict.faults or verdict.missing or _published_id(exams) != each["version"]:
                raise again
            schedule = schedule_from_json(each["schedule"], verdict)
            moved.append(save_draft(exams, replace(schedule, unplaced=_still_left_out(exams))))
        db.session.flush()
        for draft in moved:
            publish(user, draft.plan, draft.id)
        if clashes := list(double_bookings(timetable)):
            raise RefusedError(again.message, clashes)


def _draft(plan: Plan, programme: Programme | None) -> Version:
    if plan.kind == "timetable" and (draft := version_of(plan, "draft", programme)):
        return draft
    raise RefusedError(DRAFT_REPLACED)


def _published_id(plan: Plan) -> int | None:
    published = version_of(plan, "published")
    return published.id if published else None


def _still_left_out(exams: Plan) -> tuple[Unplaced, ...]:
    """In a round that takes registrations they have been carried to the next."""
    published = version_of(exams, "published")
    left_out = published.left_out if published and not follows_faculty(exams) else []
    return tuple(Unplaced(each.activity.code, Message.from_json(each.reason)) for each in left_out)


def _require_movable(user: User, exams: Plan) -> None:
    if not may_manage(user, exams):
        raise RefusedError(say("Only the office can move the exams of “{plan}”.", plan=exams.name))
    if version_of(exams, "draft"):
        raise RefusedError(say("“{plan}” has a draft. Publish or discard that first.", plan=exams.name))


def _as_published(exams: Plan) -> Problem:
    """Whoever still waits for a place is no part of this question."""
    problem = own_problem(exams)
    previous = movable_in(Setting(problem), version_of(exams, "published"))
    return replace(with_only(problem, {each.id for each in previous}), previous=previous)


def _around(draft: Version, exams: Plan) -> Problem:
    """As if the draft were published."""
    staying = [
        each
        for each in bookings_around(exams)
        if each.plan != draft.plan or draft.programme_id not in (None, each.placement.activity.programme_id)
    ]
    problem = _as_published(exams)
    blocks = blocked_times(exams, staying + bookings_of(draft))
    return replace(problem, availability=problem.availability + blocks)


def _held_by(problem: Problem, schedule: Schedule) -> Iterator[Availability]:
    for duty in Diary(Index(problem), schedule.placements).duties:
        at = duty.placement
        for party in _HELD:
            yield from (
                Availability(party, who, None, (at.day,), at.start, at.end) for who in duty.holders(party)
            )


def _moves(index: Index, schedule: Schedule) -> Iterator[Message]:
    before = {each.id: each for each in index.problem.previous}
    for new in schedule.placements:
        old = before[new.id]
        new_panel = {*new.examiners} != {*old.examiners}
        if new_panel or replace(new, examiners=()) != replace(old, examiners=()):
            yield say(
                "{who}: from {old} to {new}.",
                who=index.activities[new.id].name or new.id,
                old=_where(index, old, new_panel),
                new=_where(index, new, new_panel),
            )


def _where(index: Index, at: Placement, with_panel: bool) -> Message:
    panel = [index.label("lecturer", who) for who in at.examiners if with_panel]
    return as_message(series([when(at.day, at.start), *filter(None, [at.room, *panel])]))
