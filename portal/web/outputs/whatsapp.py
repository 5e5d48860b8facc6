"""A round's invitations, day by day."""

from datetime import date

from flask import Blueprint, current_app, request
from flask.typing import ResponseReturnValue

from portal.services.common.access import is_staff
from portal.services.exams.rounds import load_round
from portal.services.outputs.whatsapp import read_exam_day
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list

pages = Blueprint("whatsapp", __name__)


@pages.get("/schedules/<int:plan_id>/whatsapp")
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    plan, wanted = load_round(acting_user(), plan_id), request.args.get("day", None, date.fromisoformat)
    shown = read_exam_day(acting_user(), plan, wanted, current_app.config["SETTINGS"])
    return render_list("outputs/whatsapp.html", plan=plan, shown=shown)
