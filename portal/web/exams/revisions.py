"""Handing in a revision, reading it and answering it."""

from flask import Blueprint, flash
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.common import access
from portal.services.common.errors import found, require
from portal.services.exams import results
from portal.services.exams.marks import load_exam
from portal.services.exams.results import find_aftermath
from portal.web.common.files import send_stored, upload_from
from portal.web.common.guard import acting_user, allow
from portal.web.common.seen import fingerprint, unless_changed
from portal.web.exams.marks import AnswerForm, RevisionForm, back_to_exam, exam_page

pages = Blueprint("revisions", __name__)
# For `exams/marks/_outcome.html`, which other areas' pages include.
pages.add_app_template_global(find_aftermath)
pages.add_app_template_global(access.may_hand_in_revision)
pages.add_app_template_global(access.may_see_panels_work)
pages.add_app_template_global(lambda: RevisionForm(formdata=None), "blank_revision_form")


@pages.post("/exams/<int:defense_id>/revisions")
@allow(access.signed_in)
def hand_in(defense_id: int) -> ResponseReturnValue:
    exam = load_exam(acting_user(), defense_id)
    require(access.may_hand_in_revision(acting_user(), exam.defense))
    form = RevisionForm()
    if form.validate():
        with form.showing_refusal():
            upload = upload_from(form.file)
            results.hand_in_revision(acting_user(), defense_id, upload, form.data["note"])
            flash(gettext("The revision is with the panel."))
            return back_to_exam(defense_id)
    return exam_page(exam, handing_in=form)


@pages.get("/revisions/<int:revision_id>")
@allow(access.signed_in)
def download(revision_id: int) -> ResponseReturnValue:
    file = results.load_revision(acting_user(), revision_id).file
    return send_stored(file)


@pages.post("/revisions/<int:revision_id>/members/<int:lecturer_id>/<any(sign, return):action>")
@allow(access.is_lecturer_or_staff)
def answer(revision_id: int, lecturer_id: int, action: str) -> ResponseReturnValue:
    revision, user = results.load_revision(acting_user(), revision_id), acting_user()
    exam = load_exam(user, revision.result.defense_id)
    member = found(exam.member(lecturer_id))
    require(access.may_act_for_member(user, member, exam.defense))
    form, accepted = AnswerForm(revision, member), action == "sign"
    signing = unless_changed(lambda: fingerprint(form.read_note()), lambda: not form.read_note())
    if form.validate():
        with form.showing_refusal():
            with signing if accepted else form.saving():
                results.answer_revision(
                    user, revision_id, lecturer_id, accepted=accepted, note=form.data["note"]
                )
            flash(gettext("Signed off.") if accepted else gettext("The revision is back with the student."))
            return back_to_exam(exam.defense.id)
    return exam_page(exam, member, answering=form)
