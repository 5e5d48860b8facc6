"""The same few pages for every register, and the settings."""

from typing import Any

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.access import is_office, is_staff
from portal.services.faculty import current_faculty
from portal.services.records.bulk import act_on
from portal.services.records.editing import add_record, change_record, changeable, load_record
from portal.services.records.listing import REGISTERS, list_records, open_register
from portal.services.records.settings import SETTINGS, change_settings
from portal.services.uploads.records import TERMS
from portal.web.addresses import next_address
from portal.web.exports.rendering import render_list, wanted_page
from portal.web.guard import acting_user, allow
from portal.web.language import in_words
from portal.web.lists import back_to_list, flashing_refusal, ticked_ids
from portal.web.records.forms import form_for, text_of

pages = Blueprint("records", __name__, url_prefix="/records")
_KIND = f"/<any({', '.join(REGISTERS)}):kind>"


@pages.get(_KIND)
@allow(is_staff)
def index(kind: str) -> ResponseReturnValue:
    listing = list_records(acting_user(), kind, request.args, wanted_page())
    filters = [
        (each, [(value, text_of(label)) for value, label in choices.items()])
        for each, choices in listing.filters
    ]
    return _page("index", kind, listing=listing, filters=filters)


@pages.post(f"{_KIND}/ticked")
@allow(is_staff)
def ticked(kind: str) -> ResponseReturnValue:
    with flashing_refusal():
        flash(in_words(act_on(acting_user(), kind, request.form.get("action", ""), ticked_ids())))
    return back_to_list()


@pages.route(f"{_KIND}/new", methods=["GET", "POST"])
@allow(is_staff)
def add(kind: str) -> ResponseReturnValue:
    register = open_register(acting_user(), kind)
    form = form_for(register.new(), register.fields)
    if form.validate_on_submit():
        with form.showing_refusal():
            record = add_record(acting_user(), kind, form.typed)
            flash(gettext("“%(name)s” is added.", name=record.name or record.code))
            return redirect(url_for(".add" if "another" in request.form else ".index", kind=kind))
    return _page("record", kind, form=form, record=None), form.status


@pages.route(f"{_KIND}/<int:record_id>", methods=["GET", "POST"])
@allow(is_staff)
def edit(kind: str, record_id: int) -> ResponseReturnValue:
    record = load_record(acting_user(), kind, record_id)
    form = form_for(record, changeable(REGISTERS[kind]))
    back = next_address(url_for(".index", kind=kind))
    if form.validate_on_submit():
        with form.showing_refusal():
            change_record(acting_user(), kind, record_id, form.typed)
            flash(gettext("Saved."))
            return redirect(back)
    return _page("record", kind, form=form, record=record, back=back), form.status


@pages.route("/settings", methods=["GET", "POST"])
@allow(is_office)
def settings() -> ResponseReturnValue:
    form = form_for(current_faculty(), SETTINGS)
    if form.validate_on_submit():
        with form.showing_refusal():
            change_settings(acting_user(), form.typed)
            flash(gettext("Saved."))
            return redirect(url_for(".settings"))
    return _page("settings", "settings", form=form), form.status


def _page(template: str, kind: str, **context: Any) -> str | Response:
    registers = {name: each for name, each in REGISTERS.items() if each.open_to(acting_user())}
    context |= {"registers": registers, "register": registers.get(kind), "importable": kind in TERMS}
    render = render_list if template == "index" else render_template
    return render(f"records/{template}.html", kind=kind, **context)
