"""An import between its upload and its confirmation. Only whoever started it sees it."""

import hashlib
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from sqlalchemy import delete, select

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.uploads import Import, ImportFile
from portal.services.access import found, is_staff, may_continue_import, require
from portal.services.errors import RefusedError
from portal.services.transaction import transaction
from portal.services.uploads.files import unpack
from portal.services.uploads.remembered_choices import guidance_for
from portal.tables.fields import FIELDS
from portal.tables.guidance import Correction
from portal.tables.reader import read
from portal.tables.reading import Reading, SheetReading

_KEPT = timedelta(days=1)  # the files hold personal data


def start_import(
    user: User, files: Iterable[tuple[str, bytes]], expected: str = "", into: str = ""
) -> Import:
    """The same files again, as from a double click, continue the import that they started."""
    require(is_staff(user))
    contents = unpack(files)
    if not contents:
        raise RefusedError(say("Choose a file, or paste some cells."), field="files")
    parts = sorted(hashlib.sha256(content).digest() for content in contents.values())
    digest = hashlib.sha256(b"".join(parts)).hexdigest()
    with transaction():
        db.session.execute(delete(Import).where(~Import.confirmed, Import.created_at < utc_now() - _KEPT))
        same = select(Import).filter_by(user_id=user.id, digest=digest, confirmed=False)
        pending = db.session.scalar(same) or Import(user_id=user.id, digest=digest, destination={})
        pending.files = [ImportFile(name=name, content=content) for name, content in contents.items()]
        pending.expected, pending.created_at = expected if expected in FIELDS else "", utc_now()
        pending.destination = pending.destination | ({"into": into} if into.isdecimal() else {})
        db.session.add(pending)
    return pending


def import_for(user: User, import_id: int) -> Import:
    pending = found(db.session.get(Import, import_id))
    require(may_continue_import(user, pending))
    return pending


def reading_of(user: User, pending: Import) -> Reading:
    return read([(each.name, each.content) for each in pending.files], guidance_for(user, pending))


def correct_import(
    user: User,
    pending: Import,
    reading: Reading,
    sheets: Mapping[str, Correction],
    same: Mapping[str, str],
    wishes: Mapping[str, Any],
) -> bool:
    """`sheets` say, by key, how each of the `reading`'s should be read. `same` answers its questions.

    Returns whether that reading still holds.
    """
    require(may_continue_import(user, pending))
    before = pending.corrections, pending.name_answers
    with transaction():
        for sheet in (each for each in reading.sheets if each.key in sheets):
            if correction := _correction(sheet, sheets[sheet.key], pending.corrections.get(sheet.key, {})):
                pending.corrections = pending.corrections | {sheet.key: correction}
        offered = {name: each["candidates"] for name, each in pending.name_answers.items()}
        offered |= {each.name: [list(pair) for pair in each.candidates] for each in reading.questions}
        for name, code in same.items():
            if name in offered and code in ("", *(pair[0] for pair in offered[name])):
                pending.name_answers = pending.name_answers | {
                    name: {"code": code, "candidates": offered[name]}
                }
        pending.destination = pending.destination | dict(wishes)
    return before == (pending.corrections, pending.name_answers)


def cancel_import(user: User, import_id: int) -> None:
    """One that is gone already, as after a double click, is no fault."""
    with transaction():
        pending = db.session.get(Import, import_id)
        if pending and may_continue_import(user, pending) and not pending.confirmed:
            db.session.delete(pending)


def _correction(sheet: SheetReading, wanted: Correction, earlier: dict[str, Any]) -> dict[str, Any] | None:
    """With another table or header row, the columns are recognised anew."""
    if wanted.header_row not in (None, sheet.header_row):
        table = wanted.table if wanted.table != sheet.table else earlier.get("table")
        return {"table": table if table in ("", *FIELDS) else None, "header_row": wanted.header_row}
    header = {"header_row": earlier.get("header_row")}
    if wanted.table != sheet.table and wanted.table in ("", *FIELDS):
        return header | {"table": wanted.table}
    fields = {each.index: each.field for each in sheet.columns}
    allowed = ("", *FIELDS.get(sheet.table, ()))
    chosen = {index: field for index, field in wanted.columns.items() if index in fields and field in allowed}
    if chosen.items() <= fields.items():
        return None
    columns = {str(index): field for index, field in (fields | chosen).items()}
    return header | {"table": sheet.table, "columns": columns}
