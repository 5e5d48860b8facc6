"""Checks a backup, and puts it in the place of a portal's records."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Engine
from sqlalchemy.exc import DatabaseError

from portal.models.formats import FormatError, upgrade
from portal.services.upkeep.archive import DATABASE, DOCUMENTS, SECRET_KEY, BackupError, Manifest, unpack
from portal.services.upkeep.backing_up import dated_name, holds_records, scratch_in, write_backup
from portal.services.upkeep.faults import is_damage
from portal.services.upkeep.in_use import is_in_use
from portal.services.upkeep.snapshots import engine_on, load_snapshot

_PORTAL_FILES = (DOCUMENTS, SECRET_KEY, f"{DATABASE}-wal", f"{DATABASE}-shm", DATABASE)


def check_backup(backup: Path) -> Manifest:
    with TemporaryDirectory(prefix="sidang-check-") as folder:
        return _prepare(backup, Path(folder), with_documents=False)


def restore_backup(
    backup: Path, engine: Engine, data: Path, *, replace: bool
) -> tuple[Manifest, Path | None]:
    """Also returns where the records that were there are kept.

    The database changes in one step, and until then the old one has all its documents.
    """
    _refuse_if_in_use(engine)
    occupied = any((data / name).exists() for name in _PORTAL_FILES) or holds_records(engine)
    if occupied and not replace:
        raise BackupError(
            f"The portal in {data} already has records. With --replace they are set aside first."
        )
    with scratch_in(data) as scratch:
        manifest = _prepare(backup, scratch, with_documents=True)
        _refuse_if_in_use(engine)  # unpacking can take minutes
        kept, copied = _set_aside(engine, data) if occupied else (None, set())
        (data / DOCUMENTS).mkdir(mode=0o700, exist_ok=True)
        for document in (scratch / DOCUMENTS).iterdir():
            shutil.move(document, data / DOCUMENTS / document.name)  # the folder may be a disk of its own
        load_snapshot(scratch / DATABASE, engine)
        if (scratch / SECRET_KEY).exists():
            (scratch / SECRET_KEY).replace(data / SECRET_KEY)
    for member in copied - manifest.digests.keys():
        if member.startswith(DOCUMENTS):
            (data / member).unlink()
    return manifest, kept


def _prepare(backup: Path, folder: Path, *, with_documents: bool) -> Manifest:
    """Leaves a sound database of today's format in `folder`."""
    manifest = unpack(backup, folder, with_documents=with_documents)
    with engine_on(folder / DATABASE) as engine:
        try:
            with engine.connect() as connection:
                verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
            if verdict != "ok" or not holds_records(engine):
                raise BackupError(f"The database in {backup} is damaged or empty.")
            upgrade(engine)
        except DatabaseError as error:
            if is_damage(error):
                raise BackupError(f"The database in {backup} is damaged: {error.orig}") from error
            raise
    return manifest


def _refuse_if_in_use(engine: Engine) -> None:
    if is_in_use(engine):
        raise BackupError("The database is in use. Stop the portal and its workers first.")


def _set_aside(engine: Engine, data: Path) -> tuple[Path, set[str]]:
    """As a backup, whose members are returned. What is too damaged or too new for one is moved as it is."""
    kept = data / "backups" / dated_name("before-restore")
    if kept.exists():
        raise BackupError(f"{kept} was made this very second. Try again.")
    try:
        if holds_records(engine):
            return kept, set(write_backup(engine, data, kept).digests)
    except FormatError:
        if engine.dialect.name != "sqlite":
            raise BackupError("The database is from a newer version. Restore into an empty one.") from None
    except DatabaseError as error:
        if not is_damage(error):
            raise
    engine.dispose()
    folder = kept.with_suffix("")
    folder.mkdir(mode=0o700, parents=True)
    for name in _PORTAL_FILES:
        if (data / name).exists():
            (data / name).rename(folder / name)
    return folder, set()
