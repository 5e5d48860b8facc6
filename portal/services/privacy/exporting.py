"""Everything that the portal holds on a person, as one zip. It shows nobody a draft."""

import json
import zipfile
from collections.abc import Callable, Iterator
from tempfile import TemporaryFile
from typing import IO, Any

from sqlalchemy import ColumnElement, inspect, select

from portal.engine.message import Message
from portal.engine.problem import clock
from portal.models.absences import Excuse
from portal.models.accounts import User, UserRole
from portal.models.activities import Defense
from portal.models.audit import AuditEntry
from portal.models.availability import Availability
from portal.models.base import Base
from portal.models.database import db
from portal.models.files import StoredFile
from portal.models.groups import Group
from portal.models.marks import Mark, MarkSheet
from portal.models.notices import Notice
from portal.models.plans import PlanLecturer
from portal.models.registrations import Approval, Document
from portal.models.results import Result
from portal.models.revisions import Revision, SignOff
from portal.models.sections import SectionChoice
from portal.models.supervision_logs import SupervisionLog
from portal.models.surveys import Reply
from portal.models.theses import Supervision, Thesis
from portal.models.versions import Placement, Seat, Version
from portal.services.access import decides_for, may_export_person, require
from portal.services.audit import audit, name_of
from portal.services.files.storage import path_of
from portal.services.privacy.people import Person, Rows, person_of
from portal.services.throttle import Limit, spend
from portal.services.transaction import transaction

_NAMING_THEM = (
    *(UserRole, Notice, AuditEntry, Availability, Excuse, Reply, PlanLecturer, SectionChoice),
    *(Supervision, SupervisionLog, Approval, SignOff),
)
# Secrets, and what may tell of other people's marks or of drafts.
_WITHHELD = {"password_hash", "session_key", "calendar_key", "key", "token", "content", "details"}


def export_person(user: User, person: Person, in_words: Callable[[Message], str]) -> IO[bytes]:
    """An open temporary file. Marks are in it only for someone who may read them in the portal too."""
    require(may_export_person(user, person.account))
    with transaction():
        if person.account is user:
            spend(Limit(("export", user.id), most=5, minutes=60))
        audit(user, "person.export", person.records[0])
    with_marks = person.student is not None and decides_for(user, person.student)
    withheld = _WITHHELD if with_marks else _WITHHELD | {"mean"}
    tables = {
        model.__tablename__: db.session.scalars(select(model).where(theirs).order_by(model.id)).all()
        for model, theirs in _rows(user, person, with_marks=with_marks).items()
    }
    written = {
        name: [dict(_cells(row, withheld, in_words)) for row in rows] for name, rows in tables.items() if rows
    }
    file = TemporaryFile()  # noqa: SIM115
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("data.json", json.dumps(written, indent=1, ensure_ascii=False, default=str))
        for stored in (each for each in tables["stored_files"] if path_of(each).is_file()):
            archive.write(path_of(stored), f"files/{stored.id} {stored.name}")
    file.seek(0)
    return file


def _rows(user: User, person: Person, *, with_marks: bool) -> Rows:
    rows = person.own_rows() | person.studies()
    for model in _NAMING_THEM:
        rows[model] = person.named_in(model) | rows.get(model, False)
    if person.student:
        rows[Group] = Group.students.any(id=person.student.id)
    exams = select(Defense.id).where(rows[Defense])
    seated = Placement.seats.any(person.named_in(Seat))
    rows[Placement] = Placement.version.has(Version.state == "published") & (
        Placement.activity_id.in_(exams) | seated
    )
    rows[MarkSheet] = _sheets(user, person, rows[MarkSheet] if with_marks else None)
    rows[Mark] = Mark.sheet_id.in_(select(MarkSheet.id).where(rows[MarkSheet]))
    rows[StoredFile] = StoredFile.id.in_(
        select(Document.file_id).where(rows[Document]).union(select(Revision.file_id).where(rows[Revision]))
    )
    return rows


def _sheets(user: User, person: Person, received: ColumnElement[bool] | None) -> ColumnElement[bool]:
    """Of closed exams, and never of the reader's own."""
    own_theses = select(Thesis.id).where(person_of(user).named_in(Thesis))
    own = select(Defense.id).where(Defense.thesis_id.in_(own_theses))
    theirs = person.named_in(MarkSheet) if received is None else person.named_in(MarkSheet) | received
    return theirs & MarkSheet.defense_id.in_(select(Result.defense_id)) & MarkSheet.defense_id.not_in(own)


def _cells(row: Base, withheld: set[str], in_words: Callable[[Message], str]) -> Iterator[tuple[str, Any]]:
    """A key to another row comes with that row's name."""
    mapper = inspect(type(row))
    for name in (each.key for each in mapper.column_attrs if each.key not in withheld):
        value, target = getattr(row, name), name.removesuffix("_id")
        if name in ("start", "end"):
            value = clock(value)
        yield name, in_words(Message.from_json(value)) if name == "message" else value
        if value and target in mapper.relationships:
            yield target, name_of(getattr(row, target))
