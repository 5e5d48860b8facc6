"""The best schedule that a Generate has reported before its end."""

from portal.engine.message import say
from portal.engine.schedule import Schedule
from portal.models.jobs import Job
from portal.models.versions import Version
from portal.services.jobs.rows import avoids_exams, programme_of
from portal.services.jobs.schedule_json import placements_from_json
from portal.services.schedules.plan_tables import activities_of
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import (
    stored_placements,
)


def unsaved_draft(job: Job) -> Version | None:
    """For the page of a running search. It is never stored."""
    if not job.active or not job.best:
        return None
    activities = {each.code: each for each in activities_of(job.plan)}
    placements = list(stored_placements(placements_from_json(job.best), activities))
    return Version(plan=job.plan, placements=placements)


def schedule_so_far(job: Job) -> Schedule | None:
    """None unless it holds by today's data, from which a candidate may have withdrawn."""
    if not job.best:
        return None
    setting = setting_of(job.plan, programme_of(job), exams=avoids_exams(job))
    placements = setting.own_placements(placements_from_json(job.best))
    schedule = setting.as_schedule(placements, say("Generating was interrupted before it found a place."))
    return schedule if placements and not schedule.verdict.faults else None
