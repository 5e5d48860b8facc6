"""What every change to a semester shares."""

from collections.abc import Iterator
from contextlib import contextmanager

from portal.engine.message import Message, say
from portal.engine.pins import pin_faults
from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import Plan
from portal.services.access import may_manage, may_take_part, require
from portal.services.errors import RefusedError
from portal.services.schedules.locks import refuse_archived
from portal.services.schedules.plan_tables import plan_tables
from portal.services.transaction import transaction
from portal.tables.build import build_problem


@contextmanager
def editing(user: User, plan: Plan, *, in_part: bool = False) -> Iterator[None]:
    """No version changes: what is published stays until the office generates and publishes again.

    `in_part` admits coordinators to a faculty-wide semester, and the caller keeps them to their own.
    """
    require(may_take_part(user, plan) if in_part else may_manage(user, plan))
    with transaction():
        refuse_archived(plan)
        yield


def broken_pins(plan: Plan) -> list[Message]:
    db.session.flush()
    return [fault.message for fault in pin_faults(build_problem(plan_tables(plan)))]


@contextmanager
def keeping_pins(plan: Plan) -> Iterator[None]:
    """Refuses a change after which a pin cannot hold. One that was broken before is not its fault."""
    before = broken_pins(plan)
    yield
    if broken := [each for each in broken_pins(plan) if each not in before]:
        raise RefusedError(
            say("Not saved, because something pinned could not keep its place. Unpin it first."), broken
        )
