"""Copies every record from SQLite to PostgreSQL, in one transaction that is checked before it is kept."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path

from flask import Flask
from sqlalchemy import URL, Connection, NullPool, Table, create_engine, func, select, text
from sqlalchemy.exc import OperationalError

from portal.models.base import Base
from portal.models.database import db, open_database
from portal.models.dialects import MOVED_NOTE, SQLITE_FILE, starting_alone
from portal.models.formats import known_formats, upgrade
from portal.services.upkeep.copying_rows import copy_rows, rows_of
from portal.settings import Settings

# What a portal writes by itself before anybody has an account: at its start, and on a failed sign-in.
_WRITTEN_UNASKED = {"faculty", "stages", "criteria", "required_documents", "activation_links", "attempts"}


def move_to_postgresql(settings: Settings) -> int:
    """Returns the number of rows. Raises `ValueError`, having copied nothing, if it may not or cannot."""
    with _alone_in(settings.data / SQLITE_FILE) as source:
        app = open_database(Flask(__name__), settings)
        with app.app_context(), starting_alone(db.engine, settings.data):
            version = source.scalar(text("SELECT version_num FROM alembic_version"))
            if version != known_formats()[-1]:
                raise ValueError("the records are of another release. Start this one on SQLite once, first.")
            upgrade(db.engine)
            with db.engine.begin() as target:
                rows = _copy(source, target)
                target.execute(text(f"ANALYZE {_all_tables(target)}"))
        (settings.data / MOVED_NOTE).write_text(
            f"The records are in PostgreSQL. {SQLITE_FILE} is out of date.\n"
        )
    return rows


@contextmanager
def _alone_in(path: Path) -> Iterator[Connection]:
    """What a running portal wrote after the copy would be left behind."""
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


def _copy(source: Connection, target: Connection) -> int:
    tables = Base.metadata.sorted_tables
    target.execute(text(f"LOCK TABLE {_all_tables(target)}"))
    for table in tables:
        if table.name not in _WRITTEN_UNASKED and target.scalar(select(func.count()).select_from(table)):
            raise ValueError(f"the PostgreSQL database already holds {table.name}. Give it an empty one.")
    copy_rows(tables, source, target)
    return sum(_compare(source, target, table) for table in tables)


def _compare(source: Connection, target: Connection, table: Table) -> int:
    count = 0
    with rows_of(source, table) as originals, rows_of(target, table) as copies:
        for count, (original, copy) in enumerate(zip_longest(originals, copies), 1):
            if original != copy:
                raise ValueError(f"row {count} of {table.name} differs in the copy.")
    return count


def _all_tables(target: Connection) -> str:
    return ", ".join(map(target.dialect.identifier_preparer.quote, Base.metadata.tables))
