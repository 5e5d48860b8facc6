"""An import between its upload and its confirmation, and the choices that are kept for the next one."""

import hashlib
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from sqlalchemy import delete, select

from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.uploads import Import, ImportChoice, ImportFile, Topic
from portal.services.common.access import is_office, is_staff, may_continue_import
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.transaction import transaction
from portal.services.imports.files import unpack_uploads
from portal.tables.fields import FIELDS
from portal.tables.guidance import Correction, Guidance, KnownLecturer
from portal.tables.office.names import read_name
from portal.tables.reader import read
from portal.tables.reading import Reading, SheetReading

_KEPT = timedelta(days=1)  # the files hold personal data


def start_import(
    user: User, files: Iterable[tuple[str, bytes]], expected: str = "", into: str = ""
) -> Import:
    """Keeps the files as a pending import. The same files again, as from a double click, continue it."""
    require(is_staff(user))
    contents = unpack_uploads(files)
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


def load_import(user: User, import_id: int) -> Import:
    pending = found(db.session.get(Import, import_id))
    require(may_continue_import(user, pending))
    return pending


def parse_import(user: User, pending: Import) -> Reading:
    return read([(each.name, each.content) for each in pending.files], read_guidance(user, pending))


def correct_import(
    user: User,
    pending: Import,
    reading: Reading,
    sheets: Mapping[str, Correction],
    same: Mapping[str, str],
    wishes: Mapping[str, Any],
) -> bool:
    """Saves the user's corrections and choices, and returns whether the `reading` still holds.

    `sheets` say, by key, how each of its sheets should be read. `same` answers its questions, and `wishes`
    say where the import goes.
    """
    require(may_continue_import(user, pending))
    before = pending.corrections, pending.name_answers
    with transaction():
        for sheet in (each for each in reading.sheets if each.key in sheets):
            if correction := _build_correction(
                sheet, sheets[sheet.key], pending.corrections.get(sheet.key, {})
            ):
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
    """Deletes a pending import. One that is gone already, as after a double click, is no fault."""
    with transaction():
        pending = db.session.get(Import, import_id)
        if pending and may_continue_import(user, pending) and not pending.confirmed:
            db.session.delete(pending)


def _build_correction(
    sheet: SheetReading, wanted: Correction, earlier: dict[str, Any]
) -> dict[str, Any] | None:
    """Builds a sheet's correction, if any. Another table or header row has the columns recognised anew."""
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


def read_guidance(user: User, pending: Import) -> Guidance:
    """Gathers what helps the reader: corrections, remembered choices, and the known lecturers and rooms."""
    known = db.session.execute(select(Lecturer.code, Lecturer.name, Lecturer.nip).order_by(Lecturer.id))
    return Guidance(
        corrections={key: _correction_from_json(each) for key, each in pending.corrections.items()},
        remembered={
            key: _correction_from_json(each) for key, each in _recall_choices(user, "columns").items()
        },
        same=_recall_names(user) | {name: each["code"] for name, each in pending.name_answers.items()},
        lecturers=[KnownLecturer(*row) for row in known],
        rooms=dict(db.session.execute(select(Room.code, Room.name).order_by(Room.id)).all()),
        expected=pending.expected,
    )


def _recall_names(user: User) -> dict[str, str]:
    """Reads which lecturer's code each remembered name means, less lecturers who were deleted since."""
    codes = {"", *db.session.scalars(select(Lecturer.code))}
    return {
        name: each["code"] for name, each in _recall_choices(user, "name").items() if each["code"] in codes
    }


def remember_choices(user: User, pending: Import, reading: Reading, guidance: Guidance) -> None:
    """Keeps the choices of columns and names for later imports. `guidance` is what made the `reading`."""
    choices: dict[tuple[Topic, str], dict[str, Any]] = {}
    for other, code in map_lecturer_aliases(pending, reading, guidance).items():
        choices["name", other] = {"code": code}
    for name, answer in pending.name_answers.items():
        choices["name", name] = {"code": answer["code"]}
    for sheet in (each for each in reading.sheets if each.key in pending.corrections and each.header_row):
        columns = {str(column.index): column.field for column in sheet.columns}
        choices["columns", sheet.signature] = {"table": sheet.table, "columns": columns}
    owner = None if is_office(user) else user.id
    stored = db.session.scalars(select(ImportChoice).filter_by(user_id=owner))
    rows = {(each.topic, each.key): each for each in stored}
    for (topic, key), value in choices.items():
        row = rows.get((topic, key)) or ImportChoice(user_id=owner, topic=topic, key=key)
        row.value = value
        db.session.add(row)


def _recall_choices(user: User, topic: Topic) -> dict[str, dict[str, Any]]:
    mine = ImportChoice.user_id.is_(None) | (ImportChoice.user_id == user.id)
    query = select(ImportChoice).where(mine, ImportChoice.topic == topic)
    return {
        each.key: each.value
        for each in db.session.scalars(query.order_by(ImportChoice.user_id.nulls_first()))
    }


def _correction_from_json(stored: Mapping[str, Any]) -> Correction:
    columns = {int(index): field for index, field in stored.get("columns", {}).items()}
    return Correction(stored.get("table"), stored.get("header_row"), columns)


def map_lecturer_aliases(pending: Import, reading: Reading, guidance: Guidance) -> dict[str, str]:
    """Maps the files' own codes for known lecturers to the kept ones, reading as an empty portal would."""
    known = {each.id for each in guidance.lecturers}
    kept = {row.place: code for row in reading.tables.get("lecturers", ()) for code in row.items("lecturer")}
    lists = {each.place.file for each in reading.sheets if each.table in ("lecturers", "availability_grid")}
    if not lists or known.isdisjoint(kept.values()):
        return {}
    files = [(each.name, each.content) for each in pending.files if each.name in lists]
    unaided = read(files, Guidance(guidance.corrections, guidance.remembered, expected=guidance.expected))
    return {
        code: kept[row.place]
        for row in unaided.tables.get("lecturers", ())
        for code in row.items("lecturer")
        if kept.get(row.place) in known
        and code not in known
        and guidance.same.get(code) != kept[row.place]
        and code != read_name(row.values.get("name", code)).bare
    }


def describe_aliases(codes: dict[str, str]) -> list[Message]:
    return [
        say(
            "{kept} keeps this code. In later files, {code} will mean the same lecturer.",
            kept=kept,
            code=code,
        )
        for code, kept in codes.items()
    ]
