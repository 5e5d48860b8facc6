"""The state of what the portal depends on, in words that tell a stranger nothing."""

import shutil
from datetime import timedelta
from typing import Literal, NamedTuple

from sqlalchemy.exc import DBAPIError

from portal.models.base import utc_now
from portal.models.database import any_row, db
from portal.models.notices import Notice
from portal.settings import MAX_DOCUMENTS_BYTES, Settings

_NOBODY_SENDS = timedelta(minutes=15)


class Health(NamedTuple):
    database: Literal["ok", "unreachable"]
    disk: Literal["ok", "full"]
    mail: Literal["ok", "failing", "off", "unknown"]

    @property
    def can_serve(self) -> bool:
        """Mail waits for its server, so that is no reason to take this one out of service."""
        return self.database == self.disk == "ok"


def health_of(settings: Settings) -> Health:
    has_room = shutil.disk_usage(settings.data).free > MAX_DOCUMENTS_BYTES
    disk: Literal["ok", "full"] = "ok" if has_room else "full"
    try:
        stuck = (Notice.tries > 0) | (Notice.due_at < utc_now() - _NOBODY_SENDS)
        put_off = any_row(Notice, Notice.mail == "waiting", stuck)
    except DBAPIError:
        db.session.rollback()
        return Health("unreachable", disk, "unknown")
    return Health("ok", disk, "off" if not settings.can_mail else "failing" if put_off else "ok")
