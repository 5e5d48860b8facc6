"""Makes way for a timetable by moving the exams that it clashes with."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from portal.engine.check import check
from portal.engine.diary import Diary, when
from portal.engine.index import Index
from portal.engine.problem import Availability, Party, Placement, Problem
from portal.engine.schedule import Schedule, Unplaced
from portal.messages import Message, as_message, say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.jobs import Job
from portal.models.plans import Plan, PlanPart
from portal.models.versions import Version
from portal.services.bookings.blocked_times import block_bookings
from portal.services.bookings.clashes import list_clashing_plans
from portal.services.bookings.in_force import find_start
from portal.services.bookings.published import list_bookings, list_bookings_around
from portal.services.common.access import may_generate, may_manage
from portal.services.common.errors import RefusedError, require
from portal.services.common.transaction import transaction
from portal.services.drafts.history import DRAFT_REPLACED
from portal.services.drafts.jobs import queue_job, read_jobs
from portal.services.drafts.problems import list_movable, read_own_problem, with_activities
from portal.services.drafts.saving import save_draft
from portal.services.drafts.search import Search
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import follows_faculty
from portal.services.plans.placements import placements_from_json, schedule_from_json, schedule_to_json
from portal.services.plans.stand_ins import SurroundedProblem
from portal.services.plans.versions import find_draft, find_published

MOVE_EXAMS_TASK = "move_exams"
EXAMS_CHANGED = say("The exams have changed since. Look for new times for them again.")
_BOOKED: tuple[Party, ...] = ("lecturer", "group", "room")


def ask_to_move_exams(user: User, part: PlanPart) -> Job | None:
    require(may_generate(user, part))
    with transaction():
        if not (kind_of(part.plan).repeats_weekly and (draft := find_draft(part))):
            raise RefusedError(DRAFT_REPLACED)
        for exams in list_clashing_plans(draft, "exams"):
            _require_movable(user, exams)
        return queue_job(user, part.plan, MOVE_EXAMS_TASK, str(draft.id), programme=draft.programme_id)


def find_moves_job(draft: Version) -> Job | None:
    return read_jobs(draft.plan, MOVE_EXAMS_TASK).get(str(draft.id))


def find_exam_moves(job: Job, search: Search) -> dict[str, Any]:
    """Runs the job that finds new times for the exams in a draft's way. It moves nothing yet.

    Each round changes as little as it can, and keeps clear of where the earlier ones have gone.
    """
    draft = db.session.get(Version, int(job.topic))
    if draft is None:
        raise RefusedError(DRAFT_REPLACED)
    asked = [
        (
            {"id": each.id, "name": each.name, "version": _find_published_id(each)},
            _read_problem_around(draft, each),
        )
        for each in list_clashing_plans(draft, "exams")
    ]
    rounds: list[dict[str, Any]] = []
    taken: tuple[Availability, ...] = ()
    for about, problem in asked:
        schedule = search.solve(replace(problem, availability=problem.availability + taken))
        taken += tuple(_list_booked_times(problem, schedule))
        index = Index(problem)
        moves = [each.to_json() for each in _describe_moves(index, schedule)]
        stuck = [
            say("{who}: {why}", who=index.activities[each.id].name or each.id, why=each.reason).to_json()
            for each in schedule.unplaced
        ]
        rounds.append(about | {"schedule": schedule_to_json(schedule), "moves": moves, "stuck": stuck})
    return {"rounds": rounds, "possible": not any(each["stuck"] for each in rounds)}


def require_exam_moves(timetable: Version) -> list[dict[str, Any]]:
    """Gives the moves that were found for this draft, round by round. It refuses unless every exam fits."""
    job = find_moves_job(timetable)
    if not (job and job.answer and job.answer["possible"]):
        raise RefusedError(EXAMS_CHANGED)
    return list(job.answer["rounds"])


def save_exam_moves(user: User, rounds: list[dict[str, Any]]) -> list[Version]:
    """Saves each round's new times as its draft, if they still hold. The caller publishes the drafts."""
    drafts = []
    for each in rounds:
        exams = db.session.get_one(Plan, each["id"])
        _require_movable(user, exams)
        verdict = check(_read_published_problem(exams), placements_from_json(each["schedule"]["placements"]))
        if verdict.faults or verdict.missing or _find_published_id(exams) != each["version"]:
            raise RefusedError(EXAMS_CHANGED)
        schedule = schedule_from_json(each["schedule"], verdict)
        drafts.append(save_draft(exams.whole, replace(schedule, unplaced=_list_left_out(exams))))
    db.session.flush()
    return drafts


def _find_published_id(plan: Plan) -> int | None:
    published = find_published(plan)
    return published.id if published else None


def _list_left_out(exams: Plan) -> tuple[Unplaced, ...]:
    """Lists the exams still left out. A round that takes registrations has carried them to the next."""
    published = find_published(exams)
    left_out = published.left_out if published and not follows_faculty(exams) else []
    return tuple(Unplaced(each.activity.code, Message.from_json(each.reason)) for each in left_out)


def _require_movable(user: User, exams: Plan) -> None:
    if not may_manage(user, exams):
        raise RefusedError(say("Only the office can move the exams of “{plan}”.", plan=exams.name))
    if find_draft(exams.whole):
        raise RefusedError(say("“{plan}” has a draft. Publish or discard that first.", plan=exams.name))


def _read_published_problem(exams: Plan) -> Problem:
    """Builds a round's problem from its published exams alone, without those that still wait for a place."""
    problem = read_own_problem(exams)
    previous = list_movable(SurroundedProblem(problem), find_published(exams))
    return replace(with_activities(problem, {each.id for each in previous}), previous=previous)


def _read_problem_around(draft: Version, exams: Plan) -> Problem:
    """Builds a round's problem as if the timetable's draft were published."""
    start = find_start(draft) or date.min
    staying = [
        each
        if each.plan != draft.plan or draft.programme_id not in (None, each.placement.activity.programme_id)
        else replace(each, dates=frozenset(day for day in each.dates if day < start))
        for each in list_bookings_around(exams)
    ]
    problem = _read_published_problem(exams)
    blocks = block_bookings(exams, staying + list_bookings(draft))
    return replace(problem, availability=problem.availability + blocks)


def _list_booked_times(problem: Problem, schedule: Schedule) -> Iterator[Availability]:
    for duty in Diary(Index(problem), schedule.placements).duties:
        at = duty.placement
        for party in _BOOKED:
            yield from (
                Availability(party, who, None, (at.day,), at.start, at.end) for who in duty.holders(party)
            )


def _describe_moves(index: Index, schedule: Schedule) -> Iterator[Message]:
    before = {each.id: each for each in index.problem.previous}
    for new in schedule.placements:
        old = before[new.id]
        new_panel = {*new.examiners} != {*old.examiners}
        if new_panel or replace(new, examiners=()) != replace(old, examiners=()):
            yield say(
                "{who}: from {old} to {new}.",
                who=index.activities[new.id].name or new.id,
                old=_describe_place(index, old, new_panel),
                new=_describe_place(index, new, new_panel),
            )


def _describe_place(index: Index, at: Placement, with_panel: bool) -> Message:
    panel = [index.label("lecturer", who) for who in at.examiners if with_panel]
    return as_message(series([when(at.day, at.start), *filter(None, [at.room, *panel])]))
