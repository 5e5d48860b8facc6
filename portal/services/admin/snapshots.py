"""A whole database at one instant: to and from a SQLite file, or across to PostgreSQL."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any

from flask import Flask
from sqlalchemy import (
    JSON,
    URL,
    Connection,
    Engine,
    MetaData,
    NullPool,
    Result,
    Table,
    create_engine,
    func,
    select,
    text,
)
from sqlalchemy.exc import OperationalError

from portal.models.base import Base
from portal.models.database import db, open_database
from portal.models.dialects import MOVED_NOTE, SQLITE_FILE, starting_alone
from portal.models.formats import format_of, known_formats, upgrade
from portal.settings import Settings

_ROWS_AT_ONCE = 500
_FOREIGN_KEYS = text(
    "SELECT quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint"
    " WHERE contype = 'f' AND conrelid = to_regclass(quote_ident(:table))"
)
_KEEPS_COUNT = text("SELECT sql LIKE '%AUTOINCREMENT%' FROM sqlite_master WHERE name = :name")
_OTHERS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
    "AND pid != pg_backend_pid() AND backend_type = 'client backend'"
)

# What a portal writes by itself before anybody has an account: at its start, and on a failed sign-in.
_WRITTEN_UNASKED = {"faculty", "stages", "criteria", "required_documents", "activation_links", "attempts"}


@contextmanager
def opening_sqlite(file: Path) -> Iterator[Engine]:
    engine = create_engine(URL.create("sqlite", database=str(file)), poolclass=NullPool, hide_parameters=True)
    yield engine
    engine.dispose()


def take_snapshot(engine: Engine, file: Path) -> None:
    """Copies the database to a SQLite file, in the format that it has. No writer waits for it."""
    file.unlink(missing_ok=True)
    if engine.dialect.name == "sqlite":
        with engine.connect() as connection:
            connection.exec_driver_sql("VACUUM INTO ?", (str(file),))  # leaves out what was deleted, too
        return
    with opening_sqlite(file) as copy, engine.connect() as source:
        source.execution_options(isolation_level="REPEATABLE READ")
        upgrade(copy, to=format_of(source))
        with copy.begin() as target:
            _copy_rows(_reflect_tables(target), source, target)


def restore_snapshot(file: Path, engine: Engine) -> None:
    """Replaces every row by those of a SQLite file in today's format, in one transaction."""
    if engine.dialect.name == "sqlite":
        with (
            closing(sqlite3.connect(file)) as snapshot,
            closing(sqlite3.connect(get_database_file(engine))) as live,
        ):
            snapshot.backup(live)
        return
    upgrade(engine)
    with opening_sqlite(file) as copy, copy.connect() as source, engine.begin() as target:
        _copy_rows(_reflect_tables(source), source, target)


def get_database_file(engine: Engine) -> Path:
    return Path(engine.url.database or "")


def _reflect_tables(sqlite: Connection) -> list[Table]:
    """Reads the tables from the database itself, since the models know only today's format."""
    metadata = MetaData()
    metadata.reflect(sqlite, only=lambda name, _: name != "alembic_version")
    for table in metadata.tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):
                column.type = JSON(none_as_null=column.nullable is True)
    return list(metadata.tables.values())


def _copy_rows(tables: Sequence[Table], source: Connection, target: Connection) -> None:
    """Replaces the rows of `target` by those of `source`. A SQLite target is new, with foreign keys off."""
    with _deferring_foreign_keys(tables, target):
        for table in tables:
            target.execute(table.delete())
            for rows in _stream_rows(source, table).mappings().partitions(_ROWS_AT_ONCE):
                target.execute(table.insert(), [dict(row) for row in rows])
            _continue_numbering(source, target, table)


def _stream_rows(connection: Connection, table: Table) -> Result[*tuple[Any, ...]]:
    query = select(table).order_by(*table.primary_key)
    return connection.execute(query, execution_options={"yield_per": _ROWS_AT_ONCE})


@contextmanager
def _deferring_foreign_keys(tables: Sequence[Table], target: Connection) -> Iterator[None]:
    """Drops PostgreSQL's foreign keys and adds them again afterwards, as a row may refer to a later one."""
    keys = [
        (target.dialect.identifier_preparer.quote(table.name), name, definition)
        for table in (tables if target.dialect.name == "postgresql" else ())
        for name, definition in target.execute(_FOREIGN_KEYS, {"table": table.name})
    ]
    for table, name, _ in keys:
        target.execute(text(f"ALTER TABLE {table} DROP CONSTRAINT {name}"))
    yield
    for table, name, definition in keys:
        target.execute(text(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}"))


def _continue_numbering(source: Connection, target: Connection, table: Table) -> None:
    """Carries a table's id counter over: where the original never gives an id twice, neither may the copy."""
    if (column := table.autoincrement_column) is None:
        return
    counter, named = func.pg_get_serial_sequence(table.name, column.name), {"name": table.name}
    if target.dialect.name == "postgresql":
        given = source.scalar(text("SELECT seq FROM sqlite_sequence WHERE name = :name"), named)
        last = max(given or 0, source.scalar(select(func.max(column))) or 0)
        # Never backwards: setting a sequence is not undone if the transaction fails.
        target.execute(select(func.setval(counter, func.greatest(last + 1, func.nextval(counter)), False)))
    elif target.scalar(_KEEPS_COUNT, named):
        given = source.scalar(
            text(f"SELECT last_value - (NOT is_called)::int FROM {source.scalar(select(counter))}")
        )
        target.execute(text("DELETE FROM sqlite_sequence WHERE name = :name"), named)
        target.execute(text("INSERT INTO sqlite_sequence VALUES (:name, :given)"), named | {"given": given})


def is_in_use(engine: Engine) -> bool:
    """Whether a running portal has the database open. Unlike a PID file, its connections end when it does."""
    if engine.dialect.name != "sqlite":
        with engine.connect() as connection:
            return bool(connection.scalar(_OTHERS))
    if not get_database_file(engine).exists():
        return False
    engine.dispose()
    with closing(sqlite3.connect(get_database_file(engine), timeout=0)) as probe:
        try:
            probe.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
        except sqlite3.DatabaseError as error:
            return error.sqlite_errorname.startswith("SQLITE_BUSY")
    return False


def move_to_postgresql(settings: Settings) -> int:
    """Copies the data folder's SQLite records to PostgreSQL, and returns the number of rows.

    Raises `ValueError`, having copied nothing, if it may not or cannot.
    """
    with _locking_sqlite(settings.data / SQLITE_FILE) as source:
        app = open_database(Flask(__name__), settings)
        with app.app_context(), starting_alone(db.engine, settings.data):
            version = source.scalar(text("SELECT version_num FROM alembic_version"))
            if version != known_formats()[-1]:
                raise ValueError("the records are of another release. Start this one on SQLite once, first.")
            upgrade(db.engine)
            with db.engine.begin() as target:
                rows = _copy_and_compare(source, target)
                target.execute(text(f"ANALYZE {_format_table_names(target)}"))
        (settings.data / MOVED_NOTE).write_text(
            f"The records are in PostgreSQL. {SQLITE_FILE} is out of date.\n"
        )
    return rows


@contextmanager
def _locking_sqlite(path: Path) -> Iterator[Connection]:
    """Yields an exclusive connection, as what a running portal wrote after the copy would be lost."""
    if not path.is_file():
        raise ValueError(f"there is no {path}. Name the portal's data folder with --data.")
    engine = create_engine(URL.create("sqlite", database=str(path)), poolclass=NullPool)
    with engine.connect() as connection:
        try:
            for statement in ("PRAGMA busy_timeout=0", "PRAGMA locking_mode=EXCLUSIVE", "BEGIN EXCLUSIVE"):
                connection.exec_driver_sql(statement)
        except OperationalError as error:
            if "locked" not in str(error):
                raise
            raise ValueError(f"{path} is in use. Stop the portal first.") from None
        yield connection


def _copy_and_compare(source: Connection, target: Connection) -> int:
    tables = Base.metadata.sorted_tables
    target.execute(text(f"LOCK TABLE {_format_table_names(target)}"))
    for table in tables:
        if table.name not in _WRITTEN_UNASKED and target.scalar(select(func.count()).select_from(table)):
            raise ValueError(f"the PostgreSQL database already holds {table.name}. Give it an empty one.")
    _copy_rows(tables, source, target)
    return sum(_compare(source, target, table) for table in tables)


def _compare(source: Connection, target: Connection, table: Table) -> int:
    count = 0
    with _stream_rows(source, table) as originals, _stream_rows(target, table) as copies:
        for count, (original, copy) in enumerate(zip_longest(originals, copies), 1):
            if original != copy:
                raise ValueError(f"row {count} of {table.name} differs in the copy.")
    return count


def _format_table_names(target: Connection) -> str:
    return ", ".join(map(target.dialect.identifier_preparer.quote, Base.metadata.tables))
