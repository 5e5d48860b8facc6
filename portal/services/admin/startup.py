"""What happens to the records before a server answers its first request."""

import logging
from pathlib import Path

from sqlalchemy import select

from portal.models.database import db
from portal.models.formats import format_of, known_formats, upgrade
from portal.models.jobs import ACTIVE, Job
from portal.services.admin.backups import write_backup
from portal.services.admin.snapshots import is_in_use
from portal.services.common.files import sweep_strays
from portal.services.drafts.jobs import abandon_job

_log = logging.getLogger(__name__)


def upgrade_records(data: Path) -> None:
    """Upgrades the database to today's format. On SQLite it backs up first, or changes nothing."""
    with db.engine.connect() as connection:
        found = format_of(connection)
    if found and found != known_formats()[-1]:
        if db.engine.dialect.name == "sqlite":
            # One name for each format, so that a start that fails again and again does not fill the disk.
            kept = data / "backups" / f"before-upgrade-{found}.zip"
            write_backup(db.engine, data, kept)
            _log.info("The records as they were are in %s", kept)
        _log.info("Upgrading the records from format %s to %s", found, known_formats()[-1])
    upgrade(db.engine)


def clear_up_after_crash(data: Path) -> None:
    """Removes stray files, and ends at once the jobs whose process cannot be alive, before they time out."""
    sweep_strays(data)
    if db.engine.dialect.name == "sqlite":
        active = db.session.scalars(select(Job.id).where(Job.state.in_(ACTIVE))).all()
        db.session.close()
        if active and not is_in_use(db.engine):
            for job_id in active:
                abandon_job(job_id)
