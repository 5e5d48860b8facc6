"""Opening a round, and changing it."""

from contextlib import suppress
from datetime import date, datetime

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.faculty import Programme
from portal.services.access import is_staff, require
from portal.services.errors import RefusedError
from portal.services.rounds import opening, proposal
from portal.services.schedules.plans import programmes_for
from portal.tables.values import YEARS
from portal.web.guard import acting_user, allow
from portal.web.rounds.forms import RoundForm

pages = Blueprint("rounds", __name__)


@pages.route("/rounds/new", methods=["GET", "POST"])
@allow(is_staff)
def new() -> ResponseReturnValue:
    programmes = {str(each.id) if each else "all": each for each in programmes_for(acting_user())}
    require(bool(programmes))
    usual = next(iter(programmes.values()))
    month = _wanted_month(usual)
    form = RoundForm(proposal.usual_terms(month, usual))
    form.programme.choices = [
        (value, each.label if each else gettext("The whole faculty")) for value, each in programmes.items()
    ]
    if _is_sent(form):
        with form.showing_refusal():
            plan = opening.open_round(
                acting_user(), form.terms(), programmes[form.programme.data], form.key.data
            )
            flash(gettext("The round is open. Students can register until its deadline."))
            return redirect(url_for("schedules.show", plan_id=plan.id))
    return _page(form, month=month, months=[proposal.months_after(month, step) for step in (-1, 0, 1)])


@pages.route("/schedules/<int:plan_id>/sessions", methods=["GET", "POST"])
@allow(is_staff)
def edit(plan_id: int) -> ResponseReturnValue:
    plan = opening.round_for(acting_user(), plan_id)
    require(plan.takes_registrations)
    form = RoundForm(proposal.terms_of(plan))
    del form.programme
    if _is_sent(form):
        with form.showing_refusal():
            opening.change_round(acting_user(), plan, form.terms())
            flash(gettext("Saved."))
            return redirect(url_for("schedules.show", plan_id=plan.id))
    return _page(form, plan=plan)


def _is_sent(form: RoundForm) -> bool:
    """htmx posts the form only to redraw its grid."""
    return "HX-Request" not in request.headers and form.validate_on_submit()


def _wanted_month(programme: Programme | None) -> date:
    with suppress(ValueError):
        month = datetime.strptime(request.args.get("month", ""), "%Y-%m").date()
        if month.year in YEARS:
            return month
    return proposal.month_to_open(programme)


def _page(form: RoundForm, **context: object) -> ResponseReturnValue:
    grid, ticks, no_grid = form.grid(), None, None
    try:
        ticks = form.ticks(grid) if grid else None
    except RefusedError as refusal:
        no_grid = refusal.message
    page = render_template("rounds/form.html", form=form, grid=grid, ticks=ticks, no_grid=no_grid, **context)
    return page, form.status
