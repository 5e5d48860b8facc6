"""Writes versions: saves a schedule as the draft, recounts it, and makes it the published one."""

from sqlalchemy import select

from portal.engine.check import check
from portal.engine.choices import Choices
from portal.engine.explain.reasons import explain
from portal.engine.schedule import Schedule
from portal.messages import Message, say
from portal.models.activities import Activity
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan, PlanPart
from portal.models.versions import LeftOut, Placement, Seat, Version
from portal.services.common.errors import found
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_own_problem, read_surrounded_problem
from portal.services.plans import versions
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import find_activities, list_activities
from portal.services.plans.pinning import Decisions, fit_decisions, read_decisions, settle_decisions
from portal.services.plans.placements import (
    copy_placement,
    engine_to_placements,
    read_placements,
    version_to_engine,
)

_AWAITED = say("Its programme has not published a time for it yet.")


def save_draft(part: PlanPart, schedule: Schedule, decisions: Decisions | None = None) -> Version:
    """Stores a schedule as the part's draft, in place of the earlier one. The caller checks access.

    Exams that were cancelled during the search are dropped, and those already held stay as they were. Unless
    other `decisions` are given, it inherits those of the earlier draft, or else of the published version.
    """
    with transaction():
        plan, kind = part.plan, kind_of(part.plan)
        chairs, inherited = _read_published_chairs(plan), read_decisions(part)
        if earlier := versions.find_draft(part):
            chairs |= {each.activity.code: each.chair for each in earlier.placements}
            db.session.delete(earlier)
            db.session.flush()
        held = {each.activity: copy_placement(each) for each in kind.list_held(plan)}
        activities = {each.code: each for each in list_activities(plan) if each not in held}
        placements = [*held.values(), *engine_to_placements(schedule.placements, activities)]
        left_out = [
            LeftOut(activity=activities[each.id], reason=each.reason.to_json())
            for each in schedule.unplaced
            if each.id in activities
        ]
        kind.appoint_chairs(plan, placements, chairs)
        places = ((activities[at.id].id, at) for at in schedule.placements if at.id in activities)
        draft = Version(
            plan=plan,
            programme=part.programme,
            state="draft",
            optimal=schedule.status == "optimal",
            ending=schedule.ending,
            placed=len(placements),
            total=len(placements) + kind.count_missing(schedule.verdict, left_out),
            cost=schedule.cost,
            bound=schedule.bound,
            compromises=versions.list_compromises(schedule.verdict),
            decisions=fit_decisions(inherited if decisions is None else decisions, places),
            placements=placements,
            left_out=left_out,
        )
        db.session.add(draft)
    return draft


def _read_published_chairs(plan: Plan) -> dict[str, Lecturer | None]:
    """Reads who chairs each published placement, by its activity's code."""
    seats = select(Activity.code, Lecturer).select_from(Seat).join(Seat.lecturer).join(Seat.placement)
    query = seats.join(Placement.activity).join(Placement.version).where(Seat.chairs)
    return dict(
        db.session.execute(query.where(Version.plan_id == plan.id, Version.state == "published")).all()
    )


def recount_draft(draft: Version, settled: set[str]) -> None:
    """Works out an edited draft's counts, cost and left-out activities anew.

    `settled` are the codes of exams already held, which the rules no longer count.
    """
    surrounded = read_surrounded_problem(draft.part, decisions=draft.decisions)
    everything = read_placements(draft).values()
    placements = [each for each in everything if each.id not in settled]
    verdict, reasons = surrounded.judge(placements), {}
    if verdict.missing:
        rulebook = surrounded.rulebook
        # No search has ended here, so the reasons must not speak of one.
        unplaced = explain(rulebook, Choices(rulebook.forms), surrounded.whole(placements), proved=True)
        reasons = {each.id: each.reason.to_json() for each in unplaced}
    earlier = {each.activity: each for each in draft.left_out}
    missing = find_activities(draft.plan, reasons).values()
    draft.left_out = [earlier.get(each) or LeftOut(activity=each, reason={}) for each in missing]
    for each in draft.left_out:
        each.reason = reasons[each.activity.code]
    draft.placed = len(everything)
    draft.total = max(draft.placed, verdict.total + len(settled))
    versions.reprice_version(draft, verdict, "edited")


def mark_published(version: Version, earlier: Version | None) -> None:
    """Numbers and publishes a version, superseding `earlier`. It checks nothing and tells nobody."""
    settle_decisions(version)
    if earlier:
        earlier.state = "superseded"
        db.session.flush()
    number = (earlier.number or 0) + 1 if earlier else 1
    version.state, version.number, version.published_at = "published", number, utc_now()
    version.programme = None  # only a draft is a programme's; what is published is the whole plan's
    db.session.add(version)
    db.session.flush()


def is_awaited(left_out: LeftOut) -> bool:
    """Whether the class is left out only because its programme has yet to publish."""
    return left_out.activity.programme is not None and Message.from_json(left_out.reason) == _AWAITED


def complete_part_draft(draft: Version, published: Version | None) -> None:
    """Makes a programme's draft whole with what the others have published by now, and with nothing else."""
    plan, programme = draft.plan, found(draft.programme)
    theirs = versions.list_others_published(draft.part)
    with db.session.no_autoflush:
        draft.placements += [copy_placement(each) for each in theirs]
        keys, announced = {str(each.activity_id) for each in theirs}, published.decisions if published else {}
        own = {str(each.id) for each in list_activities(plan) if each.programme_id == programme.id}
        draft.decisions = {key: each for key, each in draft.decisions.items() if key in own} | {
            key: each for key, each in announced.items() if key in keys
        }
        verdict = check(read_own_problem(plan, draft.decisions), version_to_engine(draft))
        reasons = {each.activity: each.reason for each in published.left_out} if published else {}
        draft.left_out += [
            LeftOut(activity=each, reason=reasons.get(each, _AWAITED.to_json()))
            for each in list_activities(plan)
            if each.code in verdict.missing and each.programme_id != programme.id
        ]
        draft.placed, draft.total = len(draft.placements), max(len(draft.placements), verdict.total)
        versions.reprice_version(draft, verdict, "joined")
