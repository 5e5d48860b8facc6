"""One programme's part of a faculty-wide semester. Each has a draft of its own."""

from sqlalchemy import false, func, select, true

from portal.engine.check import check
from portal.engine.message import Message, say
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import GENERATE, Job
from portal.models.plans import Plan, Semester
from portal.models.versions import LeftOut, Version
from portal.services.access import found, managed_programmes, may_generate, require
from portal.services.faculty import today
from portal.services.schedules.plan_tables import activities_of
from portal.services.schedules.problems import own_problem
from portal.services.schedules.surroundings import others_published
from portal.services.schedules.versions import (
    copy_of,
    engine_placements,
    reprice,
)

_AWAITED = say("Its programme has not published a time for it yet.")


def part_for(user: User, plan_id: int, programme_id: int | None) -> tuple[Plan, Programme | None]:
    """With no programme it is the whole plan."""
    plan = found(db.session.get(Plan, plan_id))
    programme = None if programme_id is None else found(db.session.get(Programme, programme_id))
    require(may_generate(user, plan, programme))
    return plan, programme


def parts_of(user: User, plan: Plan | None = None) -> list[tuple[Plan, Programme, int, str]]:
    """The user's programmes in one or all current semesters, with their count of classes and next step."""
    counts = (
        select(Activity.plan_id, Activity.programme_id, func.count().label("classes"))
        .where(Activity.kind == "class", ~Activity.archived)
        .group_by(Activity.plan_id, Activity.programme_id)
        .subquery()
    )
    query = (
        select(Semester, Programme, func.coalesce(counts.c.classes, 0))
        .join_from(Semester, Programme, true())
        .outerjoin(counts, (counts.c.plan_id == Semester.id) & (counts.c.programme_id == Programme.id))
        # A coordinator must find the semester to give it its first classes.
        .where(counts.c.classes.is_not(None) | (false() if plan else Semester.last_day >= today()))
        .where(managed_programmes(user), Semester.programme_id.is_(None), ~Semester.archived)
        .order_by(Semester.id.desc(), Programme.code)
    )
    rows = db.session.execute(query.where(Semester.id == plan.id) if plan else query).all()
    drafts = select(Version.plan_id, Version.programme_id).where(Version.programme_id.is_not(None))
    jobs = select(Job.plan_id, Job.topic).where(Job.task == GENERATE, Job.state.in_(("queued", "running")))
    steps = {(plan_id, str(part)): "review" for plan_id, part in db.session.execute(drafts)}
    steps |= dict.fromkeys(db.session.execute(jobs), "wait")
    return [(each, part, count, steps.get((each.id, str(part.id)), "")) for each, part, count in rows]


def is_awaited(left_out: LeftOut) -> bool:
    """Nothing is known to block it: its programme has yet to publish."""
    return left_out.activity.programme is not None and Message.from_json(left_out.reason) == _AWAITED


def join_the_others(draft: Version, published: Version | None) -> None:
    """Makes a programme's draft whole with what the others have published by now, and with nothing else."""
    plan, programme = draft.plan, found(draft.programme)
    theirs = others_published(plan, programme)
    with db.session.no_autoflush:
        draft.placements += [copy_of(each) for each in theirs]
        verdict = check(own_problem(plan), engine_placements(draft))
        reasons = {each.activity: each.reason for each in published.left_out} if published else {}
        draft.left_out += [
            LeftOut(activity=each, reason=reasons.get(each, _AWAITED.to_json()))
            for each in activities_of(plan)
            if each.code in verdict.missing and each.programme_id != programme.id
        ]
        draft.placed, draft.total = len(draft.placements), max(len(draft.placements), verdict.total)
        reprice(draft, verdict, "joined")
