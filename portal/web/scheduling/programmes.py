"""One programme's part of a faculty-wide semester."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from portal.services.common.access import is_staff, may_manage
from portal.services.drafts.saving import is_awaited
from portal.services.plans.standing import list_own_programmes, list_parts, load_part
from portal.web.common.guard import acting_user, allow
from portal.web.scheduling.schedules import part_context

pages = Blueprint("programme_parts", __name__, url_prefix="/schedules/<int:plan_id>/programmes")
pages.add_app_template_test(is_awaited, "awaited")
pages.add_app_template_global(list_parts)
pages.add_app_template_global(list_own_programmes)


@pages.get("/<int:programme_id>")
@allow(is_staff)
def show(plan_id: int, programme_id: int) -> ResponseReturnValue:
    part = load_part(acting_user(), plan_id, programme_id)
    manages = may_manage(acting_user(), part.plan)
    return render_template("scheduling/schedules/programme.html", manages=manages, **part_context(part))
