"""Supervision meetings: logging one, and the supervisor's answer."""

from collections.abc import Sequence

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.services.common.access import signed_in
from portal.services.common.faculty import today
from portal.services.exams import logs
from portal.services.exams.theses import load_thesis_to_change
from portal.web.common.addresses import next_address, return_to_thesis
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.seen import unless_changed, was_seen
from portal.web.exams.fingerprints import fingerprint_log, fingerprint_return
from portal.web.exams.thesis_forms import NoteForm, meeting_form

pages = Blueprint("logs", __name__)
pages.add_app_template_global(fingerprint_log)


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
    with unless_changed(lambda: fingerprint_log(logs.load_log_to_change(acting_user(), log_id))):
        logs.remove_log(acting_user(), log_id)
    return return_to_thesis(gettext("The meeting is removed."), thesis_id)


@pages.post("/supervision/<int:log_id>/approve")
@allow(signed_in)
def approve(log_id: int) -> ResponseReturnValue:
    thesis_id = logs.load_log_to_decide(acting_user(), log_id).thesis_id
    if not approve_seen_logs([log_id]):
        return redirect(next_address(url_for("theses.show", thesis_id=thesis_id)))
    return return_to_thesis(gettext("The meeting is approved."), thesis_id)


def approve_seen_logs(log_ids: Sequence[int]) -> int:
    """Approves the logs that are as the page showed them and counts them. It flashes why any other is not."""
    count, passed_over = logs.approve_logs(acting_user(), log_ids, lambda log: was_seen(fingerprint_log(log)))
    for reason in passed_over:
        flash(in_words(reason), "refusal")
    return count


@pages.route("/supervision/<int:log_id>/return", methods=["GET", "POST"])
@allow(signed_in)
def send_back(log_id: int) -> ResponseReturnValue:
    log = logs.load_log_to_decide(acting_user(), log_id)
    form = NoteForm(stored=lambda: {"note": log.note}, about=lambda: fingerprint_log(log))
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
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
        form = meeting_form(
            list(dict.fromkeys([*thesis.supervisors, log.lecturer])),
            stored=lambda: {"lecturer": log.lecturer_id, "held_on": log.held_on, "summary": log.summary},
            about=lambda: fingerprint_return(log),
        )
    else:
        form = meeting_form(thesis.supervisors, held_on=today())
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                meeting = logs.SupervisionMeeting(
                    form["lecturer"].data, form["held_on"].data, form["summary"].data
                )
                logs.log_meeting(acting_user(), thesis.id, meeting, log.id if log else None)
            return return_to_thesis(
                gettext("The meeting is logged, and waits for the supervisor."), thesis.id
            )
    return render_template("exams/theses/meeting.html", form=form, thesis=thesis, log=log), form.status
