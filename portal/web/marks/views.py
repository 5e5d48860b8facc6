"""An exam's page: marks, closing and reopening."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import format_decimal, gettext

from portal.services.access import (
    found,
    is_lecturer_or_staff,
    is_staff,
    may_act_for_member,
    may_close_exam,
    require,
    signed_in,
)
from portal.services.marks.closing import close_exam, reopen_exam
from portal.services.marks.exams import exam_for
from portal.services.marks.marking import give_marks, measures_of
from portal.web.addresses import next_address
from portal.web.guard import acting_user, allow
from portal.web.marks.forms import VERDICTS, ClosingForm, ReopeningForm, marks_form
from portal.web.marks.page import exam_page

pages = Blueprint("marks", __name__, url_prefix="/exams/<int:defense_id>")
pages.add_app_template_filter(VERDICTS.get, "verdict")


@pages.app_template_filter()
def score(value: float) -> str:
    return str(format_decimal(value, "0.##"))


@pages.get("")
@allow(signed_in)
def exam(defense_id: int) -> ResponseReturnValue:
    return exam_page(exam_for(acting_user(), defense_id))


@pages.route("/members/<int:lecturer_id>", methods=["GET", "POST"])
@allow(is_lecturer_or_staff)
def marks(defense_id: int, lecturer_id: int) -> ResponseReturnValue:
    exam = exam_for(acting_user(), defense_id)
    member = found(exam.member(lecturer_id))
    require(may_act_for_member(acting_user(), member, exam.defense))
    if request.method != "POST":
        return exam_page(exam, member)
    measures = measures_of(exam)
    form = marks_form(measures, None, sent=True)
    if form.validate():
        with form.showing_refusal():
            scores = {measure.criterion: form[measure.field].score for measure in measures}
            give_marks(acting_user(), defense_id, lecturer_id, scores, form.data["notes"])
            flash(gettext("The marks are saved."))
            return back_to_exam(defense_id)
    return exam_page(exam, member, marks=form)


@pages.post("/close")
@allow(is_lecturer_or_staff)
def close(defense_id: int) -> ResponseReturnValue:
    exam = exam_for(acting_user(), defense_id)
    require(may_close_exam(acting_user(), exam.placement))
    form = ClosingForm().about(exam)
    if form.validate():
        with form.showing_refusal():
            close_exam(
                acting_user(), defense_id, form.data["verdict"], form.data["absent"], form.data["note"]
            )
            flash(gettext("The exam is closed, and the student has been told."))
            return back_to_exam(defense_id)
    return exam_page(exam, closing=form)


@pages.post("/reopen")
@allow(is_staff)
def reopen(defense_id: int) -> ResponseReturnValue:
    form = ReopeningForm()
    if form.validate():
        with form.showing_refusal():
            reopen_exam(acting_user(), defense_id, form.data["reason"])
            flash(gettext("The exam is open again."))
            return back_to_exam(defense_id)
    return exam_page(exam_for(acting_user(), defense_id), reopening=form)


def back_to_exam(defense_id: int) -> ResponseReturnValue:
    return redirect(next_address(url_for("marks.exam", defense_id=defense_id)))
