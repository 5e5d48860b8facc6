"""The office's side of the survey."""

from datetime import timedelta

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import DateField
from wtforms.validators import InputRequired

from portal.services.common.access import is_staff, may_enter_wishes
from portal.services.common.faculty import today
from portal.services.plans.standing import read_user_standing
from portal.services.teaching import surveys
from portal.services.teaching.semesters import load_semester, load_shared_semester
from portal.services.teaching.surveys import list_respondents, set_priorities
from portal.web.common.forms import Form
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import flashing_refusal, render_list

pages = Blueprint("survey", __name__, url_prefix="/schedules/<int:plan_id>/wishes")
_USUAL_TIME_TO_ANSWER = timedelta(weeks=1)


class DeadlineForm(Form):
    deadline = DateField(lazy_gettext("Last day to answer"), [InputRequired()])


@pages.route("", methods=["GET", "POST"])
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    plan = load_shared_semester(acting_user(), plan_id)
    survey, closed = surveys.find_survey(plan), surveys.describe_survey_closure(plan)
    form = DeadlineForm(
        deadline=survey.deadline if survey and not closed else today() + _USUAL_TIME_TO_ANSWER
    )
    if form.validate_on_submit():
        with form.showing_refusal():
            surveys.open_survey(acting_user(), plan, form.data["deadline"])
            flash(gettext("The survey is open. Each lecturer finds a notice on signing in."))
            return _back_to(plan_id)
    page = render_list(
        "teaching/wishes/survey.html",
        plan=plan,
        standing=read_user_standing(acting_user(), plan),
        form=form,
        survey=survey,
        closed=closed,
        asked=[
            each for each in list_respondents(plan) if may_enter_wishes(acting_user(), plan, each.lecturer)
        ],
    )
    return page, form.status


@pages.post("/close")
@allow(is_staff)
def close(plan_id: int) -> ResponseReturnValue:
    surveys.close_survey(acting_user(), load_semester(acting_user(), plan_id))
    return _back_to(plan_id)


@pages.post("/remind")
@allow(is_staff)
def remind(plan_id: int) -> ResponseReturnValue:
    with flashing_refusal():
        count = surveys.remind_lecturers(acting_user(), load_semester(acting_user(), plan_id))
        flash(
            gettext("Lecturers reminded: %(count)d.", count=count)
            if count
            else gettext("Everyone who has not answered was already reminded today.")
        )
    return _back_to(plan_id)


@pages.post("/priorities")
@allow(is_staff)
def priorities(plan_id: int) -> ResponseReturnValue:
    plan = load_semester(acting_user(), plan_id)
    sent = {
        each.id: request.form.get(f"priority-{each.id}", None, int)
        for each in surveys.list_asked_lecturers(plan)
    }
    with flashing_refusal():
        set_priorities(acting_user(), plan, {key: value for key, value in sent.items() if value is not None})
        flash(gettext("Saved."))
    return _back_to(plan_id)


def _back_to(plan_id: int) -> ResponseReturnValue:
    return redirect(url_for(".show", plan_id=plan_id))
