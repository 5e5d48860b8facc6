"""Registering for a stage, correcting and withdrawing."""

from collections.abc import Callable, Sequence

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.common.access import signed_in
from portal.services.exams import registrations
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.requirements import (
    keep_documents,
    list_correction_rounds,
    list_folders,
    list_open_rounds,
    list_requirements,
)
from portal.services.exams.theses import load_registration_to_change, load_thesis_to_change
from portal.settings import MAX_DOCUMENTS_BYTES
from portal.web.common.addresses import return_to_thesis
from portal.web.common.files import upload_from
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import flashing_refusal
from portal.web.common.seen import unless_changed
from portal.web.exams.fingerprints import fingerprint_with_exam
from portal.web.exams.thesis_forms import registration_form

pages = Blueprint("registering", __name__)


@pages.url_value_preprocessor
def _allow_several_documents(_endpoint: str | None, _values: object) -> None:
    """Raises the request's size limit. This hook runs before the CSRF check, which reads the form."""
    request.max_content_length = MAX_DOCUMENTS_BYTES


@pages.route("/theses/<int:thesis_id>/register/<int:stage_id>", methods=["GET", "POST"])
@allow(signed_in)
def register(thesis_id: int, stage_id: int) -> ResponseReturnValue:
    thesis = load_thesis_to_change(acting_user(), thesis_id)
    stage = None
    with flashing_refusal():
        stage = registrations.require_next_stage(thesis, stage_id)
    if stage is None:  # an old page or a second click: show where things stand
        return redirect(url_for("theses.show", thesis_id=thesis_id))
    return _fill_in(
        thesis,
        stage,
        list_open_rounds(thesis.student),
        lambda round_id: registrations.submit_registration(acting_user(), thesis_id, stage_id, round_id),
    )


@pages.route("/registrations/<int:registration_id>/correct", methods=["GET", "POST"])
@allow(signed_in)
def correct(registration_id: int) -> ResponseReturnValue:
    registration = registrations.load_registration_to_correct(acting_user(), registration_id)
    return _fill_in(
        registration.thesis,
        registration.stage,
        list_correction_rounds(registration),
        lambda round_id: registrations.correct_registration(acting_user(), registration_id, round_id),
        registration,
    )


@pages.post("/registrations/<int:registration_id>/withdraw")
@allow(signed_in)
def withdraw(registration_id: int) -> ResponseReturnValue:
    registration = load_registration_to_change(acting_user(), registration_id)
    with unless_changed(lambda: fingerprint_with_exam(registration), lambda: not registration.is_under_way):
        registrations.withdraw_registration(acting_user(), registration_id)
    return return_to_thesis(gettext("The registration is withdrawn."), registration.thesis_id)


def _fill_in(
    thesis: Thesis,
    stage: Stage,
    rounds: Sequence[Round],
    send: Callable[[int | None], object],
    registration: Registration | None = None,
) -> ResponseReturnValue:
    folders = list_folders(stage, thesis)
    form = registration_form(rounds, folders, registration)
    if form.validate_on_submit():
        fields = {each.requirement.id: form[f"document_{each.requirement.id}"] for each in folders}
        uploads = {key: upload for key, field in fields.items() if (upload := upload_from(field))}
        refused = keep_documents(acting_user(), thesis.id, stage, uploads)
        for key, reason in refused.items():
            fields[key].errors = [in_words(reason)]
        if not refused and "keep" in request.form:
            return return_to_thesis(gettext("The documents are kept. Nothing has been sent yet."), thesis.id)
        if not refused:
            with form.showing_refusal():
                with form.saving():
                    send(form["round"].data)
                return return_to_thesis(gettext("The registration is sent."), thesis.id)
    requirements = [] if registration else list_requirements(stage, thesis, read_thesis_progress(thesis))
    page = render_template(
        "exams/theses/register.html",
        form=form,
        thesis=thesis,
        stage=stage,
        rounds=rounds,
        folders=list_folders(stage, thesis),
        registration=registration,
        missing=[each for each in requirements if not each.met],
    )
    return page, form.status
