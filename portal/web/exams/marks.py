"""An exam's page: marks, closing and reopening."""

import re
from decimal import Decimal
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import format_decimal, gettext, lazy_gettext
from wtforms import (
    Field,
    RadioField,
    SelectChoice,
    SelectField,
    SelectMultipleField,
    StringField,
    TextAreaField,
)
from wtforms.validators import InputRequired, Length, ValidationError

from portal.models.faculty import Lecturer
from portal.models.revisions import Revision
from portal.services.common import access
from portal.services.common.errors import found, require
from portal.services.exams.corrections import list_possible_substitutes, remove_marks, seat_substitute
from portal.services.exams.marks import (
    ExamMarking,
    compute_total,
    find_result,
    find_visible_sheet,
    give_marks,
    list_criteria,
    list_mark_sheets,
    load_exam,
)
from portal.services.exams.results import close_exam, describe_why_final, find_aftermath, reopen_exam
from portal.web.common.addresses import next_address
from portal.web.common.asking import asking_first
from portal.web.common.files import document_field
from portal.web.common.forms import Form, build_form
from portal.web.common.guard import acting_user, allow
from portal.web.common.seen import fingerprint

VERDICTS = {
    "passed": lazy_gettext("Passed"),
    "minor_revision": lazy_gettext("Passed with minor revision"),
    "major_revision": lazy_gettext("Passed with major revision"),
    "failed": lazy_gettext("Not passed"),
    "did_not_appear": lazy_gettext("The student did not appear"),
}
pages = Blueprint("marks", __name__, url_prefix="/exams/<int:defense_id>")


def _notes(label: str, description: str = "", rows: int = 2, id: str = "") -> TextAreaField:
    return TextAreaField(
        label,
        [Length(max=10_000)],
        filters=[lambda text: (text or "").replace("\r\n", "\n").replace("\0", "").strip()],
        description=description,
        id=id or None,
        render_kw={"rows": rows},
    )


class ScoreField(StringField):
    """A field for a score, which keeps what was typed. `82,5` and `82.5` are the same."""

    @property
    def score(self) -> Decimal | None:
        typed = (self.data or "").strip().replace(",", ".")
        return Decimal(typed) if re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,2})?", typed) else None

    def pre_validate(self, form: object) -> None:
        if self.score is None or self.score > 100:
            raise ValidationError(gettext("Give a mark from 0 to 100, with at most two decimals."))


class MarksForm(Form):
    blank_if_omitted = True

    notes = _notes(
        lazy_gettext("What to revise"), lazy_gettext("The student reads this once the exam is closed."), 4
    )

    def meaning_of(self, field: Field) -> object:
        return field.score if isinstance(field, ScoreField) else super().meaning_of(field)


def marks_form(exam: ExamMarking, member: Lecturer | None, **given: Any) -> Form:
    """Makes the form of a member's marks. It holds none that the user may not see yet."""
    measures = list_criteria(exam)
    whole = sum(measure.weight for measure in measures)
    fields = {}
    for measure in measures:
        label = f"{measure.name} ({measure.weight / whole:.0%})" if measure.name else gettext("Overall mark")
        hints = {"inputmode": "decimal", "autocomplete": "off", "placeholder": "0–100"}
        fields[measure.field] = ScoreField(label, render_kw=hints)

    def read_sheet() -> dict[str, str | None]:
        sheet = find_visible_sheet(acting_user(), exam, member) if member else None
        scores = {f"mark_{mark.criterion}": f"{mark.score:g}" for mark in sheet.marks} if sheet else {}
        return dict.fromkeys(fields) | scores | {"notes": sheet.notes if sheet else ""}

    return build_form(fields, MarksForm, stored=read_sheet, **given)


class ClosingForm(Form):
    verdict = RadioField(
        lazy_gettext("Outcome"), [InputRequired()], choices=[SelectChoice(*each) for each in VERDICTS.items()]
    )
    # Whoever has marked since the page was opened is no longer a choice, and was not absent.
    absent = SelectMultipleField(
        lazy_gettext("Absent, and gives no marks"), coerce=int, validate_choice=False
    )
    note = _notes(lazy_gettext("Note to the student"))

    def __init__(self, exam: ExamMarking, **given: Any) -> None:
        super().__init__(about=lambda: _fingerprint_marks(exam), **given)
        unmarked = [*exam.unmarked, *(each.lecturer for each in exam.sheets.values() if each.absent)]
        self.absent.choices = [SelectChoice(str(member.id), member.label) for member in unmarked]


def _fingerprint_marks(exam: ExamMarking) -> str:
    """Covers the marks that the user sees, and of the others only that they are given."""
    sheets = [each for each in list_mark_sheets(exam.defense) if each.marks]
    visible = access.may_see_marks(acting_user(), exam.placement, exam.sheets)
    return fingerprint(
        [(each.lecturer_id, visible and ([mark.score for mark in each.marks], each.notes)) for each in sheets]
    )


class ReopeningForm(Form):
    reason = _notes(lazy_gettext("Why is it reopened?"))

    def __init__(self, exam: ExamMarking, **given: Any) -> None:
        def read_fingerprint() -> str | None:
            result = find_result(exam.defense)
            return fingerprint(result.closed_at) if result else None

        super().__init__(about=read_fingerprint, **given)


class SubstituteForm(Form):
    leaving = SelectField(lazy_gettext("Who did not come"), coerce=int, validate_choice=False)
    arriving = SelectField(lazy_gettext("Who sat in their place"), coerce=int, validate_choice=False)

    def __init__(self, exam: ExamMarking, **given: Any) -> None:
        super().__init__(**given)
        self.leaving.choices = _one_of(exam.unmarked)
        self.arriving.choices = _one_of(list_possible_substitutes(exam))


class RemovalForm(Form):
    member = SelectField(lazy_gettext("Whose marks"), coerce=int, validate_choice=False)
    reason = _notes(lazy_gettext("Why are they removed?"), id="removal-reason")

    def __init__(self, exam: ExamMarking, **given: Any) -> None:
        super().__init__(about=lambda: _fingerprint_marks(exam), **given)
        self.member.choices = _one_of([sheet.lecturer for sheet in exam.sheets.values()])


def _one_of(lecturers: list[Lecturer]) -> list[SelectChoice]:
    return [SelectChoice("0", "–"), *(SelectChoice(str(each.id), each.label) for each in lecturers)]


class RevisionForm(Form):
    file = document_field(lazy_gettext("Your revised thesis"))
    note = _notes(lazy_gettext("What you changed (optional)"), id="revision-note")


class AnswerForm(Form):
    blank_if_omitted = True

    note = _notes(lazy_gettext("What must still be changed"), id="answer-note")

    def __init__(self, revision: Revision | None, member: Lecturer | None, **given: Any) -> None:
        self._revision, self._member = revision, member
        super().__init__(stored=lambda: {"note": self.read_note()}, **given)

    def read_note(self) -> str:
        """Reads the note with which the member has returned this revision, which a new answer replaces."""
        answers = self._revision.sign_offs if self._revision else []
        own = (each for each in answers if self._member and each.lecturer_id == self._member.id)
        return next((each.note for each in own if not each.accepted), "")


pages.add_app_template_filter(VERDICTS.get, "verdict")


@pages.app_template_filter()
def score(value: float) -> str:
    return str(format_decimal(value, "0.##"))


@pages.get("")
@allow(access.signed_in)
def exam(defense_id: int) -> ResponseReturnValue:
    return exam_page(load_exam(acting_user(), defense_id))


@pages.route("/members/<int:lecturer_id>", methods=["GET", "POST"])
@allow(access.is_lecturer_or_staff)
def marks(defense_id: int, lecturer_id: int) -> ResponseReturnValue:
    exam = load_exam(acting_user(), defense_id)
    member = found(exam.member(lecturer_id))
    require(access.may_act_for_member(acting_user(), member, exam.defense))
    if request.method != "POST":
        return exam_page(exam, member)
    form = marks_form(exam, member)
    if form.validate():
        with form.showing_refusal():
            measures = list_criteria(exam)
            with form.saving():
                scores = {measure.criterion: form[measure.field].score for measure in measures}
                # Blank notes erase another's only if the form showed them.
                erases = form.knows_shown or lecturer_id == acting_user().lecturer_id
                notes = form.data["notes"] or ("" if erases else None)
                give_marks(acting_user(), defense_id, lecturer_id, scores, notes)
            flash(gettext("The marks are saved."))
            return back_to_exam(defense_id)
    return exam_page(load_exam(acting_user(), defense_id), member, marks=form)


@pages.post("/close")
@allow(access.is_lecturer_or_staff)
def close(defense_id: int) -> ResponseReturnValue:
    exam = load_exam(acting_user(), defense_id)
    require(access.may_close_exam(acting_user(), exam.placement))
    form = ClosingForm(exam)
    if form.validate():
        with form.showing_refusal():
            with form.saving():
                close_exam(
                    acting_user(), defense_id, form.data["verdict"], form.data["absent"], form.data["note"]
                )
            flash(gettext("The exam is closed, and the student has been told."))
            return back_to_exam(defense_id)
    return exam_page(load_exam(acting_user(), defense_id), closing=form)


@pages.post("/reopen")
@allow(access.is_staff)
def reopen(defense_id: int) -> ResponseReturnValue:
    exam = load_exam(acting_user(), defense_id)
    require(access.manages_exam(acting_user(), exam.defense))
    form = ReopeningForm(exam)
    if form.validate():
        with form.showing_refusal():
            with form.saving():
                reopen_exam(acting_user(), defense_id, form.data["reason"])
            flash(gettext("The exam is open again."))
            return back_to_exam(defense_id)
    return exam_page(load_exam(acting_user(), defense_id), reopening=form)


@pages.post("/substitute")
@allow(access.is_staff)
def substitute(defense_id: int) -> ResponseReturnValue:
    exam = load_exam(acting_user(), defense_id)
    require(access.manages_exam(acting_user(), exam.defense))
    form = SubstituteForm(exam)
    if form.validate():
        with form.showing_refusal():
            with asking_first():
                seat_substitute(acting_user(), defense_id, form.data["leaving"], form.data["arriving"])
            flash(gettext("The panel is corrected."))
            return back_to_exam(defense_id)
    return exam_page(exam, substituting=form)


@pages.post("/remove-marks")
@allow(access.is_staff)
def remove(defense_id: int) -> ResponseReturnValue:
    exam = load_exam(acting_user(), defense_id)
    require(access.manages_exam(acting_user(), exam.defense))
    form = RemovalForm(exam)
    if form.validate():
        with form.showing_refusal():
            with form.saving():
                remove_marks(acting_user(), defense_id, form.data["member"], form.data["reason"])
            flash(gettext("The marks are removed."))
            return back_to_exam(defense_id)
    return exam_page(exam, removing=form)


def back_to_exam(defense_id: int) -> ResponseReturnValue:
    return redirect(next_address(url_for("marks.exam", defense_id=defense_id)))


def exam_page(exam: ExamMarking, member: Lecturer | None = None, **sent: Form) -> ResponseReturnValue:
    """Renders an exam's page with `member`'s marks and sign-off. `sent` is a form that has a mistake."""
    user = acting_user()
    status = 422 if sent else 200
    refusal = next((form.refusal for form in sent.values()), None)
    if not access.may_see_panels_work(user, exam.placement):
        return render_template("exams/marks/own_exam.html", exam=exam, refusal=refusal, **sent), status
    member = member or exam.member(user.lecturer_id)
    sheet = exam.sheets.get(member.id) if member else None
    aftermath = find_aftermath(exam.defense)
    revisions = aftermath.revisions if aftermath else []
    blank = {
        "marks": marks_form(exam, member, formdata=None),
        "closing": ClosingForm(exam, formdata=None),
        "reopening": ReopeningForm(exam, formdata=None),
        "answering": AnswerForm(revisions[-1] if revisions else None, member, formdata=None),
    }
    if exam.takes_marks and access.manages_exam(user, exam.defense):
        blank["substituting"] = SubstituteForm(exam, formdata=None)
        blank["removing"] = RemovalForm(exam, formdata=None)
    page = render_template(
        "exams/marks/exam.html",
        exam=exam,
        member=member,
        sheet=sheet,
        refusal=refusal,
        aftermath=aftermath,
        manages=access.manages_exam(user, exam.defense),
        closes=access.may_close_exam(user, exam.placement),
        sees_marks=access.may_see_marks(user, exam.placement, exam.sheets),
        settled=exam.result and describe_why_final(exam.result),
        total_of=compute_total,
        **blank | sent,
    )
    return page, status
