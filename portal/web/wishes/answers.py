"""A lecturer's wishes, painted by themselves or by the office for them."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import BooleanField, IntegerField
from wtforms.validators import Optional

from portal.services.access import found, is_lecturer, is_lecturer_or_staff
from portal.services.wishes.answers import answer_of, save_answer, semester_and_lecturer_for, why_locked
from portal.services.wishes.surveys import survey_of, surveys_of
from portal.web.forms import Form
from portal.web.guard import acting_user, allow
from portal.web.wishes.painter import as_posted, posted_paint

pages = Blueprint("wishes", __name__, url_prefix="/wishes")


class LimitsForm(Form):
    max_days = IntegerField(lazy_gettext("Most teaching days a week"), [Optional()])
    max_per_day = IntegerField(lazy_gettext("Most classes in a day"), [Optional()])
    max_in_row = IntegerField(lazy_gettext("Most classes in a row"), [Optional()])
    stay_in_room = BooleanField(lazy_gettext("Stay in one room between classes in a row"))


@pages.get("")
@allow(is_lecturer)
def own() -> ResponseReturnValue:
    lecturer = found(acting_user().lecturer)
    surveys = surveys_of(lecturer)
    if len(surveys) == 1:
        return redirect(url_for(".answer", plan_id=surveys[0].semester_id, lecturer_id=lecturer.id))
    return render_template("wishes/own.html", surveys=surveys)


@pages.route("/<int:plan_id>/<int:lecturer_id>", methods=["GET", "POST"])
@allow(is_lecturer_or_staff)
def answer(plan_id: int, lecturer_id: int) -> ResponseReturnValue:
    user = acting_user()
    plan, lecturer = semester_and_lecturer_for(user, plan_id, lecturer_id)
    locked, own = why_locked(user, plan, lecturer), user.lecturer_id == lecturer.id
    given = answer_of(plan, lecturer, propose=not locked)
    form = LimitsForm(data=given.limits if request.method != "POST" or locked else None)
    if form.validate_on_submit():
        with form.showing_refusal():
            save_answer(user, plan, lecturer, posted_paint(given.week), form.data)
            flash(gettext("The wishes are saved."))
            return redirect(
                request.script_root + request.path if own else url_for("survey.show", plan_id=plan.id)
            )
    page = render_template(
        "wishes/answer.html",
        plan=plan,
        lecturer=lecturer,
        own=own,
        locked=locked,
        survey=survey_of(plan),
        answer=given,
        week=given.week if locked else as_posted(given.week),
        form=form,
    )
    return page, form.status
