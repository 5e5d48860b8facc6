"""Renders a page inside a plan's frame."""

from flask import Response, render_template

from portal.models.plans import Plan
from portal.services.semesters.coordinators import standing_for
from portal.web.exports.rendering import render_list
from portal.web.guard import acting_user

_LISTS = ("classes", "members", "groups", "fixed_times")


def framed(template: str, plan: Plan, **context: object) -> str | Response:
    render = render_list if template in _LISTS else render_template
    return render(
        f"semesters/{template}.html", plan=plan, standing=standing_for(acting_user(), plan), **context
    )
