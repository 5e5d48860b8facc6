"""The same few pages for every register, and the settings."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import wtforms
from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from wtforms.widgets import DateInput

from portal.messages import Message
from portal.services.common.access import is_office, is_staff
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty
from portal.services.imports.records import REGISTER_TERMS
from portal.services.records import editing
from portal.services.records.editing import REGISTERS
from portal.services.records.fields import Field, Typed, format_record
from portal.services.records.settings import SETTINGS, change_settings
from portal.web.common.addresses import next_address
from portal.web.common.asking import asking_first
from portal.web.common.forms import Form
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import back_to_list, flashing_refusal, render_list, ticked_ids, wanted_page

pages = Blueprint("records", __name__, url_prefix="/records")
_KIND = f"/<any({', '.join(REGISTERS)}):kind>"
_KEYBOARDS = {"number": {"inputmode": "numeric"}, "decimal": {"inputmode": "decimal"}}


@pages.get(_KIND)
@allow(is_staff)
def index(kind: str) -> ResponseReturnValue:
    listing = editing.list_records(acting_user(), kind, request.args, wanted_page())
    filters = [
        (each, [(value, text_of(label)) for value, label in choices.items()])
        for each, choices in listing.filters
    ]
    return _page("index", kind, listing=listing, filters=filters)


@pages.post(f"{_KIND}/ticked")
@allow(is_staff)
def ticked(kind: str) -> ResponseReturnValue:
    with flashing_refusal():
        with asking_first():
            done = editing.act_on_records(acting_user(), kind, request.form.get("action", ""), ticked_ids())
        flash(in_words(done))
    return back_to_list()


@pages.route(f"{_KIND}/new", methods=["GET", "POST"])
@allow(is_staff)
def add(kind: str) -> ResponseReturnValue:
    register = editing.load_register(acting_user(), kind)
    form = form_for(register.new(), register.fields, is_new=True)
    if form.validate_on_submit():
        with form.showing_refusal():
            with asking_first():
                record = editing.add_record(acting_user(), kind, form.typed)
            flash(gettext("“%(name)s” is added.", name=record.name or record.code))
            return redirect(url_for(".add" if "another" in request.form else ".index", kind=kind))
    return _page("record", kind, form=form, record=None), form.status


@pages.route(f"{_KIND}/<int:record_id>", methods=["GET", "POST"])
@allow(is_staff)
def edit(kind: str, record_id: int) -> ResponseReturnValue:
    record = editing.load_record(acting_user(), kind, record_id)
    form = form_for(record, editing.list_changeable_fields(REGISTERS[kind]))
    back = next_address(url_for(".index", kind=kind))
    if form.validate_on_submit():
        with form.showing_refusal():
            with asking_first(), form.saving():
                editing.change_record(acting_user(), kind, record_id, form.typed)
            flash(gettext("Saved."))
            return redirect(back)
    return _page("record", kind, form=form, record=record, back=back), form.status


@pages.route("/settings", methods=["GET", "POST"])
@allow(is_office)
def settings() -> ResponseReturnValue:
    form = form_for(current_faculty(), SETTINGS)
    if form.validate_on_submit():
        with form.showing_refusal():
            with asking_first(), form.saving():
                change_settings(acting_user(), form.typed)
            flash(gettext("Saved."))
            return redirect(url_for(".settings"))
    return _page("settings", "settings", form=form), form.status


def _page(template: str, kind: str, **context: Any) -> str | Response:
    registers = {name: each for name, each in REGISTERS.items() if each.open_to(acting_user())}
    context |= {"registers": registers, "register": registers.get(kind), "importable": kind in REGISTER_TERMS}
    render = render_list if template == "index" else render_template
    return render(f"records/{template}.html", kind=kind, **context)


class RecordForm(Form):
    described: Sequence[Field] = ()

    @property
    def typed(self) -> dict[str, Typed]:
        return {field.name: self[field.name].data for field in self.described}

    def meaning_of(self, field: wtforms.Field) -> object:
        described = next(each for each in self.described if each.name == field.name)
        try:
            return described.read(field.data)
        except RefusedError:
            return field.data


def form_for(record: object, fields: Sequence[Field], *, is_new: bool = False) -> RecordForm:
    inputs = {field.name: _input(field, getattr(record, field.name)) for field in fields}
    form_class: type[RecordForm] = type("Form", (RecordForm,), {"described": fields, **inputs})
    read = partial(format_record, record, fields)
    return form_class(data=read()) if is_new else form_class(stored=read)


def text_of(label: Message | str) -> str:
    return label if isinstance(label, str) else in_words(label)


def _input(field: Field, current: object) -> Any:
    def readable(_: Form, typed: wtforms.Field) -> None:
        """Checks one field, so that all mistakes are marked at once. The service stops at the first."""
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
