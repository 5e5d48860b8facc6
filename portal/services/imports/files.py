"""The files of an import: unpacking those that are uploaded, and blank workbooks to fill in."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from io import BytesIO
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from portal.documents.excel.flat import FlatTable, flat_workbook
from portal.messages import Message, say
from portal.services.common.errors import RefusedError
from portal.settings import MAX_UNPACKED_BYTES, MAX_UPLOAD_FILES
from portal.tables.columns import COLUMNS
from portal.tables.fields import FIELD_LABELS

# These two may bring their times along, and need no codes.
_FIRST = {
    "classes": (
        *("code", "course", "section", "semester", "programme", "credits", "lecturers", "groups", "size"),
        *("day", "time", "room"),
    ),
    "defenses": (
        *("student", "name", "title", "stage", "programme", "fields", "supervisors", "examiners", "seats"),
        *("date", "time", "room"),
    ),
}
_HEADINGS = {**FIELD_LABELS, "weeks": say("Weeks (odd or even)")}  # "Minggu" alone is also Sunday
_LISTS = ("expertise", "programmes", "lecturers", "rooms", "fields", "supervisors", "examiners", "excluded")
_EXAMPLES: dict[str, str | Message] = {
    **dict.fromkeys(("start", "from"), "07.30"),
    **dict.fromkeys(("end", "to"), "09.10"),
    **dict.fromkeys(("examines", "chair", "outside", "stay_in_room"), say("yes / no")),
    **dict.fromkeys(_LISTS, "A; B"),
    "date": "31/01/2027",
    "day": say("Monday"),
    "groups": "TI 3A; TI 3B",
    "level": say("no, or 1 (best) to 5 (worst)"),
    "meetings": "3 / 2+1",
    "time": "07.30-09.10",
    "weeks": say("odd / even"),
}


def unpack_uploads(uploads: Iterable[tuple[str, bytes]]) -> dict[str, bytes]:
    """Returns the files' contents by bare file name, with zips opened. Folders in a zip do not matter."""
    files: dict[str, bytes] = {}
    room = MAX_UNPACKED_BYTES
    for upload, content in uploads:
        members = _unzip(upload, content, room) if upload.lower().endswith(".zip") else [(upload, content)]
        for path, data in members:
            name = _parse_path(path).name.replace("\0", "")
            if name in files:
                message = say("There are two files named {name}. Upload one case at a time.", name=name)
                raise RefusedError(message, field="files")
            files[name] = data
            room -= len(data)
            if len(files) > MAX_UPLOAD_FILES:
                raise RefusedError(
                    say("Upload at most {count} files.", count=MAX_UPLOAD_FILES), field="files"
                )
    return files


def _unzip(name: str, content: bytes, room: int) -> Iterator[tuple[str, bytes]]:
    try:
        with ZipFile(BytesIO(content)) as archive:
            wanted = [each for each in archive.infolist() if _is_visible_file(each.filename)]
            if sum(member.file_size for member in wanted) > room:
                megabytes = MAX_UNPACKED_BYTES // 2**20
                message = say("{name} unpacks to more than {size} MB.", name=name, size=megabytes)
                raise RefusedError(message, field="files")
            if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in wanted):
                # Python unpacks the other methods with no bound, whatever size they declare.
                message = say("{name} is packed in an unusual way. Make an ordinary zip.", name=name)
                raise RefusedError(message, field="files")
            for member in wanted:
                with archive.open(member) as file:
                    yield member.filename, file.read(member.file_size)  # no more than it declared
    except (BadZipFile, RuntimeError, EOFError, OSError, ValueError, zlib.error) as error:
        message = say("{name} cannot be opened: it is damaged, or has a password.", name=name)
        raise RefusedError(message, field="files") from error


def _is_visible_file(path: str) -> bool:
    hidden = any(part.startswith((".", "__MACOSX")) for part in _parse_path(path).parts)
    return bool(path) and not path.endswith("/") and not hidden


def _parse_path(path: str) -> PurePosixPath:
    return PurePosixPath(path.replace("\\", "/"))


def build_blank_workbook(table: str, in_words: Callable[[Message], str]) -> bytes:
    """Builds one table to fill in, headed in the user's language, which the reader understands too."""
    hints = {}
    for name in dict.fromkeys((*_FIRST.get(table, ()), *COLUMNS[table])):
        required = name in ("course", "student") if table in _FIRST else COLUMNS[table][name].required
        parts = [say("Required.") if required else say("May be left blank.")]
        parts += [say("For example: {value}", value=_EXAMPLES[name])] if name in _EXAMPLES else []
        hints[in_words(_HEADINGS[name])] = " ".join(map(in_words, parts))
    return flat_workbook([FlatTable(table, list(hints), hints=hints)])
