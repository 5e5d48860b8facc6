"""Handing in a revision, reading it and answering it."""

from flask import Blueprint, flash
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.access import (
    found,
    is_lecturer_or_staff,
    may_act_for_member,
    may_hand_in_revision,
    may_see_panels_work,
    require,
    signed_in,
)
from portal.services.marks import revising
from portal.services.marks.exams import exam_for
from portal.services.marks.outcomes import aftermath_of
from portal.web.guard import acting_user, allow
from portal.web.marks.forms import AnswerForm, RevisionForm
from portal.web.marks.page import exam_page
from portal.web.marks.views import back_to_exam
from portal.web.theses.transfers import send_stored, upload_from

pages = Blueprint("revisions", __name__)
# For `marks/_outcome.html`, which other areas' pages include.
pages.add_app_template_global(aftermath_of)
pages.add_app_template_global(may_hand_in_revision)
pages.add_app_template_global(may_see_panels_work)
pages.add_app_template_global(lambda: RevisionForm(formdata=None), "blank_revision_form")


@pages.post("/exams/<int:defense_id>/revisions")
@allow(signed_in)
def hand_in(defense_id: int) -> ResponseReturnValue:
    exam = exam_for(acting_user(), defense_id)
    require(may_hand_in_revision(acting_user(), exam.defense))
    form = RevisionForm()
    if form.validate():
        with form.showing_refusal():
            upload = upload_from(form.file)
            revising.hand_in(acting_user(), defense_id, upload, form.data["note"])
            flash(gettext("The revision is with the panel."))
            return back_to_exam(defense_id)
    return exam_page(exam, handing_in=form)


@pages.get("/revisions/<int:revision_id>")
@allow(signed_in)
def download(revision_id: int) -> ResponseReturnValue:
    file = revising.revision_for(acting_user(), revision_id).file
    return send_stored(file)


@pages.post("/revisions/<int:revision_id>/members/<int:lecturer_id>/<any(sign, return):action>")
@allow(is_lecturer_or_staff)
def answer(revision_id: int, lecturer_id: int, action: str) -> ResponseReturnValue:
    defense_id = revising.revision_for(acting_user(), revision_id).result.defense_id
    form, accepted = AnswerForm(), action == "sign"
    if form.validate():
        with form.showing_refusal():
            revising.answer(
                acting_user(), revision_id, lecturer_id, accepted=accepted, note=form.data["note"]
            )
            flash(gettext("Signed off.") if accepted else gettext("The revision is back with the student."))
            return back_to_exam(defense_id)
    exam = exam_for(acting_user(), defense_id)
    member = found(exam.member(lecturer_id))
    require(may_act_for_member(acting_user(), member, exam.defense))
    return exam_page(exam, member, answering=form)
