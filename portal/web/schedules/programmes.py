"""One programme's part of a faculty-wide semester."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.services.access import is_staff, may_manage
from portal.services.schedules.plans import standing_of_part
from portal.services.schedules.programmes import is_awaited, part_for, parts_of
from portal.services.semesters.coordinators import own_programmes
from portal.web.guard import acting_user, allow
from portal.web.schedules.views import timetable_context

pages = Blueprint("programme_parts", __name__, url_prefix="/schedules/<int:plan_id>/programmes")
pages.add_app_template_test(is_awaited, "awaited")
pages.add_app_template_global(parts_of)
pages.add_app_template_global(own_programmes)


@pages.get("/<int:programme_id>")
@allow(is_staff)
def show(plan_id: int, programme_id: int) -> ResponseReturnValue:
    plan, programme = part_for(acting_user(), plan_id, programme_id)
    assert programme
    standing = standing_of_part(plan, programme)
    context = timetable_context(standing, standing.shown(request.args.get("version")), programme)
    return render_template("schedules/programme.html", manages=may_manage(acting_user(), plan), **context)
