"""A plan's latest Generate, or that of one programme in it."""

from sqlalchemy import func, select

from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import GENERATE, Job
from portal.models.plans import Plan
from portal.services.jobs.abandoning import abandon_silent
from portal.services.jobs.rows import avoids_exams, topic_of


def latest_job(plan: Plan, programme: Programme | None = None) -> Job | None:
    return latest_jobs([plan.id], programme).get(plan.id)


def latest_jobs(plan_ids: list[int], programme: Programme | None = None) -> dict[int, Job]:
    wanted = (Job.plan_id.in_(plan_ids), Job.task == GENERATE, Job.topic == topic_of(programme))
    latest = select(func.max(Job.id)).where(*wanted).group_by(Job.plan_id)
    jobs = {job.plan_id: job for job in db.session.scalars(select(Job).where(Job.id.in_(latest)))}
    abandon_silent(jobs.values())
    return jobs


def avoided_exams(plan: Plan, programme: Programme | None = None) -> bool:
    """As the office chose when it last generated, so that a question compares like with like."""
    job = latest_job(plan, programme)
    return avoids_exams(job) if job else True
