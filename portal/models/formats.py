"""A database's format is the last migration that ran on it. This reads it, and brings it forward."""

from pathlib import Path

from alembic.operations import Operations
from alembic.runtime.migration import MigrationContext, MigrationStep
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine

from portal.models.base import Base
from portal.settings import shipped_folder


class FormatError(ValueError):
    """The database cannot be brought to this code's format, and stays as it was."""


def migrations_folder() -> Path:
    return shipped_folder("migrations")


def known_formats() -> list[str]:
    """Lists the formats that this code knows, the oldest first."""
    return [script.revision for script in _scripts().walk_revisions()][::-1]


def format_of(connection: Connection) -> str | None:
    """Reads a database's format: None if it has no tables of ours. One newer than this code is refused."""
    found = MigrationContext.configure(connection).get_current_revision()
    if found and found not in known_formats():
        raise FormatError(
            f"The records are in format {found}, from a newer version of Sidang than this one. "
            "Install that version again, or restore a backup from before it. Nothing was changed."
        )
    return found


def upgrade(engine: Engine, to: str | None = None) -> None:
    """Runs all the missing migrations, or none of them."""
    to = to or _scripts().get_current_head()  # none before the first migration is written
    with engine.connect() as connection:
        if format_of(connection) == to:
            return
        connection.detach()  # nobody else may get a connection that enforces no foreign keys
        if engine.dialect.name == "sqlite":
            # SQLite alters a table by copying and dropping it, and the drop would cascade to its children.
            connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
            connection.exec_driver_sql("BEGIN IMMEDIATE")  # else the driver commits each change of a table
        _run_migrations(connection, format_of(connection), to)
        if engine.dialect.name == "sqlite":
            _refuse_orphans(connection)
        connection.commit()


def _run_migrations(connection: Connection, since: str | None, to: str | None) -> None:
    scripts = _scripts()
    steps = [
        MigrationStep.upgrade_from_script(scripts.revision_map, script)
        for script in scripts.iterate_revisions(to, since)
    ]
    options = {"fn": lambda *_: steps[::-1], "target_metadata": Base.metadata}
    context = MigrationContext.configure(connection, opts=options)
    with Operations.context(context):
        context.run_migrations()


def _refuse_orphans(connection: Connection) -> None:
    if orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise FormatError(
            f"The upgrade was undone: it left a row of {orphan[0]} without its row of {orphan[2]}."
        )


def _scripts() -> ScriptDirectory:
    folder = migrations_folder()
    return ScriptDirectory(folder, version_locations=[folder])
