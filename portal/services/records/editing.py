"""Lists, adds, changes, archives and deletes the records of any register."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import func, select

from portal.messages import Message, as_message, say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.paging import Page, match_words, paginate_tickable
from portal.services.common.transaction import transaction
from portal.services.plans.members import forget_unticked
from portal.services.records.courses import Courses
from portal.services.records.fields import Choices, Field, Typed, fill_record
from portal.services.records.holidays import Holidays
from portal.services.records.lecturers import Lecturers
from portal.services.records.programmes import Programmes
from portal.services.records.register import RecordFilter, Register, Table, build_record_table
from portal.services.records.rooms import Rooms
from portal.services.records.stages import Criteria, Documents, Stages
from portal.services.records.students import Students

REGISTERS: Mapping[str, Register] = {
    "lecturers": Lecturers(),
    "students": Students(),
    "rooms": Rooms(),
    "courses": Courses(),
    "programmes": Programmes(),
    "stages": Stages(),
    "criteria": Criteria(),
    "documents": Documents(),
    "holidays": Holidays(),
}
_MOST_REPORTED = 10


@dataclass(frozen=True)
class RecordRow:
    id: int
    cells: Sequence[Message]  # the first names the record


@dataclass(frozen=True)
class RecordListing:
    """One page of a register, with the filters that it offers."""

    rows: Page[RecordRow]
    filters: Sequence[tuple[RecordFilter, Choices]]
    archived: bool
    narrowed: bool
    records: Sequence[Any]  # behind the rows

    def whole_table(self, kind: str) -> Table:
        return build_record_table(kind, REGISTERS[kind], self.records)


def load_register(user: User, kind: str) -> Register:
    require(REGISTERS[kind].open_to(user))
    return REGISTERS[kind]


def list_records(user: User, kind: str, wanted: Mapping[str, str], page: int = 1) -> RecordListing:
    """Lists a page of a register's records, narrowed by `wanted`.

    That may hold `search`, `archived`, and a choice for each filter. Any other choice is ignored.
    """
    register = load_register(user, kind)
    search, archived = wanted.get("search", ""), register.archivable and bool(wanted.get("archived"))
    columns = (getattr(register.model, column) for column in register.searched)
    query = register.query().where(register.managed_by(user), match_words(search, *columns))
    if register.archivable:
        query = query.where(register.model.archived == archived)
    filters = [(each, each.choices(user)) for each in register.filters]
    narrowed = bool(search)
    for each, choices in filters:
        chosen = wanted.get(each.name, "")
        narrowed |= chosen in choices
        query = query.where(each.condition(chosen) if chosen in choices else each.otherwise())
    records = paginate_tickable(query, page)
    rows = [
        RecordRow(each.id, [Message("{cell}", {"cell": cell}) for cell in register.cells(each)])
        for each in records.items
    ]
    return RecordListing(replace(records, items=rows), filters, archived, narrowed, records.items)


def _load_records(user: User, register: Register, ids: Sequence[int]) -> Sequence[Any]:
    """Loads those of these records that exist and are this user's to manage."""
    query = register.query().where(register.model.id.in_(ids), register.managed_by(user))
    return db.session.scalars(query).all()


def load_record(user: User, kind: str, record_id: int) -> Any:
    return found(next(iter(_load_records(user, load_register(user, kind), [record_id])), None))


def list_changeable_fields(register: Register) -> list[Field]:
    return [field for field in register.fields if field.name not in register.fixed]


def add_record(user: User, kind: str, typed: Mapping[str, Typed]) -> Any:
    register = load_register(user, kind)
    with transaction(), register.watch([], typed):
        record = register.new()
        required = {field.name: "" for field in register.fields if field.required}
        unset = {name: blank for name, blank in required.items() if getattr(record, name) in ("", None)}
        fill_record(user, record, register.fields, {**unset, **typed})
        register.refuse_twin(user, record)
        register.settle(user, record)
        db.session.add(record)
        audit(user, "record.add", record, register=register.title.to_json())
    return record


def change_record(user: User, kind: str, record_id: int, typed: Mapping[str, Typed]) -> Any:
    """Changes a record and returns it, or its successor if it is kept as it was for those who used it."""
    register = load_register(user, kind)
    with (
        transaction(),
        register.watch([record := load_record(user, kind, record_id)], typed),
        db.session.no_autoflush,
    ):
        before = {field.name: getattr(record, field.name) for field in register.fields}
        if not (changed := fill_record(user, record, list_changeable_fields(register), typed)):
            return record
        register.refuse_twin(user, record)
        register.settle(user, record)
        if register.kept_once_used and register.in_use([record]):
            record = _supersede(register, record, before)
        fields = [field.label.to_json() for field in changed]
        audit(user, "record.change", record, register=register.title.to_json(), fields=fields)
    return record


def _supersede(register: Register, record: Any, before: Mapping[str, object]) -> Any:
    """Archives the record with its values from `before`, and adds a successor with the new ones."""
    successor = register.model(**{name: getattr(record, name) for name in before})
    for name, value in {**before, "archived": True}.items():
        setattr(record, name, value)
    db.session.add(successor)
    return successor


def act_on_records(user: User, kind: str, action: str, ids: Sequence[int]) -> Message:
    """Deletes, archives, restores or changes the ticked records, and returns what was done, in words."""
    register = load_register(user, kind)
    with transaction():
        records = _load_records(user, register, ids)
        if not records:
            raise RefusedError(say("Tick at least one row first."))
        if action == "delete":
            used = register.in_use(records)
            kept = [record for record in records if record.id in used]
            with register.watch(records, {}):
                return _with_open_accounts(_delete_or_archive(user, register, records, used), kept)
        if action in register.bulk_changes:
            for record in records:
                change_record(user, kind, record.id, register.bulk_changes[action][1])
            return say("Changed: {count}.", count=len(records))
        require(register.archivable and action in ("archive", "restore"))
        if action == "restore":
            with register.watch(records, {}):
                done = [each for record in records for each in _restore(user, register, record)]
            return as_message(series([say("Restored: {count}.", count=len(records)), *_shorten(done)], " "))
        with register.watch(records, {}):
            for record in records:
                _archive(user, register, record)
        return _with_open_accounts(say("Archived: {count}.", count=len(records)), records)


def _with_open_accounts(done: Message, archived: Sequence[Any]) -> Message:
    """Adds to the message how many of the archived people still have an open account.

    Those stay open: a graduate may want their outcome, and a retired lecturer may owe a sign-off.
    """
    lecturers = [each.id for each in archived if isinstance(each, Lecturer)]
    students = [each.id for each in archived if isinstance(each, Student)]
    theirs = User.lecturer_id.in_(lecturers) | User.student_id.in_(students)
    count = db.session.scalar(select(func.count(User.id)).where(theirs, ~User.archived))
    if not count:
        return done
    return say(
        "{done} Accounts that are still open: {count}. To shut them out, close these under Accounts.",
        done=done,
        count=count,
    )


def _delete_or_archive(user: User, register: Register, records: Sequence[Any], used: set[int]) -> Message:
    for record in records:
        (_archive if record.id in used else _delete)(user, register, record)
    deleted = say("Deleted: {count}.", count=len(records) - len(used))
    if not used:
        return deleted
    return say("{deleted} In use, and so archived instead: {count}.", deleted=deleted, count=len(used))


def _archive(user: User, register: Register, record: Any) -> None:
    if not record.archived:
        register.release(user, record)
        record.archived = True
        audit(user, "record.archive", record, register=register.title.to_json())


def _restore(user: User, register: Register, record: Any) -> list[Message]:
    if not record.archived:
        return []
    register.refuse_twin(user, record)
    record.archived = False
    register.settle(user, record)
    audit(user, "record.restore", record, register=register.title.to_json())
    return register.reinstate(user, record)


def _shorten(done: list[Message]) -> list[Message]:
    """Keeps a report short enough for the cookie in which it travels to the next page."""
    if len(done) <= _MOST_REPORTED:
        return done
    return [*done[:_MOST_REPORTED], say("The theses' own pages show the rest.")]


def _delete(user: User, register: Register, record: Any) -> None:
    register.release(user, record)
    if isinstance(record, Lecturer | Room):
        forget_unticked(record)
    audit(user, "record.delete", record, register=register.title.to_json())
    db.session.delete(record)
    db.session.flush()
    db.session.expire_all()  # the next record must not find this one among its stage's
