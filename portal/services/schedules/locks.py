"""When a plan cannot be changed."""

from portal.engine.message import Message, say
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.services.errors import RefusedError
from portal.services.jobs.latest import latest_job

_ARCHIVED = say("This schedule is archived. Restore it first.")


def refuse_archived(plan: Plan) -> None:
    if plan.archived:
        raise RefusedError(_ARCHIVED)


def why_draft_is_locked(plan: Plan, programme: Programme | None = None) -> Message | None:
    """A search replaces the draft when it ends, and would take along whatever was changed meanwhile."""
    if plan.archived:
        return _ARCHIVED
    if (job := latest_job(plan, programme)) and job.active:
        return say("{who} is generating this schedule. Change it once that has ended.", who=job.user.label)
    return None


def refuse_locked_draft(plan: Plan, programme: Programme | None = None) -> None:
    if reason := why_draft_is_locked(plan, programme):
        raise RefusedError(reason)
