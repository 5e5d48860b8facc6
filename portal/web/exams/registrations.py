"""Registrations as others meet them: to read, approve, return and verify."""

from dataclasses import replace

from flask import Blueprint, flash, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext, ngettext

from portal.services.common import access
from portal.services.common.paging import Pages
from portal.services.exams import registrations
from portal.services.exams.overview import list_registrations
from portal.services.exams.published import find_registration_placement, read_held_exam_ids
from portal.services.exams.theses import load_registration
from portal.web.common.addresses import return_to_thesis
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import back_to_list, render_list, ticked_ids
from portal.web.common.seen import unless_changed, was_seen
from portal.web.exams.fingerprints import fingerprint_registration, fingerprint_with_exam
from portal.web.exams.theses import filters, list_context
from portal.web.exams.thesis_forms import NoteForm

pages = Blueprint("registrations", __name__)
pages.add_app_template_global(fingerprint_registration)
pages.add_app_template_global(fingerprint_with_exam)


@pages.get("/registrations")
@allow(access.is_staff)
def index() -> ResponseReturnValue:
    state = request.args.get("state", "")
    state = state if state in ("with_supervisors", "returned", "verified") else "with_office"
    rows = list_registrations(acting_user(), state, filters())
    tickable = rows
    if state == "with_office" and rows.last > 1:  # one tick takes the other pages too
        tickable = list_registrations(acting_user(), state, replace(filters(), page=Pages.ALL))
    seen = " ".join(map(fingerprint_registration, tickable.items))
    held = read_held_exam_ids([each.defense_id for each in rows.items if each.defense_id])
    return render_list(
        "exams/theses/registrations.html",
        shown="registrations",
        state=state,
        rows=rows,
        seen=seen,
        held=held,
        **list_context(),
    )


@pages.post("/registrations/verify")
@allow(access.is_staff)
def verify() -> ResponseReturnValue:
    count, passed_over = registrations.verify_registrations(
        acting_user(), ticked := ticked_ids(), lambda each: was_seen(fingerprint_registration(each))
    )
    if count:
        flash(ngettext("%(num)d registration is verified.", "%(num)d registrations are verified.", count))
    if not ticked:
        flash(gettext("Tick the registrations to verify first."), "refusal")
    for reason in passed_over:
        flash(in_words(reason), "refusal")
    return back_to_list()


@pages.get("/registrations/<int:registration_id>")
@allow(access.signed_in)
def show(registration_id: int) -> ResponseReturnValue:
    user = acting_user()
    registration = load_registration(user, registration_id)
    return render_template(
        "exams/theses/registration.html",
        registration=registration,
        placement=find_registration_placement(registration),
        held=registrations.has_been_held(registration),
        reads_thesis=access.may_read_thesis(user, registration.thesis),
        manages=access.may_decide(user, registration.thesis.student),
    )


@pages.post("/registrations/<int:registration_id>/approve/<int:lecturer_id>")
@allow(access.signed_in)
def approve(registration_id: int, lecturer_id: int) -> ResponseReturnValue:
    registration, _ = registrations.load_registration_to_decide(acting_user(), registration_id, lecturer_id)
    with unless_changed(lambda: fingerprint_registration(registration)):
        registrations.approve_registration(acting_user(), registration_id, lecturer_id)
    return return_to_thesis(gettext("The registration is approved."), registration.thesis_id)


@pages.route("/registrations/<int:registration_id>/return", methods=["GET", "POST"])
@allow(access.signed_in)
def send_back(registration_id: int) -> ResponseReturnValue:
    lecturer_id = request.args.get("lecturer", None, int)
    registration, lecturer = registrations.load_registration_to_decide(
        acting_user(), registration_id, lecturer_id
    )
    form = NoteForm(
        stored=lambda: {"note": registration.note}, about=lambda: fingerprint_with_exam(registration)
    )
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                registrations.return_registration(
                    acting_user(), registration_id, form["note"].data, lecturer_id
                )
            return return_to_thesis(gettext("Returned to the student."), registration.thesis_id)
    page = render_template(
        "exams/theses/return.html",
        form=form,
        thesis=registration.thesis,
        heading=gettext("Return the registration"),
        about=registration.stage.label,
        lecturer=lecturer,
        exam_id=registration.defense_id,
        placement=find_registration_placement(registration),
        held=registrations.has_been_held(registration),
    )
    return page, form.status
