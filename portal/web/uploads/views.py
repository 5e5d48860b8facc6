"""Upload, check, confirm."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.uploads import Import
from portal.services.access import is_staff, may_manage
from portal.services.uploads.blank_tables import blank_table
from portal.services.uploads.pending import (
    cancel_import,
    correct_import,
    import_for,
    reading_of,
    start_import,
)
from portal.services.uploads.records import TERMS
from portal.services.uploads.review import confirm_import, preview_import
from portal.settings import MAX_UPLOAD_BYTES
from portal.tables.columns import COLUMNS
from portal.tables.fields import FIELD_LABELS, FIELDS, TABLE_LABELS
from portal.web.downloads import send_workbook
from portal.web.guard import acting_user, allow
from portal.web.language import in_words
from portal.web.uploads.forms import SOMEONE_ELSE, ReviewForm, UploadForm, answers_sent, sheets_sent

pages = Blueprint("uploads", __name__, url_prefix="/import")
_MOST_PARTS = 20_000  # a choice for each column of each sheet


@pages.record_once
def _make_room_for_pasted_cells(state: BlueprintSetupState) -> None:
    """The token is checked before any view runs, and that reads the form under these limits."""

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
    return render_template("uploads/upload.html", form=form, tables=tables), form.status


@pages.route("/<int:import_id>", methods=["GET", "POST"])
@allow(is_staff)
def review(import_id: int) -> ResponseReturnValue:
    user, form = acting_user(), ReviewForm()
    pending = import_for(user, import_id)
    if pending.confirmed:
        return redirect(_result_of(pending))
    if form.validate_on_submit():
        with form.showing_refusal():
            reading = reading_of(user, pending)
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
    return render_template("uploads/review.html", **context, **labels), form.status


@pages.post("/<int:import_id>/cancel")
@allow(is_staff)
def cancel(import_id: int) -> ResponseReturnValue:
    cancel_import(acting_user(), import_id)
    return redirect(url_for(".upload"))


@pages.get(f"/templates/<any({', '.join(COLUMNS)}):table>.xlsx")
@allow(is_staff)
def template(table: str) -> ResponseReturnValue:
    return send_workbook(blank_table(table, in_words), table)


def _result_of(done: Import) -> str:
    if done.plan and may_manage(acting_user(), done.plan):
        return url_for("schedules.show", plan_id=done.plan_id)
    if done.plan:
        return url_for("semester_classes.sheet", plan_id=done.plan_id)
    if done.expected in TERMS:
        return url_for("records.index", kind=done.expected)
    return url_for("schedules.index")
