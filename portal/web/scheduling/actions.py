"""The buttons of a plan's page, from Generate to Publish, and the form of its details."""

from datetime import date

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import SelectChoice, SelectField

from portal.messages import say
from portal.services.bookings.in_force import (
    describe_start,
    find_coming_end,
    find_in_force_today,
    find_usual_start,
    is_ahead,
    list_possible_starts,
)
from portal.services.common.access import is_staff
from portal.services.common.errors import RefusedError
from portal.services.drafts.history import OutOfDateError
from portal.services.plans import standing
from portal.services.scheduling import generating, moving_exams, publishing, restoring
from portal.services.scheduling.details import change_details, get_time_zones, set_archived
from portal.web.common.asking import asking_first
from portal.web.common.forms import Form, read_attributes, required_text, teaching_date_fields
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.drafts.jobs import launch
from portal.web.plans.parts import page_of_part, wanted_part

pages = Blueprint("schedule_actions", __name__, url_prefix="/schedules/<int:plan_id>")
for _each in (
    describe_start,
    find_coming_end,
    find_in_force_today,
    find_usual_start,
    is_ahead,
    list_possible_starts,
):
    pages.add_app_template_global(_each)


class DetailsForm(Form):
    name = required_text(lazy_gettext("Name of the schedule"))
    time_zone = SelectField(
        lazy_gettext("Time zone"),
        default="",
        description=lazy_gettext("For calendars and messages. Clashes are judged by the clock alone."),
    )


class SemesterDetailsForm(DetailsForm):
    first_day, last_day = teaching_date_fields()


@pages.post("/generate")
@allow(is_staff)
def generate(plan_id: int) -> ResponseReturnValue:
    avoid_exams, repair = request.form.get("exams") != "move", "afresh" not in request.args
    user, part = acting_user(), wanted_part(plan_id)
    launch(generating.request_draft(user, part, avoid_exams=avoid_exams, repair=repair, seen=_seen()))
    return _back_to(plan_id)


@pages.post("/stop")
@allow(is_staff)
def stop(plan_id: int) -> ResponseReturnValue:
    generating.request_stop(acting_user(), wanted_part(plan_id))
    return _back_to(plan_id)


@pages.post("/move-exams")
@allow(is_staff)
def move_exams(plan_id: int) -> ResponseReturnValue:
    launch(moving_exams.ask_to_move_exams(acting_user(), wanted_part(plan_id)))
    return _back_to(plan_id)


@pages.post("/versions/<int:version_id>/publish")
@allow(is_staff)
def publish(plan_id: int, version_id: int) -> ResponseReturnValue:
    part = wanted_part(plan_id)
    concessions = publishing.Concessions(
        accept_faults="as_it_is" in request.args,
        cancel_meetings=request.form.getlist("cancel"),
        move_exams="move_exams" in request.args,
    )
    try:
        if version := publishing.publish(acting_user(), part, version_id, concessions, _seen(), _start()):
            if since := describe_start(version):
                flash(in_words(say("Published. {since}", since=since)))
            else:
                flash(gettext("Published. Lecturers and students now see it in their agenda."))
    except OutOfDateError:
        raise  # Generating again is no answer to this one.
    except RefusedError as refusal:
        context = {"plan": part.plan, "refusal": refusal, "back": page_of_part(plan_id)}
        return render_template("scheduling/schedules/not_published.html", **context), 409
    return _back_to(plan_id)


@pages.post("/versions/<int:version_id>/discard")
@allow(is_staff)
def discard(plan_id: int, version_id: int) -> ResponseReturnValue:
    restoring.discard_draft(acting_user(), wanted_part(plan_id), version_id, _seen())
    return _back_to(plan_id)


@pages.route("/details", methods=["GET", "POST"])
@allow(is_staff)
def details(plan_id: int) -> ResponseReturnValue:
    plan = standing.load_plan(acting_user(), plan_id)
    form = (SemesterDetailsForm if plan.kind == "timetable" else DetailsForm)(
        stored=lambda: read_attributes(plan, "name", "time_zone", "first_day", "last_day")
    )
    zones = {"": gettext("The faculty's")} | get_time_zones(plan)
    form.time_zone.choices = [SelectChoice(zone, label) for zone, label in zones.items()]
    if form.validate_on_submit():
        with form.showing_refusal():
            with asking_first(), form.saving():
                days = (form.data["first_day"], form.data["last_day"]) if "first_day" in form else None
                change_details(acting_user(), plan, form.data["name"], days, form.data["time_zone"])
            flash(gettext("Saved."))
            return _back_to(plan_id)
    return render_template("scheduling/schedules/details.html", plan=plan, form=form), form.status


@pages.post("/<any(archive, restore):action>")
@allow(is_staff)
def archive(plan_id: int, action: str) -> ResponseReturnValue:
    back = url_for(".details", plan_id=plan_id) if action == "archive" else page_of_part(plan_id)
    with asking_first(back):
        set_archived(acting_user(), standing.load_plan(acting_user(), plan_id), action == "archive")
    return _back_to(plan_id)


def _start() -> date | None:
    typed = request.form.get("holds_from", "")
    try:
        return date.fromisoformat(typed) if typed else None
    except ValueError:
        raise RefusedError(say("Not published. “{value}” is not a date.", value=typed)) from None


def _back_to(plan_id: int) -> ResponseReturnValue:
    return redirect(page_of_part(plan_id))


def _seen() -> str:
    """The fingerprint of the draft on the user's page; blank if that had no edits."""
    return request.args.get("seen", "")
