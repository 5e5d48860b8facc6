"""A lecturer's wishes, painted by themselves or by the office for them."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import BooleanField, IntegerField, SelectChoice, SelectField
from wtforms.validators import Optional

from portal.engine.problem import clock
from portal.services.common.access import is_lecturer, is_lecturer_or_staff
from portal.services.common.errors import RefusedError, found
from portal.services.teaching import wishes
from portal.services.teaching.surveys import find_survey, list_surveys
from portal.services.teaching.wishes import LEVELS, Paint, PaintedWeek, WeekCell
from portal.web.common.forms import Form, Stored, build_form
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import write_day

pages = Blueprint("wishes", __name__, url_prefix="/wishes")
_LEVELS = {str(level or "no"): level for level in LEVELS}
_LEVEL_NAMES = {
    "1": lazy_gettext("Best"),
    "2": lazy_gettext("Good"),
    "3": lazy_gettext("So-so"),
    "4": lazy_gettext("Rather not"),
    "5": lazy_gettext("Worst"),
    "no": lazy_gettext("Cannot"),
}
pages.add_app_template_global(_LEVEL_NAMES.copy, "read_level_names")


class LimitsForm(Form):
    blank_if_omitted = True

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

    def read_answer() -> dict[str, Any]:
        present = wishes.read_wishes(plan, lecturer, propose=not locked)
        return present.limits | read_cells(present.week)

    form = painter_form(given.week, LimitsForm, stored=read_answer)
    if form.validate_on_submit():
        with form.showing_refusal():
            if locked:
                raise RefusedError(locked)
            with form.saving():
                wishes.save_wishes(user, plan, lecturer, read_paint(form, given.week), form.data)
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
        week=as_posted(form, given.week),
        form=form,
    )
    return page, form.status


def painter_form(week: PaintedWeek, base: type[Form] = Form, *, stored: Stored) -> Form:
    """Makes a form with a field for each cell, which the macro `painter` draws."""
    levels = [SelectChoice(*each) for each in _LEVEL_NAMES.items()]
    fields = {
        name: SelectField(f"{write_day(day)} {clock(start)}", choices=levels, validate_choice=False)
        for name, (day, start) in _name_cells(week).items()
    }
    return build_form(fields, base, stored=stored)


def read_cells(week: PaintedWeek) -> dict[str, str]:
    return {name: str(week.paint[cell] or "no") for name, cell in _name_cells(week).items()}


def read_paint(form: Form, week: PaintedWeek) -> Paint:
    """Reads the painted cells that were sent and are valid. The others stay as they are."""
    sent = {cell: form[name].data for name, cell in _name_cells(week).items() if form[name].raw_data}
    return {cell: _LEVELS[text] for cell, text in sent.items() if text in _LEVELS}


def as_posted(form: Form, week: PaintedWeek) -> PaintedWeek:
    """Returns the week with what was just painted, so that a refused form loses none of it."""
    return replace(week, paint={**week.paint, **read_paint(form, week)})


def _name_cells(week: PaintedWeek) -> dict[str, WeekCell]:
    return {
        f"paint-{day}-{start}": (day, start) for day, start in week.paint if (day, start) not in week.closed
    }
