"""Tells what a file is from its content, whatever its name claims."""

import io
import zipfile
from typing import NamedTuple


class FileKind(NamedTuple):
    extension: str
    media_type: str


_OFFICE, _OPEN = "application/vnd.openxmlformats-officedocument", "application/vnd.oasis.opendocument"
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
KINDS = (*_BY_FIRST_BYTES.values(), *_BY_ZIP_MEMBER.values(), *_OPEN_DOCUMENTS)


def kind_of(content: bytes) -> FileKind | None:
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
