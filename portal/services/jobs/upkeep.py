"""Jobs that wait for a worker, or have lost theirs."""

from sqlalchemy import select

from portal.models.base import utc_now
from portal.models.database import db
from portal.models.jobs import Job
from portal.services.jobs.abandoning import abandon_silent
from portal.services.jobs.rows import is_silent
from portal.services.transaction import transaction


def claim_job(job_id: int) -> bool:
    """True for only one of the workers that try."""
    with transaction():
        job = db.session.get(Job, job_id)
        if not job or not _keep_waiting(job):
            return False
        job.state = "running"
        return True


def tend_jobs() -> list[int]:
    """Ends those that have fallen silent, and returns those that still wait. Idle, it takes no lock."""
    active = select(Job).where(Job.state.in_(("queued", "running"))).order_by(Job.id)
    if not any(job.state == "queued" or is_silent(job) for job in db.session.scalars(active).all()):
        return []
    with transaction():
        jobs = db.session.scalars(active).all()
        waiting = [job.id for job in jobs if _keep_waiting(job)]
        abandon_silent(jobs)
    return waiting


def _keep_waiting(job: Job) -> bool:
    """While any worker lives, a job that waits for one does not count as silent."""
    if job.state != "queued":
        return False
    job.heartbeat = utc_now()
    if job.stop_requested:
        job.state = "done"
    return job.active
