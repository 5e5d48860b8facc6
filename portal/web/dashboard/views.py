"""The office's home page, its full lists, and reminders."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.reminders import Topic
from portal.services.access import is_staff, may_manage
from portal.services.dashboard.first_steps import first_steps
from portal.services.dashboard.overview import concerns_about, overview_for
from portal.services.dashboard.reminders import last_reminded, remind
from portal.services.faculty import today
from portal.services.theses.loading import current_thesis, student_to_act_as
from portal.web.exports.rendering import render_list, wanted_page
from portal.web.guard import acting_user, allow
from portal.web.lists import back_to_list, ticked_ids

pages = Blueprint("dashboard", __name__, url_prefix="/office")
pages.add_app_template_global(may_manage)
_TOPIC = "/<any(marks, revisions, limit, stalled):topic>"


@pages.get("")
@allow(is_staff)
def index() -> ResponseReturnValue:
    return render_template(
        "dashboard/index.html",
        overview=overview_for(acting_user()),
        done=first_steps(acting_user()),
        reminded=last_reminded(),
        today=today(),
    )


@pages.get(_TOPIC)
@allow(is_staff)
def concerns(topic: Topic) -> ResponseReturnValue:
    page = concerns_about(acting_user(), topic, wanted_page())
    return render_list(
        "dashboard/concerns.html", topic=topic, page=page, reminded=last_reminded(), today=today()
    )


@pages.get("/students/<int:student_id>")
@allow(is_staff)
def student(student_id: int) -> ResponseReturnValue:
    """To their thesis, or to where one is begun."""
    if thesis := current_thesis(student_to_act_as(acting_user(), student_id)):
        return redirect(url_for("theses.show", thesis_id=thesis.id))
    return redirect(url_for("titles.edit", student_id=student_id))


@pages.post(f"{_TOPIC}/remind")
@allow(is_staff)
def send_reminders(topic: Topic) -> ResponseReturnValue:
    sent = remind(acting_user(), topic, None if "all" in request.form else ticked_ids())
    flash(
        gettext("Reminders sent: %(count)d.", count=sent)
        if sent
        else gettext("They have already been reminded today.")
    )
    return back_to_list()
