"""Jobs: the rows of background searches, from asking to answer, whichever process runs them."""

from dataclasses import asdict
from datetime import timedelta
from typing import Any, Literal

from sqlalchemy import delete, select

from portal.engine.schedule import Progress, Schedule
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.jobs import ACTIVE, GENERATE, Job
from portal.models.plans import Plan, PlanPart
from portal.models.versions import Version
from portal.services.common.access import may_follow_job
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.plans.editing import refuse_archived
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import list_activities
from portal.services.plans.placements import engine_to_placements, placements_from_json

SILENCE_LIMIT = timedelta(seconds=45)


def is_silent(job: Job) -> bool:
    """Whether an active job has shown no sign of life for longer than `SILENCE_LIMIT`."""
    return job.active and utc_now() - job.heartbeat > SILENCE_LIMIT


def take_turn(job_id: int, most_at_once: int) -> Literal["go", "wait", "ended"]:
    """Starts the job if its turn has come: in order of asking, but Generate goes before questions.

    Waiting counts as a sign of life.
    """
    with transaction():
        job = db.session.get(Job, job_id)
        if job and job.active and job.stop_requested:
            job.state = "done"
        if not job or not job.active:
            return "ended"
        job.heartbeat = utc_now()
        living = select(Job).where(
            Job.state.in_(("queued", "running")), Job.heartbeat >= job.heartbeat - SILENCE_LIMIT
        )
        line = sorted(
            db.session.scalars(living),
            key=lambda each: (each.state == "queued", each.task != GENERATE, each.id),
        )
        if line.index(job) >= most_at_once:
            return "wait"
        job.state = "running"
        return "go"


def record_heartbeat(job_id: int, progress: Progress | None) -> bool:
    """Records that the job lives, and any news. Returns whether it should go on."""
    with transaction():
        job = db.session.get(Job, job_id)
        if not job or not job.active:
            return False
        job.state, job.heartbeat = "running", utc_now()
        if progress:
            job.phase, job.seconds, job.cost = progress.phase, progress.seconds, progress.cost
            job.placed, job.total = progress.placed, progress.total
            if progress.placements and job.task == GENERATE:
                job.best = [asdict(placement) for placement in progress.placements]
        return not job.stop_requested


def answer_job(job_id: int, answer: dict[str, Any] | None) -> None:
    with transaction():
        job = db.session.get(Job, job_id)
        if job and job.active:
            job.state, job.best, job.answer = "done", [], answer


def queue_follower(job: Job, task: str) -> None:
    """Queues a question on the job's topic, in place of the last one, in the transaction that ends `job`."""
    db.session.execute(delete(Job).filter_by(plan_id=job.plan_id, task=task, topic=job.topic))
    arguments = {"programme": job.arguments.get("programme")}
    follower = Job(plan=job.plan, user=job.user, task=task, topic=job.topic, arguments=arguments)
    db.session.add(follower)
    db.session.flush()
    job.answer = {"follower": follower.id}


def find_follower(job_id: int) -> int | None:
    """Finds the id of the job that follows this one. Whoever ran this one starts it next."""
    job = db.session.get(Job, job_id)
    return job.answer.get("follower") if job and job.answer else None


def fail_job(job_id: int, failure: Message) -> None:
    with transaction():
        job = db.session.get(Job, job_id)
        if job and job.active:
            job.state, job.best, job.failure = "failed", [], failure.to_json()


def queue_job(user: User, plan: Plan, task: str, topic: str = "", **arguments: Any) -> Job | None:
    """Queues a job and returns it for the caller to launch, or None if one is under way.

    `task` is a name in `jobs/tasks.py`. The job replaces the last one of the same task and `topic`. The
    caller checks access.
    """
    with transaction():
        refuse_archived(plan)
        abandon_silent_jobs()
        if (earlier := read_jobs(plan, task).get(topic)) and earlier.active:
            return None
        forget_job(plan, task, topic)
        job = Job(plan=plan, user=user, task=task, topic=topic, arguments=arguments)
        db.session.add(job)
    return job


def read_jobs(plan: Plan, task: str) -> dict[str, Job]:
    """Reads the plan's jobs of one task by topic, the newest first."""
    query = select(Job).where(Job.plan_id == plan.id, Job.task == task).order_by(Job.id.desc())
    return {job.topic: job for job in db.session.scalars(query)}


def forget_job(plan: Plan, task: str, topic: str = "") -> None:
    """Deletes the plan's job of this task and topic. A running search ends at its next heartbeat."""
    db.session.execute(delete(Job).where(Job.plan_id == plan.id, Job.task == task, Job.topic == topic))


def load_job(user: User, job_id: int) -> Job:
    job = found(db.session.get(Job, job_id))
    require(may_follow_job(user, job))
    return job


def stop_job(user: User, job: Job) -> None:
    require(may_follow_job(user, job))
    with transaction():
        abandon_silent_jobs()
        job.stop_requested = job.active or job.stop_requested


def build_unsaved_draft(job: Job) -> Version | None:
    """Builds a version from a running search's best schedule, for its page. It is never stored."""
    if not job.active or not job.best:
        return None
    activities = {each.code: each for each in list_activities(job.plan)}
    placements = list(engine_to_placements(placements_from_json(job.best), activities))
    return Version(plan=job.plan, placements=placements)


def _recover_schedule(job: Job) -> Schedule | None:
    """Returns the job's best schedule if it holds by today's data: a candidate may have withdrawn."""
    if not job.best:
        return None
    surrounded = read_surrounded_problem(job.part, avoid_exams=job.avoids_exams)
    placements = surrounded.own_placements(placements_from_json(job.best))
    schedule = surrounded.as_schedule(placements, say("Generating was interrupted before it found a place."))
    return schedule if placements and not schedule.verdict.faults else None


def abandon_job(job_id: int) -> None:
    """Fails an interrupted job, unless it has ended. A Generate keeps its best schedule as the draft."""
    with transaction():
        job = db.session.get(Job, job_id)
        if not job or not job.active:
            return
        if job.state == "queued" and db.engine.dialect.name == "postgresql" and is_silent(job):
            fail_job(job_id, say("No search began. Ask the administrator to start “sidang worker”."))
        elif job.task != GENERATE:
            fail_job(job_id, say("The search was interrupted before it had an answer. Try again."))
        elif best := _recover_schedule(job):
            save_draft(job.part, best)
            fail_job(
                job_id, say("Generating was interrupted. The best schedule so far is kept as the draft.")
            )
        else:
            fail_job(job_id, say("Generating was interrupted before it had a schedule. Try again."))


def abandon_silent_jobs() -> None:
    """Ends every job that has fallen silent, so that none hangs even after a power cut.

    Servers and workers do this every few seconds, and so does whoever starts or stops a job.
    """
    for job in filter(is_silent, db.session.scalars(select(Job).where(Job.state.in_(ACTIVE))).all()):
        abandon_job(job.id)


def claim_job(job_id: int) -> bool:
    """Marks a queued job as running. Returns True for only one of the workers that try."""
    with transaction():
        job = db.session.get(Job, job_id)
        if not job or not _keep_waiting(job):
            return False
        job.state = "running"
        return True


def tend_jobs() -> list[int]:
    """Ends the jobs that have fallen silent, and returns the ids of those waiting. Idle, it takes no lock."""
    active = select(Job).where(Job.state.in_(("queued", "running"))).order_by(Job.id)
    if not any(job.state == "queued" or is_silent(job) for job in db.session.scalars(active).all()):
        return []
    with transaction():
        jobs = db.session.scalars(active).all()
        waiting = [job.id for job in jobs if _keep_waiting(job)]
        abandon_silent_jobs()
    return waiting


def _keep_waiting(job: Job) -> bool:
    """Renews a queued job's heartbeat, so it is not silent while a worker lives. Returns whether it waits."""
    if job.state != "queued":
        return False
    job.heartbeat = utc_now()
    if job.stop_requested:
        job.state = "done"
    return job.active


def refuse_unready_part(part: PlanPart) -> None:
    if not any(part.programme in (None, each.programme) for each in list_activities(part.plan)):
        raise RefusedError(kind_of(part.plan).nothing_to_schedule)
    if hindrances := kind_of(part.plan).list_hindrances(part):
        raise RefusedError(say("No draft can be made yet."), hindrances)
