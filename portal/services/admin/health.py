"""The state of what the portal depends on, and how a fault of the machine is told from one in the code."""

import errno
import shutil
from datetime import timedelta
from typing import Literal, NamedTuple

from sqlalchemy.exc import DBAPIError, OperationalError

from portal.models.base import utc_now
from portal.models.database import any_row, db
from portal.models.notices import Notice
from portal.settings import MAX_DOCUMENTS_BYTES, Settings

_NOBODY_SENDS = timedelta(minutes=15)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

# SQLite says FULL only for a plain write. A quota, or its shared-memory file, gives one of the others.
_SQLITE_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")
_POSTGRESQL_DISK_FULL = "53100"


class Health(NamedTuple):
    database: Literal["ok", "unreachable"]
    disk: Literal["ok", "full"]
    mail: Literal["ok", "failing", "off", "unknown"]

    @property
    def can_serve(self) -> bool:
        """Whether the portal can take requests. Emails wait for their server, so they do not count."""
        return self.database == self.disk == "ok"


def read_health(settings: Settings) -> Health:
    has_room = shutil.disk_usage(settings.data).free > MAX_DOCUMENTS_BYTES
    disk: Literal["ok", "full"] = "ok" if has_room else "full"
    try:
        stuck = (Notice.tries > 0) | (Notice.due_at < utc_now() - _NOBODY_SENDS)
        put_off = any_row(Notice, Notice.mail == "waiting", stuck)
    except DBAPIError:
        db.session.rollback()
        return Health("unreachable", disk, "unknown")
    return Health("ok", disk, "off" if not settings.can_mail else "failing" if put_off else "ok")


def is_disk_full(error: BaseException) -> bool:
    cause = _get_cause(error)
    return (
        getattr(cause, "errno", None) in _NO_ROOM
        or getattr(cause, "sqlite_errorname", None) in _SQLITE_NO_ROOM
        or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL
    )


def is_damage(error: BaseException) -> bool:
    """Whether the error says that the SQLite file is corrupt, or is no database."""
    return getattr(_get_cause(error), "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def is_database_away(error: BaseException) -> bool:
    """Whether the database cannot be reached, locked or read.

    SQLite calls a mistake in a statement operational too, and that does not count.
    """
    is_mistake = getattr(_get_cause(error), "sqlite_errorname", "") == "SQLITE_ERROR"
    return is_damage(error) or (isinstance(error, OperationalError) and not is_mistake)


def format_machine_fault(error: BaseException) -> str:
    """Words an error's cause for the administrator, with no statement and no traceback."""
    cause = " ".join(str(_get_cause(error)).split())
    if is_disk_full(error):
        return f"The disk is full, or takes no more writes. Free some space and try again. ({cause})"
    if is_damage(error):
        return f"The database is damaged. Restore a backup with `sidang restore --replace`. ({cause})"
    return cause


def _get_cause(error: BaseException) -> BaseException:
    return error.orig if isinstance(error, DBAPIError) and error.orig else error
