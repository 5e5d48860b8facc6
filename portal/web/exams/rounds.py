"""Opening a round, and changing it."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import DateField, IntegerField, SelectField, SelectMultipleField, StringField
from wtforms.validators import InputRequired, Length, NumberRange, ValidationError

from portal.engine.problem import clock
from portal.models.faculty import Programme
from portal.services.common.access import is_staff
from portal.services.common.errors import RefusedError, require
from portal.services.exams import rounds
from portal.services.exams.rounds import RoundTerms, SessionGrid, SessionKey, SessionOffer
from portal.services.plans.standing import list_plan_programmes
from portal.tables.values import YEARS, BadValueError, time_of_day
from portal.web.common.forms import CreatingForm, required_text
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words

pages = Blueprint("rounds", __name__)


def _times(text: str) -> tuple[int, ...]:
    return tuple(sorted({time_of_day(word) for word in re.findall(r"[^\s,;]+", text)}))


def _key(session: SessionKey) -> str:
    return f"{session[0]}T{clock(session[1])}"


def _format_terms(terms: RoundTerms) -> dict[str, Any]:
    grid, rooms, lecturers = terms.grid, rounds.list_offered_rooms(), rounds.list_offered_examiners()
    return {
        **vars(terms),
        **vars(grid),
        "starts": ", ".join(map(clock, grid.starts)),
        "sessions": [_key(each) for each in sorted(terms.sessions)],
        "shown": [_key((day, start)) for day in grid.days for start in grid.starts],
        "rooms": [each.id for each in rooms if each.id not in terms.unused_rooms],
        "lecturers": [each.id for each in lecturers if each.id not in terms.unused_lecturers],
    }


class RoundForm(CreatingForm):
    """A round and its sessions. `shown` lists those the office has seen; any other is ticked if usual."""

    blank_if_omitted = True

    name = required_text(lazy_gettext("Name of the round"))
    programme = SelectField(lazy_gettext("For whom"))
    deadline = DateField(lazy_gettext("Last day to register"), [InputRequired()])
    first_day = DateField(lazy_gettext("First exam day"), [InputRequired()])
    last_day = DateField(lazy_gettext("Last exam day"), [InputRequired()])
    starts = StringField(lazy_gettext("Sessions start at"), [InputRequired(), Length(max=200)])
    minutes = IntegerField(lazy_gettext("Minutes a session"), [InputRequired(), NumberRange(10, 480)])
    sessions = SelectMultipleField(validate_choice=False)
    shown = SelectMultipleField(validate_choice=False)
    rooms = SelectMultipleField(lazy_gettext("Rooms"), coerce=int, validate_choice=False)
    lecturers = SelectMultipleField(lazy_gettext("Examiners"), coerce=int, validate_choice=False)

    def __init__(self, **given: Any) -> None:
        super().__init__(**given)
        rooms, lecturers = rounds.list_offered_rooms(), rounds.list_offered_examiners()
        self.rooms.choices = [(each.id, " · ".join(filter(None, (each.label, each.kind)))) for each in rooms]
        self.lecturers.choices = [(each.id, each.label) for each in lecturers]

    def validate_starts(self, field: StringField) -> None:
        try:
            _times(field.data or "")
        except BadValueError as error:
            raise ValidationError(in_words(error.causes[0])) from None

    def grid(self) -> SessionGrid | None:
        """Returns the grid of sessions as typed, or None while one of its fields cannot be read."""
        data = self.data
        try:
            starts = _times(data["starts"] or "")
        except BadValueError:
            return None
        if not (data["first_day"] and data["last_day"] and data["minutes"]):
            return None
        return SessionGrid(data["first_day"], data["last_day"], starts, data["minutes"])

    def ticks(self, grid: SessionGrid) -> dict[SessionKey, tuple[str, SessionOffer, bool]]:
        """Maps each session to its value in the form, its offer, and whether it is ticked."""
        ticked, shown = set(self.sessions.data or ()), set(self.shown.data or ())
        keys = {
            session: (_key(session), offer) for session, offer in rounds.read_session_offers(grid).items()
        }
        return {
            session: (key, offer, not offer.holiday and (key in ticked if key in shown else offer.usual))
            for session, (key, offer) in keys.items()
        }

    def terms(self) -> RoundTerms:
        grid, data = self.grid(), self.data
        assert grid is not None
        return RoundTerms(
            data["name"],
            grid,
            frozenset(session for session, (_, _, ticked) in self.ticks(grid).items() if ticked),
            data["deadline"],
            frozenset(each.id for each in rounds.list_offered_examiners()) - set(data["lecturers"] or ()),
            frozenset(each.id for each in rounds.list_offered_rooms()) - set(data["rooms"] or ()),
        )


@pages.route("/rounds/new", methods=["GET", "POST"])
@allow(is_staff)
def new() -> ResponseReturnValue:
    programmes = {str(each.id) if each else "all": each for each in list_plan_programmes(acting_user())}
    require(bool(programmes))
    usual = next(iter(programmes.values()))
    month = _wanted_month(usual)
    form = RoundForm(
        data=None if request.method == "POST" else _format_terms(rounds.build_usual_terms(month, usual))
    )
    form.programme.choices = [
        (value, each.label if each else gettext("The whole faculty")) for value, each in programmes.items()
    ]
    if _is_sent(form):
        with form.showing_refusal():
            plan = rounds.open_round(
                acting_user(), form.terms(), programmes[form.programme.data], form.key.data
            )
            flash(gettext("The round is open. Students can register until its deadline."))
            return redirect(url_for("schedules.show", plan_id=plan.id))
    return _page(form, month=month, months=[rounds.add_months(month, step) for step in (-1, 0, 1)])


@pages.route("/schedules/<int:plan_id>/sessions", methods=["GET", "POST"])
@allow(is_staff)
def edit(plan_id: int) -> ResponseReturnValue:
    plan = rounds.load_round(acting_user(), plan_id)
    require(plan.takes_registrations)
    form = RoundForm(stored=lambda: _format_terms(rounds.read_round_terms(plan)))
    del form.programme
    if _is_sent(form):
        with form.showing_refusal():
            with form.saving():
                rounds.change_round(acting_user(), plan, form.terms())
            flash(gettext("Saved."))
            return redirect(url_for("schedules.show", plan_id=plan.id))
    return _page(form, plan=plan)


def _is_sent(form: RoundForm) -> bool:
    """Whether the form was submitted and is valid. htmx posts it only to redraw its grid."""
    return "HX-Request" not in request.headers and form.validate_on_submit()


def _wanted_month(programme: Programme | None) -> date:
    with suppress(ValueError):
        month = datetime.strptime(request.args.get("month", ""), "%Y-%m").date()
        if month.year in YEARS:
            return month
    return rounds.find_month_to_open(programme)


def _page(form: RoundForm, **context: object) -> ResponseReturnValue:
    grid, ticks, no_grid = form.grid(), None, None
    try:
        ticks = form.ticks(grid) if grid else None
    except RefusedError as refusal:
        no_grid = refusal.message
    page = render_template(
        "exams/rounds/form.html", form=form, grid=grid, ticks=ticks, no_grid=no_grid, **context
    )
    return page, form.status
