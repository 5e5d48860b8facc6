"""Generate: the job whose result becomes a draft."""

from dataclasses import asdict, replace

from portal.engine.problem import Placement
from portal.models.accounts import User
from portal.models.database import db
from portal.models.jobs import FIXES, Job
from portal.models.plans import PlanPart
from portal.services.common.access import may_generate
from portal.services.common.audit import audit
from portal.services.common.errors import require
from portal.services.common.transaction import transaction
from portal.services.drafts.history import unless_edited
from portal.services.drafts.jobs import abandon_silent_jobs, queue_follower, refuse_unready_part
from portal.services.drafts.problems import list_movable, list_published_instead, read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.drafts.search import Search, prefer_drafted, repair_imported
from portal.services.plans.editing import refuse_archived
from portal.services.plans.kinds import kind_of
from portal.services.plans.placements import placements_from_json
from portal.services.plans.standing import find_latest_job
from portal.services.plans.versions import find_latest_version, find_published


def request_draft(
    user: User,
    part: PlanPart,
    *,
    avoid_exams: bool = True,
    repair: bool = False,
    start: tuple[Placement, ...] = (),
    seen: str | None = None,
) -> Job | None:
    """Adds a job to generate or repair, for the caller to launch. Returns None if one is under way.

    A timetable keeps clear of published exams, unless told not to. A `repair` changes the draft, or else what
    is published, as little as it can, and places at least as many as a valid `start`.
    """
    require(may_generate(user, part))
    with unless_edited(part, seen):
        refuse_archived(part.plan)
        abandon_silent_jobs()
        if (latest := find_latest_job(part)) and latest.active:
            return None
        kind_of(part.plan).gather_activities(user, part.plan)
        kind_of(part.plan).refresh_activities(part.plan)
        refuse_unready_part(part)
        job = Job(plan=part.plan, user=user, topic=part.topic)
        job.arguments = {"programme": part.programme_id, "exams": avoid_exams, "repair": repair}
        job.arguments["start"] = [asdict(each) for each in start]
        db.session.add(job)
        if repair and find_latest_version(part):
            audit(user, "plan.repair", part.plan)
        else:
            audit(user, "plan.generate", part.plan)
    return job


def request_stop(user: User, part: PlanPart) -> None:
    require(may_generate(user, part))
    with transaction():
        abandon_silent_jobs()
        if (job := find_latest_job(part)) and job.active:
            job.stop_requested = True


def generate_draft(job: Job, search: Search) -> None:
    """Runs the job: solves the part's problem, saves the draft, and asks for fixes if any are left out."""
    surrounded = read_surrounded_problem(job.part, avoid_exams=job.avoids_exams)
    earlier = find_latest_version(job.part) if job.arguments.get("repair") else None
    drafted = list_movable(surrounded, earlier)
    published = list_published_instead(surrounded, drafted, find_published(job.plan)) if earlier else ()
    keeping = drafted + published
    if not keeping and "moves" in surrounded.problem.rules:  # a wish to stay near what is published
        previous = list_movable(surrounded, find_published(job.plan))
        surrounded = replace(surrounded, problem=replace(surrounded.problem, previous=previous))
    start = placements_from_json(job.arguments.get("start", ()))
    if earlier and not start and any(each.imported for each in earlier.placements):
        schedule = repair_imported(search, surrounded, keeping)
    else:
        schedule = search.solve_in(surrounded, start, keeping)
        schedule = prefer_drafted(search, surrounded, schedule, drafted, published)
    with transaction():
        if not job.active:
            return
        # Stopped before it had anything: an earlier draft is worth more than an empty one.
        if schedule.placements or schedule.ending != "stopped":
            draft = save_draft(job.part, schedule)
            if keeping:
                draft.ending, draft.moves = "repaired", schedule.verdict.units("moves")
                draft.fewest_moves = schedule.fewest_moves
            if draft.left_out and schedule.ending != "stopped":
                queue_follower(job, FIXES)
        job.state, job.best, job.seconds = "done", [], schedule.seconds
