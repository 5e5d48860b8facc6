"""The office's views of a week: by programme, group, lecturer or room, and the use of rooms."""

from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.services.common.access import is_staff
from portal.services.plans.grid import assign_colours
from portal.services.plans.standing import (
    list_drafted_programmes,
    load_part,
    read_standing,
    read_user_standing,
)
from portal.services.plans.versions import find_published
from portal.services.teaching.review import rate_wishes, summarize_wishes
from portal.services.teaching.semesters import load_shared_semester
from portal.services.teaching.timetables import SHEET_KINDS, list_week_sheets, read_room_use
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list

pages = Blueprint("sheets", __name__, url_prefix="/schedules/<int:plan_id>")
pages.add_app_template_global(rate_wishes)
pages.add_app_template_global(summarize_wishes)


@pages.get(f"/views/<any({', '.join(SHEET_KINDS)}):kind>")
@pages.get("/views", defaults={"kind": None})
@allow(is_staff)
def show(plan_id: int, kind: str | None) -> ResponseReturnValue:
    frame, kind = _frame(plan_id), kind or "group"
    version = frame["version"]
    sheets = list_week_sheets(version, kind) if version else []
    wanted = [each for each in sheets if each.code == request.args.get("of")]
    return render_template(
        "teaching/timetables/sheets.html",
        **frame,
        kind=kind,
        sheets=sheets,
        shown=sheets if "all" in request.args else wanted or sheets[:1],
        colours=version and assign_colours(version),
    )


@pages.get("/room-use")
@allow(is_staff)
def rooms(plan_id: int) -> ResponseReturnValue:
    frame = _frame(plan_id)
    return render_list(
        "teaching/timetables/room_use.html", **frame, use=frame["version"] and read_room_use(frame["version"])
    )


def _frame(plan_id: int) -> dict[str, Any]:
    user, programme_id = acting_user(), request.args.get("programme_id", type=int)
    plan = load_shared_semester(user, plan_id)
    part = None if programme_id is None else load_part(user, plan_id, programme_id)
    standing = read_standing(part) if part else read_user_standing(user, plan)
    return {
        "drafted": list_drafted_programmes(user, plan),
        "choice": {"version": request.args.get("version"), "programme_id": programme_id},
        "plan": standing.plan,
        "standing": standing,
        "version": standing.shown(request.args.get("version")) or find_published(standing.plan),
    }
