"""Times that are closed to a group, a room, a class, an exam or everyone."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal.engine.problem import END_OF_DAY
from portal.messages import say
from portal.models.accounts import User
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.plans import Plan
from portal.services.common.audit import audit
from portal.services.common.dates import Hours
from portal.services.common.errors import RefusedError
from portal.services.plans.editing import editing, keeping_pins
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import list_activities, list_plan_groups, read_plan_rooms

EVERYONE = "*"
_SUBJECTS = ("group", "room", "activity")


def list_plan_days(plan: Plan) -> list[str]:
    return list(kind_of(plan).list_slots(plan))


def read_closable(plan: Plan) -> dict[str, dict[int, str]]:
    """Reads the names of what a time can be closed to, by kind and id."""
    return {
        "group": {each.id: each.code for each in sorted(list_plan_groups(plan), key=lambda each: each.code)},
        "room": {each.id: each.label for each in read_plan_rooms(plan)},
        "activity": {
            each.id: f"{each.label} ({each.code})" if each.label != each.code else each.code
            for each in sorted(list_activities(plan), key=lambda each: each.label)
        },
    }


def list_closed_times(plan: Plan) -> Sequence[Availability]:
    """Lists the plan's "cannot" rows, less lecturers', which are wishes. Nobody else's other levels count."""
    query = select(Availability).where(
        Availability.plan_id == plan.id,
        Availability.level.is_(None),
        Availability.lecturer_id.is_(None),
    )
    named = (selectinload(getattr(Availability, subject)) for subject in (*_SUBJECTS, "student"))
    return db.session.scalars(query.options(*named).order_by(Availability.id)).all()


def close_time(user: User, plan: Plan, who: str, days: Sequence[str], span: Hours = (0, END_OF_DAY)) -> None:
    """Closes a time to `who`: `EVERYONE`, or a kind and an id as in `room-3`. No days means every day."""
    with editing(user, plan), keeping_pins(plan):
        offered = {
            f"{kind}-{key}": {f"{kind}_id": key}
            for kind, names in read_closable(plan).items()
            for key in names
        }
        if who != EVERYONE and who not in offered:
            raise RefusedError(say("Not a valid choice."), field="who")
        if span[1] <= span[0]:
            raise RefusedError(say("The end must be after the start."), field="end")
        columns: dict[str, Any] = {f"{kind}_id": None for kind in (*_SUBJECTS, "student")}
        columns |= offered.get(who, {})
        columns |= {
            "days": [day for day in list_plan_days(plan) if day in days],
            "start": span[0],
            "end": span[1],
        }
        if not any(all(getattr(row, k) == v for k, v in columns.items()) for row in list_closed_times(plan)):
            db.session.add(Availability(plan=plan, **columns))
            audit(user, "semester.close", plan)


def reopen_time(user: User, plan: Plan, row_id: int) -> None:
    with editing(user, plan):
        for row in (each for each in list_closed_times(plan) if each.id == row_id):
            db.session.delete(row)
            audit(user, "semester.reopen", plan)
