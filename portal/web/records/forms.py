"""Turns a service's fields into a form."""

from collections.abc import Sequence
from typing import Any

import wtforms
from wtforms.widgets import DateInput

from portal.engine.message import Message
from portal.services.errors import RefusedError
from portal.services.records.fields import Field, Typed, shown
from portal.web.forms import Form
from portal.web.guard import acting_user
from portal.web.language import in_words

_KEYBOARDS = {"number": {"inputmode": "numeric"}, "decimal": {"inputmode": "decimal"}}


class RecordForm(Form):
    described: Sequence[Field] = ()

    @property
    def typed(self) -> dict[str, Typed]:
        return {field.name: self[field.name].data for field in self.described}


def form_for(record: object, fields: Sequence[Field]) -> RecordForm:
    inputs = {field.name: _input(field, getattr(record, field.name)) for field in fields}
    form: RecordForm = type("Form", (RecordForm,), {"described": fields, **inputs})(
        data=shown(record, fields)
    )
    return form


def text_of(label: Message | str) -> str:
    return label if isinstance(label, str) else in_words(label)


def _input(field: Field, current: object) -> Any:
    def readable(_: Form, typed: wtforms.Field) -> None:
        """The service stops at the first mistake. This marks them all at once."""
        try:
            field.read(typed.data)
        except RefusedError as error:
            raise wtforms.ValidationError(in_words(error.message)) from error

    common: dict[str, Any] = {
        "label": in_words(field.label),
        "description": in_words(field.help) if field.help else "",
        "validators": [readable],
        "render_kw": {**_KEYBOARDS.get(field.control, {}), "required": field.required and not field.choices},
    }
    if field.control == "flag":
        return wtforms.BooleanField(**common)
    if field.choices is None:
        widget = DateInput() if field.control == "date" else None
        return wtforms.StringField(widget=widget, filters=[lambda text: text or ""], **common)
    offered = field.choices(acting_user(), current)
    choices = [wtforms.SelectChoice(value, text_of(label)) for value, label in offered.items()]
    if field.control == "several":
        return wtforms.SelectMultipleField(choices=choices, **common)
    nothing = [] if field.required else [wtforms.SelectChoice("", "–")]
    return wtforms.SelectField(choices=nothing + choices, filters=[lambda text: text or ""], **common)
