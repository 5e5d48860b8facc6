"""Supervision meetings: logging one, and the supervisor's answer."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.services.common.access import signed_in
from portal.services.common.faculty import today
from portal.services.exams import logs
from portal.services.exams.theses import load_thesis_to_change
from portal.web.common.addresses import return_to_thesis
from portal.web.common.guard import acting_user, allow
from portal.web.exams.thesis_forms import NoteForm, meeting_form

pages = Blueprint("logs", __name__)


@pages.route("/theses/<int:thesis_id>/supervision", methods=["GET", "POST"])
@allow(signed_in)
def new(thesis_id: int) -> ResponseReturnValue:
    return _write(load_thesis_to_change(acting_user(), thesis_id), None)


@pages.route("/supervision/<int:log_id>", methods=["GET", "POST"])
@allow(signed_in)
def edit(log_id: int) -> ResponseReturnValue:
    log = logs.load_log_to_change(acting_user(), log_id)
    return _write(log.thesis, log)


@pages.post("/supervision/<int:log_id>/remove")
@allow(signed_in)
def remove(log_id: int) -> ResponseReturnValue:
    thesis_id = logs.load_log_to_change(acting_user(), log_id).thesis_id
    logs.remove_log(acting_user(), log_id)
    return return_to_thesis(gettext("The meeting is removed."), thesis_id)


@pages.post("/supervision/<int:log_id>/approve")
@allow(signed_in)
def approve(log_id: int) -> ResponseReturnValue:
    log = logs.load_log_to_decide(acting_user(), log_id)
    logs.approve_log(acting_user(), log_id)
    return return_to_thesis(gettext("The meeting is approved."), log.thesis_id)


@pages.route("/supervision/<int:log_id>/return", methods=["GET", "POST"])
@allow(signed_in)
def send_back(log_id: int) -> ResponseReturnValue:
    log, form = logs.load_log_to_decide(acting_user(), log_id), NoteForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            logs.return_log(acting_user(), log_id, form["note"].data)
            return return_to_thesis(gettext("Returned to the student."), log.thesis_id)
    page = render_template(
        "exams/theses/return.html",
        form=form,
        thesis=log.thesis,
        heading=gettext("Return the meeting"),
        about=log.summary,
        lecturer=log.lecturer,
    )
    return page, form.status


def _write(thesis: Thesis, log: SupervisionLog | None) -> ResponseReturnValue:
    if log:
        written = {"lecturer": log.lecturer_id, "held_on": log.held_on, "summary": log.summary}
        form = meeting_form(list(dict.fromkeys([*thesis.supervisors, log.lecturer])), written)
    else:
        form = meeting_form(thesis.supervisors, {"held_on": today()})
    if form.validate_on_submit():
        with form.showing_refusal():
            meeting = logs.SupervisionMeeting(
                form["lecturer"].data, form["held_on"].data, form["summary"].data
            )
            logs.log_meeting(acting_user(), thesis.id, meeting, log.id if log else None)
            return return_to_thesis(
                gettext("The meeting is logged, and waits for the supervisor."), thesis.id
            )
    return render_template("exams/theses/meeting.html", form=form, thesis=thesis, log=log), form.status
