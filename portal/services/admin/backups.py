"""Backups: the zip of a data folder, writing one while the portal runs, and restoring one.

Its database is SQLite whatever the portal runs on. Old backups must stay readable, so the layout only grows.
"""

import errno
import hashlib
import json
import os
import re
import shutil
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from sqlalchemy import Engine
from sqlalchemy.exc import DatabaseError

from portal.models.formats import FormatError, format_of, upgrade
from portal.services.admin import snapshots
from portal.services.admin.health import is_damage

_UNFINISHED, _ABANDONED_SECONDS = ".sidang-unfinished-", 24 * 3600
DATABASE, SECRET_KEY, DOCUMENTS = "sidang.sqlite3", "secret-key", "documents"
_PORTAL_FILES = (DOCUMENTS, SECRET_KEY, f"{DATABASE}-wal", f"{DATABASE}-shm", DATABASE)
_MANIFEST, _LAYOUT = "manifest.json", 1
_MEMBER = re.compile(rf"{re.escape(DATABASE)}|{SECRET_KEY}|{DOCUMENTS}/\w+", re.ASCII)

# zipfile has no one error for a spoilt file.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OverflowError,
    RuntimeError,
    TypeError,
    ValueError,
)


class BackupError(Exception):
    """A backup or restore was refused, and nothing was changed. The text is for the administrator."""


def _holds_records(engine: Engine) -> bool:
    if engine.dialect.name == "sqlite" and not snapshots.get_database_file(engine).exists():
        return False  # connecting would create it
    with engine.connect() as connection:
        return format_of(connection) is not None


def make_dated_name(start: str) -> str:
    return f"{start}-{datetime.now():%Y%m%d-%H%M%S}.zip"


@dataclass
class Manifest:
    """What a backup says of itself: when and by which release it was made, and its members' digests."""

    layout: int = _LAYOUT
    version: str = field(default_factory=lambda: version("sidang-portal"))
    made_at: str = field(default_factory=lambda: f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC")
    digests: dict[str, str] = field(default_factory=dict)  # SHA-256, by member
    faults: list[str] = field(default_factory=list)  # what was already wrong with the documents


def write_backup(engine: Engine, data: Path, file: Path) -> Manifest:
    """Writes a zip of the database, documents and secret key. `file` appears only once whole and on disk."""
    if not _holds_records(engine):
        raise BackupError(f"There are no records to back up. Is {data} the portal's data folder?")
    manifest = Manifest()
    with _using_scratch(file.parent) as scratch:
        unfinished, snapshot = scratch / "backup.zip", scratch / DATABASE
        unfinished.touch(mode=0o600)
        with unfinished.open("wb") as output:
            with zipfile.ZipFile(output, "w") as archive:
                documents = _snapshot_with_documents(engine, snapshot, data, archive, manifest)
                manifest.faults = list(_list_faults(documents, manifest))
                _add_member(archive, manifest, DATABASE, snapshot)
                if (data / SECRET_KEY).exists():
                    _add_member(archive, manifest, SECRET_KEY, data / SECRET_KEY)
                _add_manifest(archive, manifest)
            output.flush()
            os.fsync(output.fileno())
        unfinished.replace(file)
    return manifest


@contextmanager
def _using_scratch(folder: Path) -> Iterator[Path]:
    """Yields a temporary folder inside `folder`, so that moving a result into place cannot stop halfway."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for left in folder.glob(f"{_UNFINISHED}*"):  # by a process that was killed
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(left)
    with TemporaryDirectory(prefix=_UNFINISHED, dir=folder) as scratch:
        yield Path(scratch)


def _snapshot_with_documents(
    engine: Engine, snapshot: Path, data: Path, archive: zipfile.ZipFile, manifest: Manifest
) -> dict[str, tuple[str, str]]:
    """Takes a snapshot, adds its documents to the zip, and returns their names and digests by member.

    A document never changes, but may be replaced after the snapshot. Then that is taken again. One that is
    missing for two snapshots was lost earlier, and must not cost the backup of all the rest.
    """
    lost: set[str] = set()
    while True:
        snapshots.take_snapshot(engine, snapshot)
        documents, lost_before = _read_documents(snapshot), len(lost)
        for member in sorted(documents.keys() - manifest.digests.keys() - lost):
            try:
                _add_member(archive, manifest, member, data / member)
            except FileNotFoundError:
                lost.add(member)
        if len(lost) == lost_before:
            return documents


def _read_documents(snapshot: Path) -> dict[str, tuple[str, str]]:
    """Reads the name and digest of each document in a snapshot, by member of the zip."""
    with snapshots.opening_sqlite(snapshot) as engine, engine.connect() as connection:
        rows = connection.exec_driver_sql("SELECT key, name, digest FROM stored_files")
        return {f"{DOCUMENTS}/{key}": (name, digest) for key, name, digest in rows}


def _list_faults(documents: dict[str, tuple[str, str]], manifest: Manifest) -> Iterator[str]:
    for member, (name, digest) in documents.items():
        if member not in manifest.digests:
            yield f"{member} ({name}) was missing from the data folder."
        elif manifest.digests[member] != digest:
            yield f"{member} ({name}) was no longer what had been uploaded."


def check_backup(backup: Path) -> Manifest:
    """Verifies that a backup could be restored, without touching the portal's records."""
    with TemporaryDirectory(prefix="sidang-check-") as folder:
        return _prepare(backup, Path(folder), with_documents=False)


def restore_backup(
    backup: Path, engine: Engine, data: Path, *, replace: bool
) -> tuple[Manifest, Path | None]:
    """Restores a backup, and returns its manifest and where the records that were there are kept.

    The database changes in one step, and until then the old one has all its documents.
    """
    _refuse_if_in_use(engine)
    occupied = any((data / name).exists() for name in _PORTAL_FILES) or _holds_records(engine)
    if occupied and not replace:
        raise BackupError(
            f"The portal in {data} already has records. With --replace they are set aside first."
        )
    with _using_scratch(data) as scratch:
        manifest = _prepare(backup, scratch, with_documents=True)
        _refuse_if_in_use(engine)  # unpacking can take minutes
        kept, copied = _set_aside(engine, data) if occupied else (None, set())
        (data / DOCUMENTS).mkdir(mode=0o700, exist_ok=True)
        for document in (scratch / DOCUMENTS).iterdir():
            shutil.move(document, data / DOCUMENTS / document.name)  # the folder may be a disk of its own
        snapshots.restore_snapshot(scratch / DATABASE, engine)
        if (scratch / SECRET_KEY).exists():
            (scratch / SECRET_KEY).replace(data / SECRET_KEY)
    for member in copied - manifest.digests.keys():
        if member.startswith(DOCUMENTS):
            (data / member).unlink()
    return manifest, kept


def _prepare(backup: Path, folder: Path, *, with_documents: bool) -> Manifest:
    """Unpacks a backup into `folder`, checks its database, and upgrades that to today's format."""
    manifest = unpack_backup(backup, folder, with_documents=with_documents)
    with snapshots.opening_sqlite(folder / DATABASE) as engine:
        try:
            with engine.connect() as connection:
                verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
            if verdict != "ok" or not _holds_records(engine):
                raise BackupError(f"The database in {backup} is damaged or empty.")
            upgrade(engine)
        except DatabaseError as error:
            if is_damage(error):
                raise BackupError(f"The database in {backup} is damaged: {error.orig}") from error
            raise
    return manifest


def _refuse_if_in_use(engine: Engine) -> None:
    if snapshots.is_in_use(engine):
        raise BackupError("The database is in use. Stop the portal and its workers first.")


def _set_aside(engine: Engine, data: Path) -> tuple[Path, set[str]]:
    """Keeps the present records as a backup, and returns its path and members.

    What is too damaged or too new for a backup is moved to a folder as it is.
    """
    kept = data / "backups" / make_dated_name("before-restore")
    if kept.exists():
        raise BackupError(f"{kept} was made this very second. Try again.")
    try:
        if _holds_records(engine):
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


def _add_member(archive: zipfile.ZipFile, manifest: Manifest, name: str, path: Path) -> None:
    member = zipfile.ZipInfo(name, datetime.now().timetuple()[:6])
    if name == DATABASE:  # documents are compressed already
        member.compress_type = zipfile.ZIP_DEFLATED
    with path.open("rb") as source, archive.open(member, "w", force_zip64=True) as target:
        manifest.digests[name] = _copy_and_digest(source, target)


def _add_manifest(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    archive.writestr(_MANIFEST, json.dumps(asdict(manifest), indent=1))


def unpack_backup(backup: Path, folder: Path, *, with_documents: bool) -> Manifest:
    """Unpacks a backup into `folder`. It verifies every member, also those that it does not write."""
    try:
        with zipfile.ZipFile(backup) as archive:
            manifest = _read_manifest(archive, backup)
            (folder / DOCUMENTS).mkdir(mode=0o700)
            for name, digest in manifest.digests.items():
                if not _MEMBER.fullmatch(name):
                    raise ValueError(f"{name} does not belong in it")
                wanted = with_documents or name == DATABASE
                if _extract(archive, name, folder / name if wanted else None) != digest:
                    raise ValueError(f"{name} is not as it was written")
            return manifest
    except (*_DAMAGE, OSError) as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise  # the disk's fault, not the file's
        raise BackupError(f"{backup} is damaged, or is not a backup of Sidang: {error}") from error


def _read_manifest(archive: zipfile.ZipFile, backup: Path) -> Manifest:
    written = json.loads(archive.read(_MANIFEST))
    if written["layout"] > _LAYOUT:
        raise BackupError(f"{backup} is from a newer version of Sidang, {written['version']}. Install that.")
    manifest = Manifest(**written)
    if not isinstance(manifest.digests, dict) or DATABASE not in manifest.digests:
        raise ValueError("it has no database")
    return manifest


def _extract(archive: zipfile.ZipFile, name: str, path: Path | None) -> str:
    with archive.open(name) as source:
        if path is None:
            return _copy_and_digest(source, None)
        path.touch(mode=0o600)
        with path.open("wb") as target:
            digest = _copy_and_digest(source, target)
            target.flush()
            os.fsync(target.fileno())
        return digest


def _copy_and_digest(source: IO[bytes], target: IO[bytes] | None) -> str:
    digest = hashlib.sha256()
    while block := source.read(2**20):
        digest.update(block)
        if target:
            target.write(block)
    return digest.hexdigest()
