"""Renews `Faculty.fingerprint` with each commit that may change what a plan's problem is read from.

It watches the statements themselves, so no service can forget it, and a new table counts until it is listed.
"""

import secrets
from typing import Any

from sqlalchemy import Connection, Engine, event, select, update
from sqlalchemy.orm import Session, sessionmaker

from portal.models.base import Base
from portal.models.faculty import Faculty

# Of the first four a problem reads only what is published. That is frozen, and so known by its id.
UNWATCHED = frozenset(
    (
        *("versions", "placements", "seats", "left_out"),
        *("edits", "jobs", "scenarios", "notices", "reminders", "exam_reminders", "audit_entries"),
        *("users", "user_roles", "activation_links", "marks", "mark_sheets"),
        *("attempts", "sign_outs"),
        *("stored_files", "documents", "approvals", "supervision_logs", "revisions", "sign_offs"),
    )
)
ONLY_A_LOCK = {"only_a_lock": True}  # execution options of a statement that changes no data
_WRITTEN, _BEGAN_AT = "tables written", "first fingerprint"


def watch_changes(engine: Engine, sessions: sessionmaker[Session]) -> None:
    event.listen(engine, "before_cursor_execute", _note_change, named=True)
    event.listen(engine, "commit", _renew)
    event.listen(engine, "rollback", lambda connection: connection.info.pop(_WRITTEN, None))
    event.listen(sessions, "after_begin", _note_beginning)


def read_data_fingerprint(session: Session) -> str | None:
    """Reads the data's fingerprint. None while this session has changes of its own, which may be undone."""
    fingerprint = session.scalar(select(Faculty.fingerprint))
    return None if _has_changes(session.connection()) else fingerprint


def sees_only(session: Session, fingerprint: str) -> bool:
    """Whether the session has written nothing, and holds no row that it loaded before this fingerprint."""
    return session.info.get(_BEGAN_AT) == fingerprint and _WRITTEN not in session.connection().info


def _has_changes(connection: Connection) -> bool:
    return not UNWATCHED.issuperset(connection.info.get(_WRITTEN, ()))


def _note_change(conn: Connection, context: Any, **_rest: object) -> None:
    if context is None or not context.is_crud or context.execution_options.get("only_a_lock"):
        return
    if (table := context.compiled.dml_compile_state.dml_table.name) in Base.metadata.tables:
        conn.info.setdefault(_WRITTEN, set()).add(table)


def _renew(connection: Connection) -> None:
    """Renews the fingerprint after changes, at random: a count would repeat once a backup is restored."""
    if _has_changes(connection):
        connection.execute(update(Faculty).values(fingerprint=secrets.token_hex(8)))
    connection.info.pop(_WRITTEN, None)


def _note_beginning(session: Session, _transaction: object, connection: Connection) -> None:
    session.info[_BEGAN_AT] = connection.scalar(select(Faculty.fingerprint))
