"""Closed times and pinned classes."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import SelectChoice, SelectField, SelectMultipleField

from portal.engine.problem import END_OF_DAY, clock
from portal.models.plans import Plan, Semester
from portal.services.common.access import is_staff
from portal.services.plans import closed_times
from portal.services.plans.editing import list_broken_pins
from portal.services.plans.kinds import kind_of
from portal.services.plans.pinning import list_board_pins, list_lifted_pins
from portal.services.plans.standing import load_plan
from portal.services.plans.tables import read_pins
from portal.services.teaching import classes
from portal.services.teaching.semesters import load_semester
from portal.tables.values import time_of_day
from portal.web.common.forms import Form, day_choices, parsed_field
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import flashing_refusal
from portal.web.plans.parts import render_in_frame

pages = Blueprint("semester_times", __name__, url_prefix="/schedules/<int:plan_id>/fixed-times")


class CloseForm(Form):
    who = SelectField(lazy_gettext("Closed to"))
    days = SelectMultipleField(lazy_gettext("Days"), description=lazy_gettext("Tick none for every day."))
    start = parsed_field(lazy_gettext("From"), time_of_day, lazy_gettext("Blank: the start of the day."))
    end = parsed_field(lazy_gettext("Until"), time_of_day, lazy_gettext("Blank: the end of the day."))


class PinForm(Form):
    lesson = SelectField(lazy_gettext("Class"))
    day = SelectField(lazy_gettext("Day"))
    at = SelectField(lazy_gettext("Starts at"))
    room = SelectField(lazy_gettext("Room"), default="")


@pages.route("", methods=["GET", "POST"])
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    plan = load_plan(acting_user(), plan_id)
    closing = _closing(plan)
    pinning = _pinning(plan) if isinstance(plan, Semester) else None  # an exam is pinned on the board
    form = pinning if pinning and "pin" in request.form else closing
    if form.validate_on_submit():
        with form.showing_refusal():
            _save(plan, form)
            flash(gettext("Saved."))
            return redirect(url_for(".show", plan_id=plan.id))
    pins = read_pins(plan) if pinning else []
    lists = {
        "closed": closed_times.list_closed_times(plan),
        "pins": pins,
        "lifted": list_lifted_pins(plan) if pins else [],
        "board_pins": (board_pins := list_board_pins(plan) if pinning else []),
        "broken": (pins or board_pins) and list_broken_pins(plan),
    }
    return render_in_frame(
        "plans/closed_times.html", plan, exports=True, closing=closing, pinning=pinning, **lists
    ), form.status


@pages.post("/<any(closed, pins):kind>/<int:row_id>/delete")
@allow(is_staff)
def delete(plan_id: int, kind: str, row_id: int) -> ResponseReturnValue:
    with flashing_refusal():
        if kind == "pins":
            classes.unpin_class(acting_user(), load_semester(acting_user(), plan_id), row_id)
        else:
            closed_times.reopen_time(acting_user(), load_plan(acting_user(), plan_id), row_id)
    return redirect(url_for(".show", plan_id=plan_id))


def _save(plan: Plan, form: CloseForm | PinForm) -> None:
    data = form.data
    if isinstance(form, PinForm):
        place = classes.PinPlace(data["day"], int(data["at"]), int(data["room"]) if data["room"] else None)
        classes.pin_class(acting_user(), load_semester(acting_user(), plan.id), int(data["lesson"]), place)
    else:
        span = (form.start.value or 0, END_OF_DAY if form.end.value is None else form.end.value)
        closed_times.close_time(acting_user(), plan, data["who"], data["days"] or (), span)


def _closing(plan: Plan) -> CloseForm:
    closing, names = CloseForm(), closed_times.read_closable(plan)
    activities = in_words(kind_of(plan).activities_heading)
    headings = {"group": gettext("Groups"), "room": gettext("Rooms"), "activity": activities}
    closing.who.choices = [SelectChoice(closed_times.EVERYONE, gettext("Everyone"))] + [
        SelectChoice(f"{kind}-{key}", name, optgroup=heading)
        for kind, heading in headings.items()
        for key, name in names[kind].items()
    ]
    closing.days.choices = day_choices(closed_times.list_plan_days(plan))
    return closing


def _pinning(plan: Semester) -> PinForm:
    pinning, names = PinForm(), closed_times.read_closable(plan)
    pinning.day.choices = day_choices(plan.days)
    pinning.lesson.choices = [SelectChoice(str(key), name) for key, name in names["activity"].items()]
    pinning.at.choices = [SelectChoice(str(each.start), clock(each.start)) for each in plan.periods]
    rooms = {"": gettext("Any that suits")} | {str(key): name for key, name in names["room"].items()}
    pinning.room.choices = [SelectChoice(key, name) for key, name in rooms.items()]
    return pinning
