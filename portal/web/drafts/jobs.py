"""The progress and the Stop button of any job."""

from flask import Blueprint, current_app, redirect, render_template
from flask.typing import ResponseReturnValue

from portal.models.jobs import Job
from portal.services.common.access import is_staff
from portal.services.drafts.jobs import load_job, stop_job
from portal.web.common.addresses import next_address
from portal.web.common.guard import acting_user, allow

pages = Blueprint("jobs", __name__, url_prefix="/jobs/<int:job_id>")


def launch(job: Job | None) -> None:
    """Starts the job, if there is one: a service that asks for a job may return None."""
    if job:
        current_app.extensions["launcher"].launch(job.id)


@pages.get("/progress")
@allow(is_staff)
def progress(job_id: int) -> ResponseReturnValue:
    return render_progress(load_job(acting_user(), job_id))


def render_progress(job: Job | None) -> ResponseReturnValue:
    """Renders a job's progress. Once it has ended, the page that asked is loaded anew."""
    if job and job.active:
        return render_template("drafts/_progress.html", job=job)
    return "", {"HX-Refresh": "true"}


@pages.post("/stop")
@allow(is_staff)
def stop(job_id: int) -> ResponseReturnValue:
    job = load_job(acting_user(), job_id)
    stop_job(acting_user(), job)
    return redirect(next_address())
