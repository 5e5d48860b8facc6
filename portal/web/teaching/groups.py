"""A semester's groups and their students."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import lazy_gettext
from wtforms import RadioField, SelectChoice, SelectMultipleField, TextAreaField

from portal.models.plans import Semester
from portal.services.common.access import is_staff
from portal.services.common.paging import paginate
from portal.services.plans.members import map_student_groups
from portal.services.records.programmes import read_programme_choices
from portal.services.teaching.groups import (
    add_groups,
    delete_group,
    find_named_students,
    list_group_uses,
    read_cohorts,
    regroup_students,
    select_wanted_students,
)
from portal.services.teaching.semesters import load_semester
from portal.web.common.addresses import this_address
from portal.web.common.asking import asking_first
from portal.web.common.forms import Form, required_text
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import flashing_refusal, ticked_ids, wanted_page
from portal.web.plans.parts import render_in_frame

pages = Blueprint("semester_groups", __name__, url_prefix="/schedules/<int:plan_id>/groups")
_A_COHORT = 400  # on one page, so that "Select all" takes all of it


class NewGroupsForm(Form):
    names = required_text(lazy_gettext("New groups"), placeholder="1A, 1B")


class RegroupForm(Form):
    groups = SelectMultipleField(coerce=int, validate_choice=False)
    numbers = TextAreaField(lazy_gettext("Or paste student numbers"), render_kw={"rows": 2})
    way = RadioField(
        choices=[
            SelectChoice("join", lazy_gettext("Put them in")),
            SelectChoice("split", lazy_gettext("Split them evenly")),
            SelectChoice("leave", lazy_gettext("Take them out")),
        ]
    )


@pages.route("", methods=["GET", "POST"])
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    plan, form = load_semester(acting_user(), plan_id), RegroupForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            students = find_named_students(acting_user(), ticked_ids(), form.data["numbers"] or "")
            with asking_first():
                done = regroup_students(
                    acting_user(), plan, students, form.data["groups"] or (), form.data["way"]
                )
            flash(in_words(done))
            return redirect(this_address())
    return _page(plan, form, NewGroupsForm(formdata=None))


@pages.route("/new", methods=["GET", "POST"])
@allow(is_staff)
def add(plan_id: int) -> ResponseReturnValue:
    plan, adding = load_semester(acting_user(), plan_id), NewGroupsForm()
    if adding.validate_on_submit():
        with adding.showing_refusal():
            add_groups(acting_user(), plan, adding.data["names"])
            return redirect(url_for(".show", plan_id=plan.id))
    return _page(plan, RegroupForm(formdata=None), adding)


@pages.post("/<int:group_id>/delete")
@allow(is_staff)
def delete(plan_id: int, group_id: int) -> ResponseReturnValue:
    with flashing_refusal():
        delete_group(acting_user(), load_semester(acting_user(), plan_id), group_id)
    return redirect(url_for(".show", plan_id=plan_id))


def _page(plan: Semester, form: RegroupForm, adding: NewGroupsForm) -> ResponseReturnValue:
    user, groups = acting_user(), list_group_uses(plan)
    wanted = select_wanted_students(user, plan, request.args)
    page = render_in_frame(
        "teaching/semesters/groups.html",
        plan,
        exports=True,
        form=form,
        adding=adding,
        groups=groups,
        groups_of=map_student_groups(each.group for each in groups),
        students=paginate(wanted, wanted_page(), _A_COHORT),
        ticked=set(ticked_ids()),
        programmes=read_programme_choices(user),
        cohorts=read_cohorts(user),
    )
    return page, max(form.status, adding.status)
