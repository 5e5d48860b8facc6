"""What a command tells in a line, with no traceback: a port in use, a full disk, a mistyped variable."""

import sqlite3

from sqlalchemy.exc import ArgumentError, DBAPIError

from portal.cli import exits
from portal.cli.terminal import warn
from portal.logs import without_secrets
from portal.services.admin.backups import BackupError
from portal.services.admin.health import format_machine_fault
from portal.services.common.errors import RefusedError

FORESEEN = (
    *(RefusedError, BackupError, OSError, OverflowError, ValueError),
    *(ArgumentError, DBAPIError, sqlite3.DatabaseError),
)


def cannot(do: str, error: BaseException) -> int:
    warn(f"sidang: cannot {do}: {without_secrets(format_machine_fault(error))}")
    return exits.BAD_INPUT
