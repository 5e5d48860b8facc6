"""Ends a job whose process is gone."""

from collections.abc import Iterable

from portal.engine.message import say
from portal.models.database import db
from portal.models.jobs import GENERATE, Job
from portal.services.jobs.rows import fail_job, is_silent, programme_of
from portal.services.schedules.best_so_far import schedule_so_far
from portal.services.schedules.versions import save_draft
from portal.services.transaction import transaction


def abandon_job(job_id: int) -> None:
    """A Generate keeps its best schedule so far. A job that has ended stays as it is."""
    with transaction():
        job = db.session.get(Job, job_id)
        if not job or not job.active:
            return
        if job.state == "queued" and db.engine.dialect.name == "postgresql" and is_silent(job):
            fail_job(job_id, say("No search began. Ask the administrator to start “sidang worker”."))
        elif job.task != GENERATE:
            fail_job(job_id, say("The search was interrupted before it had an answer. Try again."))
        elif best := schedule_so_far(job):
            save_draft(job.plan, best, programme_of(job))
            fail_job(
                job_id, say("Generating was interrupted. The best schedule so far is kept as the draft.")
            )
        else:
            fail_job(job_id, say("Generating was interrupted before it had a schedule. Try again."))


def abandon_silent(jobs: Iterable[Job]) -> None:
    """Whoever looks at a job that has fallen silent ends it, so none hangs, even after a power cut."""
    for job in filter(is_silent, jobs):
        abandon_job(job.id)
