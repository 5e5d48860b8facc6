"""Starting a semester, and exporting any plan."""

import io

from flask import Blueprint, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from werkzeug.utils import secure_filename
from wtforms import SelectChoice, SelectField

from portal.services.common.access import is_staff
from portal.services.common.errors import require
from portal.services.outputs.workbooks import export_plan
from portal.services.plans.standing import list_plan_programmes, load_plan
from portal.services.teaching import semesters
from portal.web.common.forms import CreatingForm, required_text, teaching_date_fields
from portal.web.common.guard import acting_user, allow

pages = Blueprint("semesters", __name__)


class StartForm(CreatingForm):
    name = required_text(lazy_gettext("Name of the semester"))
    source = SelectField(
        lazy_gettext("Start from"),
        description=lazy_gettext(
            "A copy has the classes, groups, periods, rules and wishes, but no students in its groups."
        ),
    )
    first_day, last_day = teaching_date_fields()


@pages.route("/semesters/new", methods=["GET", "POST"])
@allow(is_staff)
def new() -> ResponseReturnValue:
    user, usual = acting_user(), semesters.make_usual_week(semesters.find_unplanned_start(acting_user()))
    empty = {f"empty-{each.id}" if each else "empty": each for each in list_plan_programmes(user)}
    sources = {str(each.id): each for each in semesters.list_managed_semesters(user)}
    require(bool(empty))
    form = StartForm(
        name=semesters.make_semester_name(usual.first_day), source=request.args.get("source"), **vars(usual)
    )
    form.source.choices = [
        SelectChoice(
            value,
            gettext("Empty, for %(name)s", name=each.label)
            if each
            else gettext("Empty, for the whole faculty"),
        )
        for value, each in empty.items()
    ] + [
        SelectChoice(value, gettext("A copy of %(name)s", name=each.name)) for value, each in sources.items()
    ]
    if form.validate_on_submit():
        name, source, key, first, last = (
            form.data[n] for n in ("name", "source", "key", "first_day", "last_day")
        )
        with form.showing_refusal():
            if source in sources:
                plan = semesters.copy_semester(user, sources[source], name, (first, last), key)
                flash(
                    gettext("The semester is copied. Change what differs in the tabs below, then generate.")
                )
                return redirect(url_for("schedules.show", plan_id=plan.id))
            plan = semesters.start_semester(
                user, name, semesters.make_usual_week(first, last), empty[source], key
            )
            flash(gettext("The semester is started. Check its days and periods, then go on to Classes."))
            return redirect(url_for("semester_week.edit", plan_id=plan.id))
    return render_template("teaching/semesters/new.html", form=form), form.status


@pages.get("/schedules/<int:plan_id>/tables.zip")
@allow(is_staff)
def export(plan_id: int) -> ResponseReturnValue:
    plan = load_plan(acting_user(), plan_id)
    name = f"{secure_filename(plan.name) or 'tables'}.zip"
    return send_file(io.BytesIO(export_plan(acting_user(), plan)), as_attachment=True, download_name=name)
