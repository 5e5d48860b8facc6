"""Questions about a plan: background searches that store an answer and change no schedule."""

from typing import Any

from sqlalchemy import delete, select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.jobs import Job
from portal.models.plans import Plan
from portal.services.access import found, may_follow_job, require
from portal.services.jobs.abandoning import abandon_silent
from portal.services.schedules.locks import refuse_archived
from portal.services.transaction import transaction


def ask(user: User, plan: Plan, task: str, topic: str = "", **arguments: Any) -> Job | None:
    """The new job, for the caller to launch; or none if one is under way. The caller checks access.

    `task` is a name in `jobs/tasks.py`. The job replaces the last one of the same task and `topic`.
    """
    with transaction():
        refuse_archived(plan)
        if (earlier := questions_of(plan, task).get(topic)) and earlier.active:
            return None
        forget(plan, task, topic)
        job = Job(plan=plan, user=user, task=task, topic=topic, arguments=arguments)
        db.session.add(job)
    return job


def questions_of(plan: Plan, task: str) -> dict[str, Job]:
    """By topic, the newest first."""
    query = select(Job).where(Job.plan_id == plan.id, Job.task == task).order_by(Job.id.desc())
    jobs = {job.topic: job for job in db.session.scalars(query)}
    abandon_silent(jobs.values())
    return jobs


def forget(plan: Plan, task: str, topic: str = "") -> None:
    """A search that is still running ends at its next heartbeat."""
    db.session.execute(delete(Job).where(Job.plan_id == plan.id, Job.task == task, Job.topic == topic))


def job_for(user: User, job_id: int) -> Job:
    job = found(db.session.get(Job, job_id))
    require(may_follow_job(user, job))
    abandon_silent([job])
    return job


def stop_job(user: User, job: Job) -> None:
    require(may_follow_job(user, job))
    with transaction():
        job.stop_requested = job.active or job.stop_requested
