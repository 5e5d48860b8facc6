"""Files from the disk, and what their names say."""

from contextlib import suppress
from pathlib import Path, PureWindowsPath

from portal.messages import say
from portal.tables.columns import COLUMNS
from portal.tables.faults import BadInputError, Place
from portal.tables.limits import MAX_BYTES

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".htm", ".html")


def may_hold_tables(file: str) -> bool:
    return file.lower().endswith(_ENDINGS)


def is_hidden(file: str) -> bool:
    """Such as the lock that a spreadsheet keeps beside an open file."""
    return PureWindowsPath(file).name.startswith((".", "~$"))


def table_in(file: str) -> str | None:
    """The table that a file is named after."""
    path = PureWindowsPath(file.lower())  # it splits on either slash, and a browser may send either
    return path.stem if path.stem in COLUMNS and may_hold_tables(file) else None


def load_file(path: Path) -> bytes:
    """At most one byte over the limit, which is enough to refuse it."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise _unreadable(path, error) from None


def load_path(path: Path) -> dict[str, bytes]:
    """A file or a folder, by file name."""
    with suppress(OSError):
        if path.is_file():
            return {path.name: load_file(path)}
    return load_folder(path)


def load_folder(folder: Path) -> dict[str, bytes]:
    """Files that hold no table are listed, for a note, but not opened."""
    try:
        paths = sorted(each for each in folder.iterdir() if not is_hidden(each.name))
    except FileNotFoundError:
        raise BadInputError([Place(str(folder)).fault(say("There is no such file or folder."))]) from None
    except OSError as error:
        raise _unreadable(folder, error) from None
    return {path.name: load_file(path) if may_hold_tables(path.name) else b"" for path in paths}


def _unreadable(path: Path, error: OSError) -> BadInputError:
    cause = say("It cannot be read: {reason}.", reason=error.strerror or str(error))
    return BadInputError([Place(str(path)).fault(cause)])
