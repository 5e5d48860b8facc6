"""Which plan or part of one a request is about, and the frame that its pages share."""

from flask import Response, render_template, request, url_for

from portal.models.plans import Plan, PlanPart
from portal.services.plans.standing import load_part, read_user_standing
from portal.web.common.guard import acting_user
from portal.web.common.lists import render_list


def wanted_part(plan_id: int) -> PlanPart:
    return load_part(acting_user(), plan_id, request.args.get("programme_id", type=int))


def page_of_part(plan_id: int) -> str:
    if programme_id := request.args.get("programme_id", type=int):
        return url_for("programme_parts.show", plan_id=plan_id, programme_id=programme_id)
    return url_for("schedules.show", plan_id=plan_id)


def render_in_frame(template: str, plan: Plan, *, exports: bool = False, **context: object) -> str | Response:
    """Renders a page inside the plan's frame. One that `exports` is a list that Excel can have too."""
    render = render_list if exports else render_template
    return render(template, plan=plan, standing=read_user_standing(acting_user(), plan), **context)
