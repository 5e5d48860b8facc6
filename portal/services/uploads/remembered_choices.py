"""Corrected columns and settled names, kept for the next import. A coordinator's hold for them alone."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.uploads import Import, ImportChoice, Topic
from portal.services.access import is_office
from portal.services.uploads.other_codes import other_codes
from portal.tables.guidance import Correction, Guidance, KnownLecturer
from portal.tables.reading import Reading


def guidance_for(user: User, pending: Import) -> Guidance:
    known = db.session.execute(select(Lecturer.code, Lecturer.name, Lecturer.nip).order_by(Lecturer.id))
    return Guidance(
        corrections={key: _correction(each) for key, each in pending.corrections.items()},
        remembered={key: _correction(each) for key, each in _recalled(user, "columns").items()},
        same=_remembered_names(user) | {name: each["code"] for name, each in pending.name_answers.items()},
        lecturers=[KnownLecturer(*row) for row in known],
        rooms=dict(db.session.execute(select(Room.code, Room.name).order_by(Room.id)).all()),
        expected=pending.expected,
    )


def _remembered_names(user: User) -> dict[str, str]:
    """Less those whose lecturer has been deleted since."""
    codes = {"", *db.session.scalars(select(Lecturer.code))}
    return {name: each["code"] for name, each in _recalled(user, "name").items() if each["code"] in codes}


def remember(user: User, pending: Import, reading: Reading, guidance: Guidance) -> None:
    """`guidance` is what the `reading` was made with."""
    choices: dict[tuple[Topic, str], dict[str, Any]] = {}
    for other, code in other_codes(pending, reading, guidance).items():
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


def _recalled(user: User, topic: Topic) -> dict[str, dict[str, Any]]:
    mine = ImportChoice.user_id.is_(None) | (ImportChoice.user_id == user.id)
    query = select(ImportChoice).where(mine, ImportChoice.topic == topic)
    return {
        each.key: each.value
        for each in db.session.scalars(query.order_by(ImportChoice.user_id.nulls_first()))
    }


def _correction(stored: Mapping[str, Any]) -> Correction:
    columns = {int(index): field for index, field in stored.get("columns", {}).items()}
    return Correction(stored.get("table"), stored.get("header_row"), columns)
