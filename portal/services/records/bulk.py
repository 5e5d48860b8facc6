"""Does one thing to the records that are ticked in a list: to all of them, or to none."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import func, select

from portal.engine.message import Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.services.access import require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.records.editing import change_record, load_records
from portal.services.records.listing import open_register
from portal.services.records.register import Register
from portal.services.schedules.members import forget_unticked
from portal.services.transaction import transaction


def act_on(user: User, kind: str, action: str, ids: Sequence[int]) -> Message:
    """Returns what was done, in words."""
    register = open_register(user, kind)
    with transaction():
        records = load_records(user, register, ids)
        if not records:
            raise RefusedError(say("Tick at least one row first."))
        if action == "delete":
            used = register.in_use(records)
            kept = [record for record in records if record.id in used]
            return _naming_open_accounts(_delete_or_archive(user, register, records, used), kept)
        if action in register.bulk_changes:
            for record in records:
                change_record(user, kind, record.id, register.bulk_changes[action][1])
            return say("Changed: {count}.", count=len(records))
        require(register.archivable and action in ("archive", "restore"))
        for record in records:
            (_archive if action == "archive" else _restore)(user, register, record)
        if action == "restore":
            return say("Restored: {count}.", count=len(records))
        return _naming_open_accounts(say("Archived: {count}.", count=len(records)), records)


def _naming_open_accounts(done: Message, archived: Sequence[Any]) -> Message:
    """They stay open, since a graduate may want their outcome and a retired lecturer may owe a sign-off."""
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


def _restore(user: User, register: Register, record: Any) -> None:
    if record.archived:
        register.refuse_twin(record)
        record.archived = False
        register.settle(user, record)
        audit(user, "record.restore", record, register=register.title.to_json())


def _delete(user: User, register: Register, record: Any) -> None:
    register.release(user, record)
    if isinstance(record, Lecturer | Room):
        forget_unticked(record)
    audit(user, "record.delete", record, register=register.title.to_json())
    db.session.delete(record)
    db.session.flush()
    db.session.expire_all()  # the next record must not find this one among its stage's
