"""The sheets of a semester's lecturers and rooms."""

from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from portal.services.common.access import is_staff
from portal.services.teaching.member_sheets import LecturerSheet, RoomSheet
from portal.services.teaching.semesters import load_semester
from portal.services.teaching.sheets import EditableSheet
from portal.web.common.guard import acting_user, allow
from portal.web.plans.parts import render_in_frame
from portal.web.teaching.sheets import columns_of, save_posted_edits, state_of

pages = Blueprint("semester_members", __name__, url_prefix="/schedules/<int:plan_id>")
_SHEETS: dict[str, type[EditableSheet[Any]]] = {"lecturers": LecturerSheet, "rooms": RoomSheet}


@pages.route("/<any(lecturers, rooms):kind>", methods=["GET", "POST"])
@allow(is_staff)
def sheet(plan_id: int, kind: str) -> ResponseReturnValue:
    plan = load_semester(acting_user(), plan_id)
    if request.method == "POST":
        return save_posted_edits(plan, _SHEETS[kind])
    members = _SHEETS[kind](acting_user(), plan)
    return render_in_frame(
        "teaching/semesters/members.html",
        plan,
        exports=True,
        kind=kind,
        sheet=members,
        columns=columns_of(members),
        state=state_of(members),
    )
