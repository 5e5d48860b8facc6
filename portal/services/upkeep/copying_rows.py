"""Copies all rows from SQLite to PostgreSQL or back, in any one format."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import JSON, Connection, MetaData, Result, Table, func, select, text

_ROWS_AT_ONCE = 500
_FOREIGN_KEYS = text(
    "SELECT quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint"
    " WHERE contype = 'f' AND conrelid = to_regclass(quote_ident(:table))"
)
_KEEPS_COUNT = text("SELECT sql LIKE '%AUTOINCREMENT%' FROM sqlite_master WHERE name = :name")


def tables_in(sqlite: Connection) -> list[Table]:
    """Read from the database, since the models know only today's format."""
    metadata = MetaData()
    metadata.reflect(sqlite, only=lambda name, _: name != "alembic_version")
    for table in metadata.tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):
                column.type = JSON(none_as_null=column.nullable is True)
    return list(metadata.tables.values())


def copy_rows(tables: Sequence[Table], source: Connection, target: Connection) -> None:
    """In place of what `target` holds. One on SQLite must be new, and enforce no foreign keys."""
    with _foreign_keys_checked_last(tables, target):
        for table in tables:
            target.execute(table.delete())
            for rows in rows_of(source, table).mappings().partitions(_ROWS_AT_ONCE):
                target.execute(table.insert(), [dict(row) for row in rows])
            _continue_numbering(source, target, table)


def rows_of(connection: Connection, table: Table) -> Result[*tuple[Any, ...]]:
    query = select(table).order_by(*table.primary_key)
    return connection.execute(query, execution_options={"yield_per": _ROWS_AT_ONCE})


@contextmanager
def _foreign_keys_checked_last(tables: Sequence[Table], target: Connection) -> Iterator[None]:
    """A row may refer to a later one."""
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
    """Where the original never gives an id twice, neither may the copy."""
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
