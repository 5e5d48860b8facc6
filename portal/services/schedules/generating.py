"""Generate: the job whose result becomes a draft."""

from dataclasses import asdict, replace

from portal.engine.message import say
from portal.engine.problem import Placement
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import FIXES, Job
from portal.models.plans import Plan, Round
from portal.services.access import may_generate, require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.jobs.latest import latest_job
from portal.services.jobs.rows import avoids_exams, follow_with, programme_of, topic_of
from portal.services.jobs.schedule_json import placements_from_json
from portal.services.jobs.search import Search
from portal.services.rounds.candidates import refresh_candidates
from portal.services.rounds.carrying import gather_waiting
from portal.services.schedules.half_placed import repair_imported
from portal.services.schedules.locks import refuse_archived
from portal.services.schedules.plan_tables import activities_of
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import latest_version, movable_in, save_draft, version_of
from portal.services.transaction import transaction


def request_job(
    user: User,
    plan: Plan,
    programme: Programme | None = None,
    *,
    exams: bool = True,
    repair: bool = False,
    start: tuple[Placement, ...] = (),
) -> Job | None:
    """The new job, for the caller to launch; or none if one is already under way.

    A timetable keeps clear of published `exams` or not. A `repair` changes the draft, or else what is
    published, as little as it can, and places at least as many as a valid `start`.
    """
    require(may_generate(user, plan, programme))
    with transaction():
        refuse_archived(plan)
        if (latest := latest_job(plan, programme)) and latest.active:
            return None
        if isinstance(plan, Round) and plan.takes_registrations:
            gather_waiting(user)
            refresh_candidates(plan)
        refuse_empty(plan, programme)
        job = Job(plan=plan, user=user, topic=topic_of(programme))
        job.arguments = {"programme": programme and programme.id, "exams": exams, "repair": repair}
        job.arguments["start"] = [asdict(each) for each in start]
        db.session.add(job)
        if repair and latest_version(plan, programme):
            audit(user, "plan.repair", plan)
        else:
            audit(user, "plan.generate", plan)
    return job


def refuse_empty(plan: Plan, programme: Programme | None = None) -> None:
    if any(programme in (None, each.programme) for each in activities_of(plan)):
        return
    if isinstance(plan, Round):
        raise RefusedError(say("There is nothing to schedule yet. Verify a registration first."))
    raise RefusedError(say("There is nothing to schedule yet. Add a class first."))


def request_stop(user: User, plan: Plan, programme: Programme | None = None) -> None:
    require(may_generate(user, plan, programme))
    with transaction():
        if (job := latest_job(plan, programme)) and job.active:
            job.stop_requested = True


def generate(job: Job, search: Search) -> None:
    programme = programme_of(job)
    setting = setting_of(job.plan, programme, exams=avoids_exams(job))
    earlier = latest_version(job.plan, programme) if job.arguments.get("repair") else None
    keeping = movable_in(setting, earlier)
    if not keeping and "moves" in setting.problem.rules:  # a wish to stay near what is published
        previous = movable_in(setting, version_of(job.plan, "published"))
        setting = replace(setting, problem=replace(setting.problem, previous=previous))
    start = placements_from_json(job.arguments.get("start", ()))
    if earlier and not start and any(each.imported for each in earlier.placements):
        schedule = repair_imported(search, setting, keeping)
    else:
        schedule = search.solve_in(setting, start, keeping)
    with transaction():
        if not job.active:
            return
        # Stopped before it had anything: an earlier draft is worth more than an empty one.
        if schedule.placements or schedule.ending != "stopped":
            draft = save_draft(job.plan, schedule, programme)
            if keeping:
                draft.ending, draft.moves = "repaired", schedule.verdict.units("moves")
                draft.fewest_moves = schedule.fewest_moves
            if draft.left_out and schedule.ending != "stopped":
                follow_with(job, FIXES)
        job.state, job.best, job.seconds = "done", [], schedule.seconds
