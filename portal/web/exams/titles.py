"""The title and the supervisors, the stages passed before, and archiving."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.common.access import is_staff, signed_in
from portal.services.common.faculty import list_active_stages
from portal.services.exams import titles
from portal.services.exams.archiving import set_thesis_archived
from portal.services.exams.theses import (
    find_current_thesis,
    finish_thesis,
    list_recordable_stages,
    list_theses_to_manage,
    load_student_to_act_as,
    load_thesis_to_manage,
    record_earlier_passes,
    record_shared_pass,
)
from portal.web.common.addresses import return_to_thesis
from portal.web.common.asking import asking_first
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import back_to_list, flashing_refusal, ticked_ids
from portal.web.exams.fingerprints import fingerprint_title
from portal.web.exams.thesis_forms import (
    NoteForm,
    earlier_passes_form,
    ids_in,
    shared_pass_form,
    supervisors_form,
    title_form,
)

pages = Blueprint("titles", __name__, url_prefix="/theses")


@pages.route("/title/<int:student_id>", methods=["GET", "POST"])
@allow(signed_in)
def edit(student_id: int) -> ResponseReturnValue:
    student = load_student_to_act_as(acting_user(), student_id)
    thesis = find_current_thesis(student)
    form = title_form(
        student, thesis, titles.list_possible_fields(thesis), titles.list_possible_supervisors(student)
    )
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                fields, wishes = form["fields"].data or [], ids_in(form, "wish_")
                saved = titles.submit_title(acting_user(), student_id, form["title"].data, fields, wishes)
            return return_to_thesis(gettext("The title is saved."), saved.id)
    return render_template("exams/theses/title.html", form=form, student=student, thesis=thesis), form.status


@pages.route("/<int:thesis_id>/return", methods=["GET", "POST"])
@allow(is_staff)
def send_back(thesis_id: int) -> ResponseReturnValue:
    thesis = load_thesis_to_manage(acting_user(), thesis_id)
    form = NoteForm(stored=lambda: {"note": thesis.note}, about=lambda: fingerprint_title(thesis))
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                titles.return_title(acting_user(), thesis_id, form["note"].data)
            return return_to_thesis(gettext("Returned to the student."), thesis_id)
    page = render_template(
        "exams/theses/return.html",
        form=form,
        thesis=thesis,
        heading=gettext("Return the title"),
        about=thesis.title,
    )
    return page, form.status


@pages.route("/<int:thesis_id>/supervisors", methods=["GET", "POST"])
@allow(is_staff)
def supervisors(thesis_id: int) -> ResponseReturnValue:
    thesis = load_thesis_to_manage(acting_user(), thesis_id)
    candidates = titles.list_supervisor_offers(thesis)
    form = supervisors_form(thesis, candidates)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                titles.assign_supervisors(
                    acting_user(),
                    thesis_id,
                    ids_in(form, "supervisor_"),
                    beyond_quota=bool(form.data.get("beyond_quota")),
                )
            return return_to_thesis(gettext("The supervisors are assigned."), thesis_id)
    return render_template(
        "exams/theses/supervisors.html", form=form, thesis=thesis, candidates=candidates
    ), form.status


@pages.route("/<int:thesis_id>/earlier-passes", methods=["GET", "POST"])
@allow(is_staff)
def earlier(thesis_id: int) -> ResponseReturnValue:
    thesis = load_thesis_to_manage(acting_user(), thesis_id)
    stages = list_recordable_stages(thesis)
    form = earlier_passes_form(thesis, stages)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                days = {stage.id: form[f"stage_{stage.id}"].data for stage in stages}
                record_earlier_passes(acting_user(), thesis_id, days)
            return return_to_thesis(gettext("The stages passed earlier are recorded."), thesis_id)
    return render_template("exams/theses/earlier.html", form=form, thesis=thesis), form.status


@pages.post("/earlier-passes")
@allow(is_staff)
def earlier_for_many() -> ResponseReturnValue:
    """Records an earlier pass for many theses. The list sends the ticks; this page adds the stage and day."""
    theses = list_theses_to_manage(acting_user(), ticked_ids())
    if not theses:
        flash(gettext("Tick at least one row first."), "refusal")
        return back_to_list()
    answered = request.form.get("action") != "ask"
    form = shared_pass_form(list_active_stages(), sent=answered)
    if answered and form.validate():
        with form.showing_refusal():
            ids, stage_id = [each.id for each in theses], form["stage"].data
            count = record_shared_pass(acting_user(), ids, stage_id, form["passed_on"].data)
            flash(
                gettext(
                    "Recorded: %(count)d. Had passed it already: %(rest)d.",
                    count=count,
                    rest=len(ids) - count,
                )
            )
            return back_to_list()
    return render_template(
        "exams/theses/earlier_for_many.html", form=form, theses=theses
    ), 422 if answered else 200


@pages.post("/<int:thesis_id>/finish")
@allow(is_staff)
def finish(thesis_id: int) -> ResponseReturnValue:
    finish_thesis(acting_user(), thesis_id)
    return return_to_thesis(gettext("The thesis is recorded as finished."), thesis_id)


@pages.post("/<int:thesis_id>/<any(archive, restore):action>")
@allow(is_staff)
def archive(thesis_id: int, action: str) -> ResponseReturnValue:
    with flashing_refusal():
        with asking_first():
            done = set_thesis_archived(acting_user(), thesis_id, action == "archive")
        for each in done:
            flash(in_words(each))
    return redirect(url_for("theses.show", thesis_id=thesis_id))
