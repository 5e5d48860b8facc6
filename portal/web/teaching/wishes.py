"""A lecturer's wishes, painted by themselves or by the office for them."""

from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import BooleanField, IntegerField
from wtforms.validators import Optional

from portal.services.common.access import is_lecturer, is_lecturer_or_staff
from portal.services.common.errors import found
from portal.services.teaching import wishes
from portal.services.teaching.surveys import find_survey, list_surveys
from portal.services.teaching.wishes import LEVELS, Paint, PaintedWeek
from portal.web.common.forms import Form
from portal.web.common.guard import acting_user, allow

pages = Blueprint("wishes", __name__, url_prefix="/wishes")
_LEVELS = {str(level or "no"): level for level in LEVELS}


class LimitsForm(Form):
    max_days = IntegerField(lazy_gettext("Most teaching days a week"), [Optional()])
    max_per_day = IntegerField(lazy_gettext("Most classes in a day"), [Optional()])
    max_in_row = IntegerField(lazy_gettext("Most classes in a row"), [Optional()])
    stay_in_room = BooleanField(lazy_gettext("Stay in one room between classes in a row"))


@pages.get("")
@allow(is_lecturer)
def own() -> ResponseReturnValue:
    lecturer = found(acting_user().lecturer)
    surveys = list_surveys(lecturer)
    if len(surveys) == 1:
        return redirect(url_for(".answer", plan_id=surveys[0].semester_id, lecturer_id=lecturer.id))
    return render_template("teaching/wishes/own.html", surveys=surveys)


@pages.route("/<int:plan_id>/<int:lecturer_id>", methods=["GET", "POST"])
@allow(is_lecturer_or_staff)
def answer(plan_id: int, lecturer_id: int) -> ResponseReturnValue:
    user = acting_user()
    plan, lecturer = wishes.load_respondent(user, plan_id, lecturer_id)
    locked, own = wishes.describe_wishes_lock(user, plan, lecturer), user.lecturer_id == lecturer.id
    given = wishes.read_wishes(plan, lecturer, propose=not locked)
    form = LimitsForm(data=given.limits if request.method != "POST" or locked else None)
    if form.validate_on_submit():
        with form.showing_refusal():
            wishes.save_wishes(user, plan, lecturer, posted_paint(given.week), form.data)
            flash(gettext("The wishes are saved."))
            return redirect(
                request.script_root + request.path if own else url_for("survey.show", plan_id=plan.id)
            )
    page = render_template(
        "teaching/wishes/answer.html",
        plan=plan,
        lecturer=lecturer,
        own=own,
        locked=locked,
        survey=find_survey(plan),
        answer=given,
        week=given.week if locked else as_posted(given.week),
        form=form,
    )
    return page, form.status


def posted_paint(week: PaintedWeek) -> Paint:
    """Reads the painted cells that were sent and are valid. The others stay as they are."""
    sent = {(day, start): request.form.get(f"paint-{day}-{start}", "") for day, start in week.paint}
    return {cell: _LEVELS[text] for cell, text in sent.items() if text in _LEVELS and cell not in week.closed}


def as_posted(week: PaintedWeek) -> PaintedWeek:
    """Returns the week with what was just painted, so that a refused form loses none of it."""
    return replace(week, paint={**week.paint, **posted_paint(week)})
