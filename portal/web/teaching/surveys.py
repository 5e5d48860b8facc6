"""The office's side of the survey."""

from datetime import date, timedelta
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import DateField, SelectChoice, SelectField
from wtforms.validators import InputRequired

from portal.models.plans import Semester
from portal.services.common.access import is_staff, may_enter_wishes, may_manage
from portal.services.common.errors import require
from portal.services.common.faculty import today
from portal.services.plans.members import read_plan_lecturers
from portal.services.plans.standing import read_user_standing
from portal.services.teaching import surveys
from portal.services.teaching.semesters import load_semester, load_shared_semester
from portal.services.teaching.surveys import Respondent, list_respondents, set_priorities
from portal.web.common.forms import Form, build_form
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import flash_unreachable, flashing_refusal, render_list

pages = Blueprint("survey", __name__, url_prefix="/schedules/<int:plan_id>/wishes")
_USUAL_TIME_TO_ANSWER = timedelta(weeks=1)


class DeadlineForm(Form):
    deadline = DateField(lazy_gettext("Last day to answer"), [InputRequired()])


@pages.route("", methods=["GET", "POST"])
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    plan = load_shared_semester(acting_user(), plan_id)
    form = _deadline_form(plan)
    if form.validate_on_submit():
        require(may_manage(acting_user(), plan))
        with form.showing_refusal():
            with form.saving():
                surveys.open_survey(acting_user(), plan, form.data["deadline"])
            flash(gettext("The survey is open. Each lecturer finds a notice on signing in."))
            return _back_to(plan_id)
    return _page(plan, form)


@pages.post("/close")
@allow(is_staff)
def close(plan_id: int) -> ResponseReturnValue:
    surveys.close_survey(acting_user(), load_semester(acting_user(), plan_id))
    return _back_to(plan_id)


@pages.post("/remind")
@allow(is_staff)
def remind(plan_id: int) -> ResponseReturnValue:
    with flashing_refusal():
        semester = load_semester(acting_user(), plan_id)
        count = surveys.remind_lecturers(acting_user(), semester)
        flash_unreachable(unreachable := surveys.list_unreachable_lecturers(semester))
        if count:
            flash(gettext("Lecturers reminded: %(count)d.", count=count))
        elif not unreachable:
            flash(gettext("Everyone who has not answered was already reminded today."))
    return _back_to(plan_id)


@pages.post("/priorities")
@allow(is_staff)
def priorities(plan_id: int) -> ResponseReturnValue:
    plan = load_semester(acting_user(), plan_id)
    form = _priorities_form(plan, _list_asked(plan))
    form.validate()
    with form.showing_refusal():
        with form.saving():
            sent = {
                each.id: form.data.get(f"priority-{each.id}") for each in surveys.list_asked_lecturers(plan)
            }
            set_priorities(acting_user(), plan, {key: each for key, each in sent.items() if each is not None})
        flash(gettext("Saved."))
        return _back_to(plan_id)
    return _page(plan, _deadline_form(plan, formdata=None), form)


def _back_to(plan_id: int) -> ResponseReturnValue:
    return redirect(url_for(".show", plan_id=plan_id))


def _deadline_form(plan: Semester, **given: Any) -> DeadlineForm:
    def read_deadline() -> dict[str, date | None]:
        survey = surveys.find_survey(plan)
        return {"deadline": survey.deadline if survey and not surveys.describe_survey_closure(plan) else None}

    proposed = read_deadline()["deadline"] or today() + _USUAL_TIME_TO_ANSWER
    return DeadlineForm(stored=read_deadline, deadline=proposed, **given)


def _priorities_form(plan: Semester, asked: list[Respondent], **given: Any) -> Form:
    def read_priorities() -> dict[str, int]:
        return {f"priority-{each.id}": terms.priority for each, terms in read_plan_lecturers(plan).items()}

    fields = {
        f"priority-{each.lecturer.id}": SelectField(
            each.lecturer.label,
            choices=[SelectChoice(str(value), in_words(words)) for value, words in each.priorities.items()],
            coerce=int,
            validate_choice=False,
        )
        for each in asked
    }
    return build_form(fields, stored=read_priorities, **given)


def _list_asked(plan: Semester) -> list[Respondent]:
    return [each for each in list_respondents(plan) if may_enter_wishes(acting_user(), plan, each.lecturer)]


def _page(plan: Semester, form: DeadlineForm, weighing: Form | None = None) -> ResponseReturnValue:
    asked = _list_asked(plan)
    weighing = weighing or _priorities_form(plan, asked, formdata=None)
    page = (render_template if request.method == "POST" else render_list)(
        "teaching/wishes/survey.html",
        plan=plan,
        standing=read_user_standing(acting_user(), plan),
        form=form,
        weighing=weighing,
        survey=surveys.find_survey(plan),
        closed=surveys.describe_survey_closure(plan),
        asked=asked,
    )
    return page, max(form.status, weighing.status)
