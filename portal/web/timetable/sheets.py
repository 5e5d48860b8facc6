"""The office's views of a week: by programme, group, lecturer or room, and the use of rooms."""

from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.services.access import is_staff
from portal.services.schedules.browsing import colours_of
from portal.services.schedules.plans import standing_of_part
from portal.services.schedules.programmes import part_for
from portal.services.schedules.versions import version_of
from portal.services.semesters.coordinators import drafted_programmes, shared_semester_for, standing_for
from portal.services.timetable.room_use import room_use
from portal.services.timetable.sheets import KINDS, sheets_of
from portal.web.exports.rendering import render_list
from portal.web.guard import acting_user, allow

pages = Blueprint("sheets", __name__, url_prefix="/schedules/<int:plan_id>")


@pages.get(f"/views/<any({', '.join(KINDS)}):kind>")
@pages.get("/views", defaults={"kind": None})
@allow(is_staff)
def show(plan_id: int, kind: str | None) -> ResponseReturnValue:
    frame, kind = _frame(plan_id), kind or "group"
    version = frame["version"]
    sheets = sheets_of(version, kind) if version else []
    wanted = [each for each in sheets if each.code == request.args.get("of")]
    return render_template(
        "timetable/sheets.html",
        **frame,
        kind=kind,
        sheets=sheets,
        shown=sheets if "all" in request.args else wanted or sheets[:1],
        colours=version and colours_of(version),
    )


@pages.get("/room-use")
@allow(is_staff)
def rooms(plan_id: int) -> ResponseReturnValue:
    frame = _frame(plan_id)
    return render_list(
        "timetable/room_use.html", **frame, use=frame["version"] and room_use(frame["version"])
    )


def _frame(plan_id: int) -> dict[str, Any]:
    user, programme_id = acting_user(), request.args.get("programme_id", type=int)
    plan = shared_semester_for(user, plan_id)
    programme = None if programme_id is None else part_for(user, plan_id, programme_id)[1]
    standing = standing_of_part(plan, programme) if programme else standing_for(user, plan)
    return {
        "drafted": drafted_programmes(user, plan),
        "choice": {"version": request.args.get("version"), "programme_id": programme_id},
        "plan": standing.plan,
        "standing": standing,
        "version": standing.shown(request.args.get("version")) or version_of(standing.plan, "published"),
    }
