"""A semester's days, periods and dates."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import SelectMultipleField

from portal.engine.problem import WEEKDAYS
from portal.models.plans import Semester
from portal.services.common.access import is_staff
from portal.services.teaching.semesters import load_semester
from portal.services.teaching.week import (
    TeachingWeek,
    change_week,
    format_periods,
    format_spans,
    lay_out_periods,
    list_breaks,
    parse_periods,
    parse_span,
    parse_spans,
    read_teaching_week,
)
from portal.tables.values import number
from portal.web.common.asking import asking_first
from portal.web.common.forms import Form, day_choices, parsed_field, teaching_date_fields
from portal.web.common.guard import acting_user, allow
from portal.web.plans.parts import render_in_frame

pages = Blueprint("semester_week", __name__, url_prefix="/schedules/<int:plan_id>")


class WeekForm(Form):
    blank_if_omitted = True

    first_day, last_day = teaching_date_fields()
    days = SelectMultipleField(lazy_gettext("Teaching days"))
    periods = parsed_field(
        lazy_gettext("Periods"),
        parse_periods,
        lazy_gettext(
            "One on each line, with a name after it if you wish, as in 07:30-08:20 Pagi-1. "
            "Time between two periods is a break, and no meeting runs across it."
        ),
        required=True,
        rows=11,
    )
    prayer = parsed_field(
        lazy_gettext("Friday prayer"),
        parse_span,
        lazy_gettext("As in 11:30-13:00. No class is held in a Friday period that it touches."),
    )


class LayoutForm(Form):
    """Fills in the periods of `WeekForm`, with which it is sent."""

    hours = parsed_field(lazy_gettext("The day runs"), parse_span, required=True)
    minutes = parsed_field(lazy_gettext("Minutes a period"), number(10, 480), required=True)
    breaks = parsed_field(
        lazy_gettext("Breaks"), parse_spans, lazy_gettext("As in 10:00-10:20, 12:00-13:00.")
    )


@pages.route("/periods", methods=["GET", "POST"])
@allow(is_staff)
def edit(plan_id: int) -> ResponseReturnValue:
    plan = load_semester(acting_user(), plan_id)
    form, layout = _forms(plan)
    if "lay_out" in request.form:
        if layout.validate():
            periods = lay_out_periods(layout.hours.value, layout.minutes.value, layout.breaks.value or ())
            form.periods.data = format_spans(periods)
    elif form.validate_on_submit():
        with form.showing_refusal():
            with asking_first(), form.saving():
                dates, days = (form.data["first_day"], form.data["last_day"]), tuple(form.data["days"] or ())
                named = form.periods.value or {}
                change_week(
                    acting_user(), plan, TeachingWeek(*dates, days, tuple(named), form.prayer.value, named)
                )
            flash(gettext("Saved."))
            return redirect(url_for(".edit", plan_id=plan.id))
    return render_in_frame("teaching/semesters/week.html", plan, form=form, layout=layout), max(
        form.status, layout.status
    )


def _forms(plan: Semester) -> tuple[WeekForm, LayoutForm]:
    form = WeekForm(stored=lambda: _read_week(plan))
    form.days.choices = day_choices(WEEKDAYS)
    return form, LayoutForm(data=_read_week(plan) if request.method == "GET" else None)


def _read_week(plan: Semester) -> dict[str, object]:
    week = read_teaching_week(plan)
    first, last = week.periods[0], week.periods[-1]
    return vars(week) | {
        "periods": format_periods(week.periods, week.names),
        "prayer": format_spans([week.prayer] if week.prayer else []),
        "hours": format_spans([(first[0], last[1])]),
        "minutes": str(first[1] - first[0]),
        "breaks": format_spans(list_breaks(week.periods), ", "),
    }
