"""A student's sections."""

from flask import Blueprint, flash, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.common.access import is_student
from portal.services.common.errors import found
from portal.services.teaching.sections import choose_section, read_sections
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import back_to_list, flashing_refusal

pages = Blueprint("sections", __name__, url_prefix="/sections")


@pages.get("")
@allow(is_student)
def own() -> ResponseReturnValue:
    search, page = request.args.get("search", ""), request.args.get("page", 1, int)
    return render_template(
        "teaching/timetables/sections.html",
        sections=read_sections(found(acting_user().student), search, page),
    )


@pages.post("/<int:class_id>/<any(add, hide):action>")
@allow(is_student)
def choose(class_id: int, action: str) -> ResponseReturnValue:
    user = acting_user()
    with flashing_refusal():
        name = choose_section(user, found(user.student), class_id, takes=action == "add").label
        flash(
            gettext("%(name)s is now in your week.", name=name)
            if action == "add"
            else gettext("%(name)s is no longer in your week.", name=name)
        )
    return back_to_list()
