"""Uploaded documents: tells each one's kind by its content, and keeps it on disk only if its row commits.

While a transaction decides that, the file is marked as in doubt. After a kill, only marked files are swept: a
wrong or empty database must not cost the documents that it does not know.
"""

import hashlib
import io
import os
import re
import secrets
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from flask import current_app
from sqlalchemy import event, select
from sqlalchemy.orm import Session, SessionTransaction

from portal.messages import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.files import StoredFile
from portal.services.common.access import is_staff
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty
from portal.services.common.throttle import RateLimit, spend_attempt
from portal.services.common.transaction import transaction

_OFFICE, _OPEN = "application/vnd.openxmlformats-officedocument", "application/vnd.oasis.opendocument"
_WRITTEN, _DISCARDED = "files_written", "files_discarded"
_IN_DOUBT = ".in-doubt"


class FileKind(NamedTuple):
    extension: str
    media_type: str


_BY_FIRST_BYTES = {
    b"%PDF-": FileKind("pdf", "application/pdf"),
    b"\xff\xd8\xff": FileKind("jpg", "image/jpeg"),
    b"\x89PNG\r\n\x1a\n": FileKind("png", "image/png"),
}


_BY_ZIP_MEMBER = {
    "word/document.xml": FileKind("docx", f"{_OFFICE}.wordprocessingml.document"),
    "ppt/presentation.xml": FileKind("pptx", f"{_OFFICE}.presentationml.presentation"),
}


# OpenDocument keeps its media type uncompressed, as the first member of the archive.
_OPEN_DOCUMENTS = (FileKind("odt", f"{_OPEN}.text"), FileKind("odp", f"{_OPEN}.presentation"))


FILE_KINDS = (*_BY_FIRST_BYTES.values(), *_BY_ZIP_MEMBER.values(), *_OPEN_DOCUMENTS)


def detect_file_kind(content: bytes) -> FileKind | None:
    for start, kind in _BY_FIRST_BYTES.items():
        if content.startswith(start):
            return kind
    if not content.startswith(b"PK"):
        return None
    for kind in _OPEN_DOCUMENTS:
        if content[30:].startswith(f"mimetype{kind.media_type}PK".encode()):
            return kind
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).namelist()  # nothing is unpacked
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    if any(member.endswith("vbaProject.bin") for member in members):
        return None  # macros
    return next((kind for member, kind in _BY_ZIP_MEMBER.items() if member in members), None)


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @property
    def digest(self) -> str:
        """The SHA-256 of its bytes. Equal to `StoredFile.digest` if sent twice, as by a double click."""
        return hashlib.sha256(self.content).hexdigest()


def check_upload(upload: Upload, field: str = "") -> FileKind:
    """Returns the upload's kind, or refuses one that is empty, too large or of no accepted kind."""
    megabytes = current_faculty().document_megabytes
    if len(upload.content) > megabytes * 2**20:
        raise RefusedError(say("This file is larger than {size} MB.", size=megabytes), field=field)
    if not upload.content:
        raise RefusedError(say("This file is empty."), field=field)
    if kind := detect_file_kind(upload.content):
        return kind
    raise RefusedError(
        say("This kind of file is not accepted. Send a PDF, DOCX, PPTX, ODT, ODP, JPEG or PNG."), field=field
    )


def store_upload(user: User, upload: Upload, field: str = "") -> StoredFile:
    """Checks an upload and writes it to disk. Call it in a transaction: if that fails, the bytes go again."""
    kind = check_upload(upload, field)
    if not is_staff(user):  # or one student could fill the disk
        spend_attempt(RateLimit(("upload", user.id), most=60, minutes=24 * 60))
    stored = StoredFile(
        key=secrets.token_hex(16),
        name=_make_safe_name(upload.name, kind),
        media_type=kind.media_type,
        size=len(upload.content),
        digest=upload.digest,
        uploaded_by=user,
    )
    path = get_file_path(stored)
    _mark_in_doubt(path, _WRITTEN)
    with path.open("xb") as file:
        file.write(upload.content)
        file.flush()
        os.fsync(file.fileno())
    db.session.add(stored)
    return stored


def discard_file(stored: StoredFile) -> None:
    """Deletes a stored file. Call it in a transaction: the bytes go only once that is committed."""
    _mark_in_doubt(get_file_path(stored), _DISCARDED)
    db.session.delete(stored)


def get_file_path(stored: StoredFile) -> Path:
    data: Path = current_app.config["SETTINGS"].data
    return data.resolve() / "documents" / stored.key


def sweep_strays(data: Path) -> None:
    """Keeps or removes each file that a killed process left in doubt, by whether it has a row."""
    if marks := list((data / "documents").glob(f"*{_IN_DOUBT}")):
        with transaction():  # so that no living writer is among them
            for mark in marks:
                has_row = db.session.scalar(select(StoredFile.id).filter_by(key=mark.stem))
                _settle([mark.with_suffix("")], keep=bool(has_row))


def _mark_in_doubt(path: Path, fate: str) -> None:
    db.session.info.setdefault(fate, []).append(path)
    path.parent.mkdir(mode=0o700, exist_ok=True)
    path.with_suffix(_IN_DOUBT).touch()


def _settle(paths: Iterable[Path], *, keep: bool) -> None:
    for path in paths:
        if not keep:
            path.unlink(missing_ok=True)
        path.with_suffix(_IN_DOUBT).unlink(missing_ok=True)


def _make_safe_name(name: str, kind: FileKind) -> str:
    """Strips folders and control characters from a name, and gives it the extension of its real kind."""
    stem = re.sub(r"\.\w{1,5}$", "", re.split(r"[/\\]", name)[-1])
    stem = re.sub(r"[^\w()-]+", " ", stem)[:100].strip()
    return f"{stem or 'dokumen'}.{kind.extension}"


@event.listens_for(Session, "after_commit")
def _keep_written(session: Session) -> None:
    _settle(session.info.pop(_WRITTEN, ()), keep=True)
    _settle(session.info.pop(_DISCARDED, ()), keep=False)


@event.listens_for(Session, "after_transaction_end")
def _remove_uncommitted(session: Session, ended: SessionTransaction) -> None:
    if ended.parent is None:
        _settle(session.info.pop(_DISCARDED, ()), keep=True)
        _settle(session.info.pop(_WRITTEN, ()), keep=False)
