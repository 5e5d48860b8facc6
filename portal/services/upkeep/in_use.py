"""Whether any other process has the database open."""

import sqlite3
from contextlib import closing

from sqlalchemy import Engine, text

from portal.services.upkeep.snapshots import file_of

_OTHERS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
    "AND pid != pg_backend_pid() AND backend_type = 'client backend'"
)


def is_in_use(engine: Engine) -> bool:
    """A running portal keeps connections open. Unlike a file with its number, they end when it does."""
    if engine.dialect.name != "sqlite":
        with engine.connect() as connection:
            return bool(connection.scalar(_OTHERS))
    if not file_of(engine).exists():
        return False
    engine.dispose()
    with closing(sqlite3.connect(file_of(engine), timeout=0)) as probe:
        try:
            probe.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
        except sqlite3.DatabaseError as error:
            return error.sqlite_errorname.startswith("SQLITE_BUSY")
    return False
