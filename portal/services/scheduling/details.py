"""A plan's details: its name, dates and time zone, and whether it is archived."""

from datetime import date

from portal.messages import say
from portal.models.accounts import User
from portal.models.plans import Plan
from portal.services.bookings.clashes import refuse_double_bookings
from portal.services.bookings.consequences import is_placed_in, watching_agendas
from portal.services.common.access import may_manage
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.plans.kinds import kind_of
from portal.settings import TIME_ZONES


def change_details(
    user: User, plan: Plan, name: str, days: tuple[date, date] | None = None, time_zone: str | None = None
) -> None:
    """Sets a plan's name, time zone (blank for the faculty's) and a semester's first and last `days`."""
    require(may_manage(user, plan))
    with watching_agendas(is_placed_in(plan)):
        if time_zone and time_zone not in get_time_zones(plan):
            raise RefusedError(say("Not a valid choice."), field="time_zone")
        plan.name, plan.time_zone = name, plan.time_zone if time_zone is None else time_zone
        if days and days != (plan.first_day, plan.last_day):
            kind_of(plan).change_dates(plan, *days)
        audit(user, "plan.change", plan, name=name, first=str(plan.first_day), last=str(plan.last_day))


def get_time_zones(plan: Plan) -> dict[str, str]:
    """Maps time zones to labels, with the plan's own: an import may bring one from outside Indonesia."""
    return ({plan.time_zone: plan.time_zone} if plan.time_zone else {}) | TIME_ZONES


def set_archived(user: User, plan: Plan, archived: bool) -> None:
    """Archives or restores a plan, and tells its people. An archived one books nobody and nothing."""
    require(may_manage(user, plan))
    with watching_agendas(is_placed_in(plan)):
        if plan.archived == archived:
            return
        plan.archived = archived
        (kind_of(plan).after_archiving if archived else kind_of(plan).after_restoring)(user, plan)
        refuse_double_bookings(plan, say("Restoring this would clash with another published schedule."))
        audit(user, "plan.archive" if archived else "plan.restore", plan)
