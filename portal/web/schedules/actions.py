"""Changing plans."""

from contextlib import AbstractContextManager

from flask import Blueprint, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import SelectChoice, SelectField

from portal.services.absences.cancelling_clashes import cancel_and_publish
from portal.services.access import is_staff
from portal.services.board.history import OutOfDateError, as_seen
from portal.services.errors import RefusedError
from portal.services.schedules import generating, moving_exams, plans, publishing
from portal.services.schedules.imported_faults import accept_as_it_is
from portal.web.forms import Form, required_text
from portal.web.guard import acting_user, allow
from portal.web.jobs.views import launch
from portal.web.schedules.parts import page_of_part, wanted_part
from portal.web.semesters.fields import teaching_dates

pages = Blueprint("schedule_actions", __name__, url_prefix="/schedules/<int:plan_id>")


class DetailsForm(Form):
    name = required_text(lazy_gettext("Name of the schedule"))
    time_zone = SelectField(
        lazy_gettext("Time zone"),
        default="",
        description=lazy_gettext("For calendars and messages. Clashes are judged by the clock alone."),
    )


class SemesterDetailsForm(DetailsForm):
    first_day, last_day = teaching_dates()


@pages.post("/generate")
@allow(is_staff)
def generate(plan_id: int) -> ResponseReturnValue:
    exams, repair = request.form.get("exams") != "move", "afresh" not in request.args
    with _as_seen(plan_id):
        job = generating.request_job(acting_user(), *wanted_part(plan_id), exams=exams, repair=repair)
    launch(job)
    return _back_to(plan_id)


@pages.post("/stop")
@allow(is_staff)
def stop(plan_id: int) -> ResponseReturnValue:
    generating.request_stop(acting_user(), *wanted_part(plan_id))
    return _back_to(plan_id)


@pages.post("/move-exams")
@allow(is_staff)
def move_exams(plan_id: int) -> ResponseReturnValue:
    launch(moving_exams.ask_to_move_exams(acting_user(), *wanted_part(plan_id)))
    return _back_to(plan_id)


@pages.post("/versions/<int:version_id>/publish")
@allow(is_staff)
def publish(plan_id: int, version_id: int) -> ResponseReturnValue:
    plan, programme = wanted_part(plan_id)
    service = moving_exams.publish_with_exams_moved if "move_exams" in request.args else publishing.publish
    try:
        if "as_it_is" in request.args:
            with _as_seen(plan_id):
                clear = accept_as_it_is(acting_user(), plan, version_id, programme)
            if not clear:
                return _back_to(plan_id)
        with _as_seen(plan_id):
            if meetings := request.form.getlist("cancel"):
                cancel_and_publish(acting_user(), plan, version_id, meetings, programme)
            else:
                service(acting_user(), plan, version_id, programme)
    except OutOfDateError:
        raise  # Generating again is no answer to this one.
    except RefusedError as refusal:
        context = {"plan": plan, "programme": programme, "refusal": refusal, "back": page_of_part(plan_id)}
        return render_template("schedules/not_published.html", **context), 409
    flash(gettext("Published. Lecturers and students now see it in their agenda."))
    return _back_to(plan_id)


@pages.post("/versions/<int:version_id>/discard")
@allow(is_staff)
def discard(plan_id: int, version_id: int) -> ResponseReturnValue:
    plan, programme = wanted_part(plan_id)
    with _as_seen(plan_id):
        publishing.discard_draft(acting_user(), plan, version_id, programme)
    return _back_to(plan_id)


@pages.route("/details", methods=["GET", "POST"])
@allow(is_staff)
def details(plan_id: int) -> ResponseReturnValue:
    plan = plans.plan_for(acting_user(), plan_id)
    form = (SemesterDetailsForm if plan.kind == "timetable" else DetailsForm)(obj=plan)
    zones = {"": gettext("The faculty's")} | plans.time_zones_for(plan)
    form.time_zone.choices = [SelectChoice(zone, label) for zone, label in zones.items()]
    if form.validate_on_submit():
        with form.showing_refusal():
            days = (form.data["first_day"], form.data["last_day"]) if "first_day" in form else None
            plans.change_details(acting_user(), plan, form.data["name"], days, form.data["time_zone"])
            flash(gettext("Saved."))
            return _back_to(plan_id)
    return render_template("schedules/details.html", plan=plan, form=form), form.status


@pages.post("/<any(archive, restore):action>")
@allow(is_staff)
def archive(plan_id: int, action: str) -> ResponseReturnValue:
    plans.set_archived(acting_user(), plans.plan_for(acting_user(), plan_id), action == "archive")
    return _back_to(plan_id)


def _as_seen(plan_id: int) -> AbstractContextManager[None]:
    return as_seen(*wanted_part(plan_id), request.args.get("seen", ""))


def _back_to(plan_id: int) -> ResponseReturnValue:
    return redirect(page_of_part(plan_id))
