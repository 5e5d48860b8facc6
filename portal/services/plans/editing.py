"""What every change to a plan or its draft checks first: that it is open, and that its pins still hold."""

from collections.abc import Iterator
from contextlib import contextmanager

from portal.engine.pins import pin_faults
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import Plan, PlanPart
from portal.services.common.access import may_manage, may_take_part
from portal.services.common.errors import RefusedError, require
from portal.services.common.transaction import transaction
from portal.services.plans.pinning import read_decisions, read_pinned_tables
from portal.services.plans.standing import find_latest_job
from portal.tables.build import build_problem

_ARCHIVED = say("This schedule is archived. Restore it first.")


def refuse_archived(plan: Plan) -> None:
    if plan.archived:
        raise RefusedError(_ARCHIVED)


def describe_draft_lock(part: PlanPart) -> Message | None:
    """Says why the draft cannot be changed now, if so: the plan is archived, or is being generated.

    A search replaces the draft when it ends, and would take along whatever was changed meanwhile.
    """
    if part.plan.archived:
        return _ARCHIVED
    if (job := find_latest_job(part)) and job.active:
        return say("{who} is generating this schedule. Change it once that has ended.", who=job.user.label)
    return None


def refuse_locked_draft(part: PlanPart) -> None:
    if reason := describe_draft_lock(part):
        raise RefusedError(reason)


@contextmanager
def editing(user: User, plan: Plan, *, in_part: bool = False) -> Iterator[None]:
    """Opens a transaction for changing the plan's data, if the user may and it is not archived.

    No version changes: what is published stays until the office generates and publishes again. `in_part`
    admits coordinators to a faculty-wide semester, and the caller keeps them to their own.
    """
    require(may_take_part(user, plan) if in_part else may_manage(user, plan))
    with transaction():
        refuse_archived(plan)
        yield


def list_broken_pins(plan: Plan) -> list[Message]:
    db.session.flush()
    tables = read_pinned_tables(plan, read_decisions(plan.whole))
    return [fault.message for fault in pin_faults(build_problem(tables))]


@contextmanager
def keeping_pins(plan: Plan) -> Iterator[None]:
    """Refuses a change after which a pin cannot hold. One that was broken before is not its fault."""
    before = list_broken_pins(plan)
    yield
    if broken := [each for each in list_broken_pins(plan) if each not in before]:
        raise RefusedError(
            say("Not saved, because something pinned could not keep its place. Unpin it first."), broken
        )
