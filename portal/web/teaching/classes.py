"""The sheet of classes, and opening sections into it."""

import re

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import SelectMultipleField

from portal.services.common.access import is_staff
from portal.services.teaching.class_sheet import ClassSheet
from portal.services.teaching.classes import list_offered_courses, open_sections
from portal.services.teaching.semesters import load_shared_semester
from portal.tables.values import number
from portal.web.common.forms import Form, parsed_field
from portal.web.common.guard import acting_user, allow
from portal.web.plans.parts import render_in_frame
from portal.web.teaching.sheets import columns_of, save_posted_edits, state_of

pages = Blueprint("semester_classes", __name__, url_prefix="/schedules/<int:plan_id>/classes")


class SectionsForm(Form):
    courses = SelectMultipleField(coerce=int, validate_choice=False)
    sections = parsed_field(
        lazy_gettext("Sections of each"),
        lambda text: re.findall(r"[^\s,;]+", text),
        lazy_gettext("As in A, B, C. A section that is open already is skipped."),
        required=True,
    )
    size = parsed_field(lazy_gettext("Students in each section"), number(0, 100_000))


@pages.route("", methods=["GET", "POST"])
@allow(is_staff)
def sheet(plan_id: int) -> ResponseReturnValue:
    plan = load_shared_semester(acting_user(), plan_id)
    if request.method == "POST":
        return save_posted_edits(plan, ClassSheet)
    classes = ClassSheet(acting_user(), plan)
    return render_in_frame(
        "teaching/semesters/classes.html",
        plan,
        exports=True,
        sheet=classes,
        columns=columns_of(classes),
        state=state_of(classes),
    )


@pages.route("/open", methods=["GET", "POST"])
@allow(is_staff)
def sections(plan_id: int) -> ResponseReturnValue:
    plan = load_shared_semester(acting_user(), plan_id)
    form = SectionsForm(data={"sections": "A, B"})
    if form.validate_on_submit():
        with form.showing_refusal():
            ticked = form.data["courses"] or ()
            opened = open_sections(acting_user(), plan, ticked, form.sections.value or (), form.size.value)
            flash(gettext("Sections opened: %(count)d. Now give them their lecturers.", count=len(opened)))
            return redirect(url_for(".sheet", plan_id=plan.id))
    return render_in_frame(
        "teaching/semesters/sections.html", plan, form=form, courses=list_offered_courses(acting_user(), plan)
    ), form.status
