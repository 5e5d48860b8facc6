"""The forms of a thesis. Those whose fields depend on the faculty's settings are made per request."""

from collections.abc import Iterable, Sequence
from typing import Any

from flask_babel import gettext, lazy_gettext
from wtforms import (
    BooleanField,
    DateField,
    Field,
    SelectChoice,
    SelectField,
    SelectMultipleField,
    TextAreaField,
)
from wtforms.validators import DataRequired, InputRequired, Length, Optional

from portal.models.faculty import Lecturer, Student
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.exams.requirements import DocumentFolder
from portal.services.exams.theses import find_current_thesis
from portal.services.exams.titles import SupervisorOffer, count_supervisor_places
from portal.web.common.files import document_field
from portal.web.common.forms import Form, build_form, read_attributes
from portal.web.common.language import write_day
from portal.web.exams.fingerprints import fingerprint_return, fingerprint_title

_DAY_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%d-%m-%Y", "%d.%m.%Y"]


def _text(label: str, longest: int, rows: int = 3) -> TextAreaField:
    return TextAreaField(
        label,
        [DataRequired(), Length(max=longest)],
        filters=[lambda text: (text or "").replace("\0", "").strip()],
        render_kw={"rows": rows},
    )


def _id(text: object) -> int:
    """Parses an id. Returns 0 for no choice, or for what cannot be an id."""
    return int(str(text)) if str(text).isdecimal() and len(str(text)) < 10 else 0


def _choice(label: str, choices: Sequence[tuple[int, str]]) -> SelectField:
    """Makes an unchecked select: the service judges it, and can say why an offered choice is now invalid."""
    return SelectField(
        label,
        choices=[SelectChoice(str(key), text) for key, text in choices],
        coerce=_id,
        validate_choice=False,
    )


def ids_in(form: Form, prefix: str) -> list[int]:
    fields: list[Field] = [field for field in form if field.name.startswith(prefix)]
    return [field.data or 0 for field in fields]


class NoteForm(Form):
    note = _text(lazy_gettext("What must be corrected?"), 1000)


def title_form(
    student: Student, thesis: Thesis | None, fields: Sequence[str], lecturers: Sequence[Lecturer]
) -> Form:
    made: dict[str, Any] = {
        "title": _text(gettext("Title"), 500),
        "fields": SelectMultipleField(
            gettext("Fields"),
            description=gettext("Examiners are chosen by these."),
            choices=[SelectChoice(each, each) for each in fields],
            validate_choice=False,
        ),
    }
    if lecturers and not (thesis and thesis.supervisions):
        choices = [
            (each.id, " · ".join(filter(None, [each.label, ", ".join(each.expertise)]))) for each in lecturers
        ]
        for place in range(1, count_supervisor_places(thesis) + 1):
            label = gettext("Wished supervisor %(place)d", place=place)
            made[f"wish_{place}"] = _choice(label, [(0, gettext("No wish")), *choices])

    def read_title() -> dict[str, Any]:
        present = find_current_thesis(student)
        wishes = _by_place(made, "wish_", [wish.lecturer for wish in present.wishes] if present else [])
        return read_attributes(present, "title", "fields") | wishes

    return build_form(made, stored=read_title, about=lambda: fingerprint_return(thesis))


def _by_place(fields: Iterable[str], prefix: str, lecturers: Sequence[Lecturer]) -> dict[str, int]:
    empty = {name: 0 for name in fields if name.startswith(prefix)}
    return empty | {f"{prefix}{place}": each.id for place, each in enumerate(lecturers, 1)}


def supervisors_form(thesis: Thesis, candidates: Sequence[SupervisorOffer]) -> Form:
    """Makes the form that assigns supervisors. While there are none, it starts from the student's wishes."""
    choices = [(0, gettext("Nobody")), *((each.lecturer.id, _with_load(each)) for each in candidates)]
    made: dict[str, Any] = {
        f"supervisor_{place}": _choice(gettext("Supervisor %(place)d", place=place), choices)
        for place in range(1, count_supervisor_places(thesis) + 1)
    }
    if any(each.is_full for each in candidates):
        made["beyond_quota"] = BooleanField(gettext("Assign even beyond the quota"))
    return build_form(
        made,
        stored=lambda: _by_place(made, "supervisor_", thesis.supervisors),
        about=lambda: fingerprint_title(thesis),
        **_by_place(made, "supervisor_", thesis.supervisors or [wish.lecturer for wish in thesis.wishes]),
    )


def _with_load(candidate: SupervisorOffer) -> str:
    quota = candidate.lecturer.quota
    load = f"{candidate.load}{'' if quota is None else f'/{quota}'}"
    heading = gettext("Other theses")
    return f"{candidate.lecturer.label} · {heading}: {load}"


def meeting_form(lecturers: Sequence[Lecturer], **given: Any) -> Form:
    made = {
        "lecturer": _choice(gettext("Supervisor"), [(each.id, each.label) for each in lecturers]),
        "held_on": DateField(gettext("Day of the meeting"), [InputRequired()], format=_DAY_FORMATS),
        "summary": _text(gettext("What was discussed, and what is next?"), 2000, rows=5),
    }
    return build_form(made, **given)


def registration_form(
    rounds: Sequence[Round], folders: Sequence[DocumentFolder], registration: Registration | None
) -> Form:
    choices = [(each.id, f"{each.name} · {write_day(each.first_day, 'd MMM y')}") for each in rounds]
    made: dict[str, Any] = {"round": _choice(gettext("Exam round"), choices)}
    for folder in folders:
        made[f"document_{folder.requirement.id}"] = document_field(folder.requirement.name)
    own = registration and registration.round_id
    return build_form(
        made,
        stored=(lambda: {"round": registration.round_id}) if registration else None,
        about=lambda: fingerprint_return(registration),
        round=own if own in dict(choices) else next(iter(dict(choices)), None),
    )


def earlier_passes_form(thesis: Thesis, stages: Sequence[Stage]) -> Form:
    made = {
        f"stage_{stage.id}": DateField(stage.label, [Optional()], format=_DAY_FORMATS) for stage in stages
    }

    def read_days() -> dict[str, Any]:
        return dict.fromkeys(made) | {
            f"stage_{each.stage_id}": each.passed_on for each in thesis.earlier_passes
        }

    return build_form(made, stored=read_days)


def shared_pass_form(stages: Sequence[Stage], *, sent: bool) -> Form:
    class SharedPassForm(Form):
        stage = _choice(gettext("The last stage they passed"), [(each.id, each.label) for each in stages])
        passed_on = DateField(gettext("Passed on, or by"), [InputRequired()], format=_DAY_FORMATS)

    return SharedPassForm() if sent else SharedPassForm(formdata=None)
