"""An import's three steps: upload, check, confirm."""

from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from flask_wtf.file import MultipleFileField
from wtforms import DateField, StringField, TextAreaField
from wtforms.validators import Length, Optional

from portal.messages import say
from portal.models.uploads import Import
from portal.services.common.access import is_staff, may_manage
from portal.services.common.errors import RefusedError
from portal.services.imports.files import build_blank_workbook
from portal.services.imports.pending import (
    cancel_import,
    correct_import,
    load_import,
    parse_import,
    start_import,
)
from portal.services.imports.preview import confirm_import, preview_import
from portal.services.imports.records import REGISTER_TERMS
from portal.settings import MAX_UPLOAD_BYTES
from portal.tables.columns import COLUMNS
from portal.tables.fields import FIELD_LABELS, FIELDS, TABLE_LABELS
from portal.tables.guidance import Correction
from portal.tables.reading import Reading
from portal.tables.values import YEARS, whole_number
from portal.web.common.files import send_workbook
from portal.web.common.forms import Form
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words

SOMEONE_ELSE = "*"  # which is never a lecturer's code
pages = Blueprint("uploads", __name__, url_prefix="/import")
_MOST_PARTS = 20_000  # a choice for each column of each sheet


class UploadForm(Form):
    files = MultipleFileField(
        lazy_gettext("Files"),
        description=lazy_gettext("Excel, ODS or CSV, as they are. Choose several at once, or one zip."),
        render_kw={"accept": ".xlsx,.xls,.ods,.csv,.tsv,.txt,.zip"},
    )
    cells = TextAreaField(
        lazy_gettext("Or paste cells from a sheet"),
        description=lazy_gettext("Copy the header row along with them."),
        render_kw={"rows": 4, "spellcheck": "false"},
    )

    def uploads(self) -> list[tuple[str, bytes]]:
        files = [(file.filename, file.read()) for file in self.data["files"] or () if file]
        cells = self.data["cells"] or ""
        return files + ([("pasted.tsv", cells.encode())] if cells.strip() else [])


class ReviewForm(Form):
    """The preview's form. Choices that depend on the files are plain controls, which the service checks."""

    name = StringField(
        lazy_gettext("Name of the schedule"),
        [Length(max=200)],
        filters=[lambda text: (text or "").replace("\0", "").strip()],
    )
    first_day = DateField(lazy_gettext("First day of teaching"), [Optional()])
    last_day = DateField(lazy_gettext("Last day of teaching"), [Optional()])

    def wishes(self) -> dict[str, Any]:
        """Returns the choices that differ from the page as shown, so the rest still follows the files."""
        sent, wishes = request.form, dict[str, Any]()
        for name in ("first_day", "last_day"):
            if self.data[name] and self.data[name].year not in YEARS:
                raise RefusedError(say("Check the year."), field=name)
        for names in (("name",), ("first_day", "last_day"), ("into",)):
            if any(sent.get(name, "") != sent.get(f"shown-{name}", "") for name in names):
                wishes |= {name: str(self.data.get(name, sent.get(name)) or "") for name in names}
        if "programme" in sent:
            wishes["programme"] = whole_number(sent["programme"])
        if sent.get("alone", "") != sent.get("shown-alone", ""):
            wishes["alone"] = "alone" in sent
        return wishes


def sheets_sent(reading: Reading) -> dict[str, Correction]:
    sent, sheets = request.form, {}
    for number, sheet in enumerate(reading.sheets):
        if f"table-{number}" in sent:
            names = {each.index: f"column-{number}-{each.index}" for each in sheet.columns}
            columns = {index: sent[name] for index, name in names.items() if name in sent}
            row = whole_number(sent.get(f"header-{number}", ""))
            header_row = row if row is not None and row <= len(sheet.top) else None
            sheets[sheet.key] = Correction(sent[f"table-{number}"], header_row, columns)
    return sheets


def answers_sent() -> dict[str, str]:
    rest = SOMEONE_ELSE if "all_different" in request.form else None
    answers = {
        name: request.form.get(f"same-{number}", rest)
        for number, name in enumerate(request.form.getlist("asked"))
    }
    return {name: "" if code == SOMEONE_ELSE else code for name, code in answers.items() if code}


@pages.record_once
def _make_room_for_pasted_cells(state: BlueprintSetupState) -> None:
    """Raises the form's limits early, since the CSRF check reads the form under them before any view runs."""

    def widen() -> None:
        if request.blueprint == pages.name:
            request.max_form_memory_size, request.max_form_parts = MAX_UPLOAD_BYTES, _MOST_PARTS

    state.app.before_request_funcs.setdefault(None, []).insert(0, widen)


@pages.route("", methods=["GET", "POST"])
@allow(is_staff)
def upload() -> ResponseReturnValue:
    form = UploadForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            table, into = request.args.get("table", ""), request.args.get("into", "")
            pending = start_import(acting_user(), form.uploads(), table, into)
            return redirect(url_for(".review", import_id=pending.id))
    tables = {name: TABLE_LABELS[name] for name in TABLE_LABELS if name in COLUMNS}
    return render_template("imports/upload.html", form=form, tables=tables), form.status


@pages.route("/<int:import_id>", methods=["GET", "POST"])
@allow(is_staff)
def review(import_id: int) -> ResponseReturnValue:
    user, form = acting_user(), ReviewForm()
    pending = load_import(user, import_id)
    if pending.confirmed:
        return redirect(_result_of(pending))
    if form.validate_on_submit():
        with form.showing_refusal():
            reading = parse_import(user, pending)
            holds = correct_import(
                user, pending, reading, sheets_sent(reading), answers_sent(), form.wishes()
            )
            if "confirm" not in request.form:
                return redirect(url_for(".review", import_id=import_id))
            if done := confirm_import(user, pending, request.form["confirm"], reading if holds else None):
                counts = {"added": done.changes.added, "changed": done.changes.changed}
                flash(gettext("The files are imported. Added: %(added)d. Changed: %(changed)d.", **counts))
            return redirect(_result_of(pending))
    preview = preview_import(user, pending)
    for name, value in zip(
        ("name", "first_day", "last_day"), (preview.to.name, *(preview.to.days or ())), strict=False
    ):
        form[name].data = form[name].data or value
    labels = {"FIELDS": FIELDS, "FIELD_LABELS": FIELD_LABELS, "TABLE_LABELS": TABLE_LABELS}
    context = {"form": form, "pending": pending, "preview": preview, "SOMEONE_ELSE": SOMEONE_ELSE}
    return render_template("imports/review.html", **context, **labels), form.status


@pages.post("/<int:import_id>/cancel")
@allow(is_staff)
def cancel(import_id: int) -> ResponseReturnValue:
    cancel_import(acting_user(), import_id)
    return redirect(url_for(".upload"))


@pages.get(f"/templates/<any({', '.join(COLUMNS)}):table>.xlsx")
@allow(is_staff)
def template(table: str) -> ResponseReturnValue:
    return send_workbook(build_blank_workbook(table, in_words), table)


def _result_of(done: Import) -> str:
    if done.plan and may_manage(acting_user(), done.plan):
        return url_for("schedules.show", plan_id=done.plan_id)
    if done.plan:
        return url_for("semester_classes.sheet", plan_id=done.plan_id)
    if done.expected in REGISTER_TERMS:
        return url_for("records.index", kind=done.expected)
    return url_for("schedules.index")
