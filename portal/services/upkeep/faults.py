"""Tells a fault of the machine from a fault in the code."""

import errno

from sqlalchemy.exc import DBAPIError, OperationalError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# SQLite says FULL only for a plain write. A quota, or its shared-memory file, gives one of the others.
_SQLITE_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")
_POSTGRESQL_DISK_FULL = "53100"


def is_disk_full(error: BaseException) -> bool:
    cause = _cause_of(error)
    return (
        getattr(cause, "errno", None) in _NO_ROOM
        or getattr(cause, "sqlite_errorname", None) in _SQLITE_NO_ROOM
        or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL
    )


def is_damage(error: BaseException) -> bool:
    return getattr(_cause_of(error), "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def is_database_away(error: BaseException) -> bool:
    """It cannot be reached, locked or read. SQLite calls a mistake in a statement operational too."""
    is_mistake = getattr(_cause_of(error), "sqlite_errorname", "") == "SQLITE_ERROR"
    return is_damage(error) or (isinstance(error, OperationalError) and not is_mistake)


def explain(error: BaseException) -> str:
    """For the administrator: the cause, with no statement and no traceback."""
    cause = " ".join(str(_cause_of(error)).split())
    if is_disk_full(error):
        return f"The disk is full, or takes no more writes. Free some space and try again. ({cause})"
    if is_damage(error):
        return f"The database is damaged. Restore a backup with `sidang restore --replace`. ({cause})"
    return cause


def _cause_of(error: BaseException) -> BaseException:
    return error.orig if isinstance(error, DBAPIError) and error.orig else error
