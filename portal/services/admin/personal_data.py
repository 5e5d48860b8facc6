"""Everything that the portal holds on one person, and the zip that gives it to them."""

import json
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO, Any

from sqlalchemy import ColumnElement, false, inspect, or_, select

from portal.engine.problem import clock
from portal.messages import Message
from portal.models.absences import Excuse
from portal.models.accounts import User, UserRole
from portal.models.activities import Defense
from portal.models.audit import AuditEntry
from portal.models.availability import Availability
from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.files import StoredFile
from portal.models.groups import Group
from portal.models.letters import Letter
from portal.models.marks import Mark, MarkSheet
from portal.models.notices import Notice
from portal.models.plans import PlanLecturer
from portal.models.registrations import Approval, Document, Registration
from portal.models.results import Result
from portal.models.revisions import Revision, SignOff
from portal.models.sections import PastAttendance, SectionChoice
from portal.models.set_aside import SetAside
from portal.models.supervision_logs import SupervisionLog
from portal.models.surveys import Reply
from portal.models.theses import EarlierPass, Supervision, Thesis, WishedSupervisor
from portal.models.versions import Placement, Seat
from portal.services.accounts.directory import PersonKind
from portal.services.bookings.in_force import is_ever_in_force
from portal.services.common.access import may_decide, may_export_person
from portal.services.common.audit import audit, name_subject
from portal.services.common.errors import found, require
from portal.services.common.files import get_file_path
from portal.services.common.throttle import RateLimit, spend_attempt
from portal.services.common.transaction import transaction

RowsByModel = dict[Any, ColumnElement[bool]]  # by model
_NAMING_THEM = (
    *(UserRole, Notice, AuditEntry, Availability, Excuse, Reply, PlanLecturer, SectionChoice),
    *(Supervision, SupervisionLog, Approval, SignOff, PastAttendance, SetAside),
)

# Secrets, and what may tell of other people's marks or of drafts.
_WITHHELD = {"password_hash", "session_key", "calendar_key", "key", "token", "content", "details"}


@dataclass(frozen=True)
class Person:
    """One human being: their account, lecturer's record and student's record, whichever exist."""

    account: User | None
    lecturer: Lecturer | None
    student: Student | None

    @property
    def records(self) -> list[Lecturer | Student | User]:
        return [each for each in (self.lecturer, self.student, self.account) if each]

    @property
    def label(self) -> str:
        return self.records[0].label

    @property
    def code(self) -> str:
        first = self.records[0]
        return first.username if isinstance(first, User) else first.code

    def named_in(self, model: Any) -> ColumnElement[bool]:
        """Whether a row of the model points at them as a lecturer, student or user, as an SQL condition."""
        own = {"lecturer_id": self.lecturer, "student_id": self.student, "user_id": self.account}
        named = (getattr(model, key) == row.id for key, row in own.items() if row and hasattr(model, key))
        return or_(false(), *named)

    def own_rows(self) -> RowsByModel:
        return {type(each): type(each).id == each.id for each in self.records}

    def studies(self) -> RowsByModel:
        """Builds the conditions, by model, for their theses and every row that belongs to those."""
        rows: RowsByModel = {Thesis: self.named_in(Thesis)}
        parts: list[tuple[Any, str, tuple[Any, ...]]] = [
            (Thesis, "thesis_id", (Supervision, WishedSupervisor, EarlierPass, SupervisionLog)),
            (Thesis, "thesis_id", (Registration, Document, Defense)),
            (Registration, "registration_id", (Approval,)),
            (Defense, "defense_id", (MarkSheet, Result, Letter)),
            (Result, "result_id", (Revision,)),
            (Revision, "revision_id", (SignOff,)),
        ]
        for whole, key, models in parts:
            ids = db.session.scalars(select(whole.id).where(rows[whole])).all()
            rows |= {model: getattr(model, key).in_(ids) for model in models}
        return rows


def account_to_person(account: User) -> Person:
    return Person(account, account.lecturer, account.student)


def load_person(user: User, kind: PersonKind, person_id: int) -> Person:
    if kind == "staff":
        person = account_to_person(found(db.session.get(User, person_id)))
    else:
        person = (
            Person(None, found(db.session.get(Lecturer, person_id)), None)
            if kind == "lecturers"
            else Person(None, None, found(db.session.get(Student, person_id)))
        )
        if account := db.session.scalar(select(User).where(person.named_in(User))):
            person = account_to_person(account)
    require(may_export_person(user, person.account))
    return person


def list_column_values(column: Any, rows: ColumnElement[bool]) -> list[Any]:
    return list(db.session.scalars(select(column).where(rows)))


def export_person(user: User, person: Person, in_words: Callable[[Message], str]) -> IO[bytes]:
    """Writes a person's data and documents to a zip, and returns it as an open temporary file.

    Marks are in it only for someone who may read them in the portal too.
    """
    require(may_export_person(user, person.account))
    with transaction():
        if person.account is user:
            spend_attempt(RateLimit(("export", user.id), most=5, minutes=60))
        audit(user, "person.export", person.records[0])
    with_marks = person.student is not None and may_decide(user, person.student)
    withheld = _WITHHELD if with_marks else _WITHHELD | {"mean"}
    tables = {
        model.__tablename__: db.session.scalars(select(model).where(theirs).order_by(model.id)).all()
        for model, theirs in _build_conditions(user, person, with_marks=with_marks).items()
    }
    written = {
        name: [dict(_list_cells(row, withheld, in_words)) for row in rows]
        for name, rows in tables.items()
        if rows
    }
    file = TemporaryFile()  # noqa: SIM115
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("data.json", json.dumps(written, indent=1, ensure_ascii=False, default=str))
        for stored in (each for each in tables["stored_files"] if get_file_path(each).is_file()):
            archive.write(get_file_path(stored), f"files/{stored.id} {stored.name}")
    file.seek(0)
    return file


def _build_conditions(user: User, person: Person, *, with_marks: bool) -> RowsByModel:
    rows = person.own_rows() | person.studies()
    for model in _NAMING_THEM:
        rows[model] = person.named_in(model) | rows.get(model, False)
    if person.student:
        rows[Group] = Group.students.any(id=person.student.id)
    exams = select(Defense.id).where(rows[Defense])
    seated = Placement.seats.any(person.named_in(Seat))
    rows[Placement] = Placement.version.has(is_ever_in_force()) & (Placement.activity_id.in_(exams) | seated)
    rows[MarkSheet] = _is_exported_sheet(user, person, rows[MarkSheet] if with_marks else None)
    rows[Mark] = Mark.sheet_id.in_(select(MarkSheet.id).where(rows[MarkSheet]))
    rows[StoredFile] = StoredFile.id.in_(
        select(Document.file_id).where(rows[Document]).union(select(Revision.file_id).where(rows[Revision]))
    )
    return rows


def _is_exported_sheet(
    user: User, person: Person, received: ColumnElement[bool] | None
) -> ColumnElement[bool]:
    """Whether they gave or `received` a mark sheet, of a closed exam that is not the reader's own, in SQL."""
    own_theses = select(Thesis.id).where(account_to_person(user).named_in(Thesis))
    own = select(Defense.id).where(Defense.thesis_id.in_(own_theses))
    theirs = person.named_in(MarkSheet) if received is None else person.named_in(MarkSheet) | received
    return theirs & MarkSheet.defense_id.in_(select(Result.defense_id)) & MarkSheet.defense_id.not_in(own)


def _list_cells(
    row: Base, withheld: set[str], in_words: Callable[[Message], str]
) -> Iterator[tuple[str, Any]]:
    """Yields a row's columns and values. A key to another row comes with that row's name."""
    mapper = inspect(type(row))
    for name in (each.key for each in mapper.column_attrs if each.key not in withheld):
        value, target = getattr(row, name), name.removesuffix("_id")
        if name in ("start", "end"):
            value = clock(value)
        yield name, in_words(Message.from_json(value)) if name == "message" else value
        if value and target in mapper.relationships:
            yield target, name_subject(getattr(row, target))
