"""Connects to SQLite or PostgreSQL, and makes the two behave alike."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, String, event, func, make_url, select, text
from sqlalchemy.dialects.postgresql.base import PGCompiler
from sqlalchemy.exc import ArgumentError

from portal.settings import Settings

SQLITE_FILE, MOVED_NOTE = "sidang.sqlite3", "moved-to-postgresql.txt"
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_INTEGERS = range(-(2**63), 2**63)
_START_LOCK = int.from_bytes(b"sidang")
_LONGEST_START_SECONDS = 3600
# The keepalives end the session of a machine that has vanished, which might hold the writers' lock.
_POSTGRESQL_SESSION = """
    SET lock_timeout = '30s'; SET jit = off; SET tcp_user_timeout = '20s';
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 2
"""


def engine_options(settings: Settings) -> dict[str, Any]:
    if not settings.database_url:
        if (note := settings.data / MOVED_NOTE).exists():
            raise ValueError(f"the records have moved to PostgreSQL. Set DATABASE_URL, or delete {note}.")
        return {"url": URL.create("sqlite", database=str(settings.data / SQLITE_FILE))}
    url = postgresql_url(settings.database_url)
    return {
        "url": url,
        "isolation_level": "READ COMMITTED",  # as on SQLite: each statement sees all that is committed
        "pool_size": 10,
        "pool_pre_ping": True,
        "client_encoding": "utf8",
        "connect_args": {} if "connect_timeout" in url.query else {"connect_timeout": 10},
    }


def postgresql_url(address: str) -> URL:
    """Parses a PostgreSQL address. Its errors never repeat the address, which may hold a password."""
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise ValueError("DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/NAME, or be unset")
    if "@" in (url.host or ""):
        raise ValueError("write an @ in the password of DATABASE_URL as %40")
    if not all(map(find_spec, ("psycopg", "procrastinate"))):
        raise ValueError("PostgreSQL needs more packages: pip install 'sidang-portal[postgresql]'")
    return url.set(drivername="postgresql+psycopg")


def make_alike(engine: Engine) -> None:
    is_sqlite = engine.dialect.name == "sqlite"
    event.listen(engine, "connect", _configure_sqlite if is_sqlite else _configure_postgresql)
    if not is_sqlite:
        engine.dialect.statement_compiler = _PostgreSQLCompiler
    event.listen(engine, "before_cursor_execute", _with_storable_values, retval=True, named=True)


@contextmanager
def starting_alone(engine: Engine, data: Path) -> Iterator[None]:
    """Makes processes that start together take turns. The lock ends with its process, however that ends."""
    if engine.dialect.name == "sqlite":
        with closing(sqlite3.connect(data / "start.lock", timeout=_LONGEST_START_SECONDS)) as lock:
            lock.execute("PRAGMA journal_mode=OFF")
            lock.execute("BEGIN EXCLUSIVE")
            yield
    else:
        with engine.connect() as connection:
            connection.detach()
            connection.execute(text(f"SET lock_timeout = '{_LONGEST_START_SECONDS}s'"))
            connection.execute(select(func.pg_advisory_xact_lock(_START_LOCK)))
            if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
                raise ValueError(f"the database's encoding is {encoding}: create it with --encoding=UTF8")
            yield


class _PostgreSQLCompiler(PGCompiler):
    def render_bind_cast(self, type_: Any, dbapi_type: Any, sqltext: str) -> str:
        """Casts with no collation: a value takes its column's by itself, and BETWEEN cannot be given one."""
        plain = String() if getattr(dbapi_type, "collation", None) else dbapi_type
        return str(super().render_bind_cast(type_, plain, sqltext))  # type: ignore[no-untyped-call]


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    for pragma in ("busy_timeout=30000", "journal_mode=WAL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _configure_postgresql(connection: Any, _record: object) -> None:
    connection.execute(_POSTGRESQL_SESSION)
    connection.commit()


def _with_storable_values(statement: str, parameters: Any, **_rest: object) -> tuple[str, Any]:
    return statement, _storable(parameters)


def _storable(value: Any) -> Any:
    """Cleans text of NUL, which PostgreSQL cannot hold. Refuses a huge number, which spoils a transaction."""
    if isinstance(value, str):
        return value if value.isascii() and "\0" not in value else _UNSTORABLE.sub("\ufffd", value)
    if type(value) is int and value not in _INTEGERS:
        raise OverflowError("too large for the database")
    if isinstance(value, dict):
        return {name: _storable(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_storable, value))
    return value
