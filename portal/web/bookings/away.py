"""Marking dates and hours away, by a lecturer or by the office for them."""

from datetime import date, timedelta

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import DateField, StringField
from wtforms.validators import InputRequired, Optional

from portal.engine.problem import END_OF_DAY
from portal.services.bookings import away
from portal.services.bookings.away import build_away_month
from portal.services.common.access import is_lecturer, is_lecturer_or_staff, is_office, is_staff
from portal.services.common.faculty import today
from portal.web.common.addresses import nearby_date
from portal.web.common.forms import Form
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import render_list

pages = Blueprint("away", __name__, url_prefix="/away")


class AwayForm(Form):
    first = DateField(lazy_gettext("First day away"), [InputRequired()])
    last = DateField(lazy_gettext("Last day away (optional)"), [Optional()])
    start = StringField(
        lazy_gettext("From what time (optional)"), render_kw={"inputmode": "decimal", "placeholder": "08.00"}
    )
    end = StringField(
        lazy_gettext("Until what time (optional)"), render_kw={"inputmode": "decimal", "placeholder": "12.00"}
    )


@pages.get("")
@allow(is_lecturer)
def index() -> ResponseReturnValue:
    return redirect(url_for(".calendar", lecturer_id=acting_user().lecturer_id))


@pages.get("/lecturers")
@allow(is_staff)
def lecturers() -> ResponseReturnValue:
    return render_list("bookings/away/who_is_away.html", lecturers=away.list_kept_lecturers(acting_user()))


@pages.route("/<int:lecturer_id>", methods=["GET", "POST"])
@allow(is_lecturer_or_staff)
def calendar(lecturer_id: int) -> ResponseReturnValue:
    lecturer = away.load_agenda_lecturer(acting_user(), lecturer_id)
    form = AwayForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            days = (form.data["first"], form.data["last"] or form.data["first"])
            hours = (form.minutes_in("start", 0), form.minutes_in("end", END_OF_DAY))
            clashes = away.mark_away(acting_user(), lecturer, days, hours).clashes
            if not clashes:
                flash(gettext("Saved."))
            elif is_office(acting_user()):
                flash(gettext("Saved, but it falls on a published duty. Settle it from the list below."))
            else:
                flash(gettext("Saved, but it falls on a published duty. The office has been told."))
            return _back_to(lecturer_id, days[0])
    month = request.args.get("month", today(), nearby_date).replace(day=1)
    times = away.list_times_away(lecturer)
    page = render_list(
        "bookings/away/away.html",
        lecturer=lecturer,
        form=form,
        times=times,
        days=build_away_month(lecturer, month, times),
        month=month,
        earlier=month - timedelta(days=1),
        later=month + timedelta(days=31),
        today=today(),
    )
    return page, form.status


@pages.post("/<int:lecturer_id>/<int:row_id>/undo")
@allow(is_lecturer_or_staff)
def undo(lecturer_id: int, row_id: int) -> ResponseReturnValue:
    """Takes back one day away if the form names one, and else the whole time away."""
    day = request.form.get("first", None, date.fromisoformat)
    lecturer = away.load_agenda_lecturer(acting_user(), lecturer_id)
    flash(in_words(away.undo_away(acting_user(), lecturer, row_id, day, request.args.get("seen", ""))))
    return _back_to(lecturer_id, day)


def _back_to(lecturer_id: int, day: date | None) -> ResponseReturnValue:
    return redirect(url_for(".calendar", lecturer_id=lecturer_id, month=day))
