"""A whole database at one instant, to and from a SQLite file."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import URL, Engine, NullPool, create_engine

from portal.models.formats import format_of, upgrade
from portal.services.upkeep.copying_rows import copy_rows, tables_in


@contextmanager
def engine_on(file: Path) -> Iterator[Engine]:
    engine = create_engine(URL.create("sqlite", database=str(file)), poolclass=NullPool, hide_parameters=True)
    yield engine
    engine.dispose()


def take_snapshot(engine: Engine, file: Path) -> None:
    """In the format that the database has. No writer waits for it."""
    file.unlink(missing_ok=True)
    if engine.dialect.name == "sqlite":
        with engine.connect() as connection:
            connection.exec_driver_sql("VACUUM INTO ?", (str(file),))  # leaves out what was deleted, too
        return
    with engine_on(file) as copy, engine.connect() as source:
        source.execution_options(isolation_level="REPEATABLE READ")
        upgrade(copy, to=format_of(source))
        with copy.begin() as target:
            copy_rows(tables_in(target), source, target)


def load_snapshot(file: Path, engine: Engine) -> None:
    """Replaces every row, in one transaction. The file is in today's format."""
    if engine.dialect.name == "sqlite":
        with closing(sqlite3.connect(file)) as snapshot, closing(sqlite3.connect(file_of(engine))) as live:
            snapshot.backup(live)
        return
    upgrade(engine)
    with engine_on(file) as copy, copy.connect() as source, engine.begin() as target:
        copy_rows(tables_in(source), source, target)


def file_of(engine: Engine) -> Path:
    return Path(engine.url.database or "")
