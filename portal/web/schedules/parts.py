"""Which plan a request is about, and which programme's part of it, if any."""

from flask import request, url_for

from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.services.schedules.programmes import part_for
from portal.web.guard import acting_user


def wanted_part(plan_id: int) -> tuple[Plan, Programme | None]:
    return part_for(acting_user(), plan_id, request.args.get("programme_id", type=int))


def page_of_part(plan_id: int) -> str:
    if programme_id := request.args.get("programme_id", type=int):
        return url_for("programme_parts.show", plan_id=plan_id, programme_id=programme_id)
    return url_for("schedules.show", plan_id=plan_id)
