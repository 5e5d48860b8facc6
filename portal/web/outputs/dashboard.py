"""The office's home page, its full lists, and reminders."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.reminders import Topic
from portal.services.common.access import is_staff, may_manage
from portal.services.common.faculty import today
from portal.services.exams.theses import find_current_thesis, load_student_to_act_as
from portal.services.outputs import dashboard
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import back_to_list, flash_unreachable, render_list, ticked_ids, wanted_page

pages = Blueprint("dashboard", __name__, url_prefix="/office")
pages.add_app_template_global(may_manage)
_TOPIC = "/<any(marks, revisions, limit, stalled):topic>"


@pages.get("")
@allow(is_staff)
def index() -> ResponseReturnValue:
    return render_template(
        "outputs/dashboard/index.html",
        overview=dashboard.read_dashboard(acting_user()),
        done=dashboard.read_first_steps(acting_user()),
        reminded=dashboard.read_last_reminders(),
        today=today(),
    )


@pages.get(_TOPIC)
@allow(is_staff)
def concerns(topic: Topic) -> ResponseReturnValue:
    page = dashboard.list_concerns(acting_user(), topic, wanted_page())
    return render_list(
        "outputs/dashboard/concerns.html",
        topic=topic,
        page=page,
        reminded=dashboard.read_last_reminders(),
        today=today(),
    )


@pages.get("/students/<int:student_id>")
@allow(is_staff)
def student(student_id: int) -> ResponseReturnValue:
    """Redirects to the student's thesis, or to where one is begun."""
    if thesis := find_current_thesis(load_student_to_act_as(acting_user(), student_id)):
        return redirect(url_for("theses.show", thesis_id=thesis.id))
    return redirect(url_for("titles.edit", student_id=student_id))


@pages.post(f"{_TOPIC}/remind")
@allow(is_staff)
def send_reminders(topic: Topic) -> ResponseReturnValue:
    ids = None if "all" in request.form else ticked_ids()
    sent = dashboard.remind_of_concerns(acting_user(), topic, ids)
    flash_unreachable(unreachable := dashboard.list_unreachable(acting_user(), topic, ids))
    if sent:
        flash(gettext("Reminders sent: %(count)d.", count=sent))
    elif not unreachable:
        flash(gettext("They have already been reminded today, or are no longer late."))
    return back_to_list()
