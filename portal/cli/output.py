"""The file named by `--out`: tried before the search, and never left half written."""

import argparse
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from portal.documents.result_json import result_json
from portal.engine.schedule import Schedule
from portal.messages import Message, say
from portal.tables.case import Case
from portal.tables.export import schedule_file
from portal.tables.faults import BadInputError, Place
from portal.tables.files import table_in


def _calendar(case: Case, schedule: Schedule) -> bytes:
    from portal.documents.calendars.case import case_calendar

    return case_calendar(case, schedule.placements)


def _workbook(case: Case, schedule: Schedule) -> bytes:
    from portal.documents.excel.case import case_workbook

    return case_workbook(case, schedule)


def _pdf(case: Case, schedule: Schedule) -> bytes:
    from portal.documents.pdf.case import case_pdf

    return case_pdf(case, schedule)


# A format that needs a library imports it when it is used, so that the command starts at once.
_FORMATS: Mapping[str, Callable[[Case, Schedule], bytes]] = {
    ".json": lambda _, schedule: result_json(schedule),
    ".csv": lambda _, schedule: schedule_file(schedule.placements),
    ".xlsx": _workbook,
    ".ics": _calendar,
    ".pdf": _pdf,
}


def output_path(text: str) -> Path:
    """An argparse type."""
    path = Path(text)
    if path.suffix.lower() not in _FORMATS:
        raise argparse.ArgumentTypeError(f"{text!r} must end in {' or '.join(_FORMATS)}")
    if table_in(path.name) not in (None, "schedule"):
        raise argparse.ArgumentTypeError(f"{text!r} is the name of an input table; choose another")
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise argparse.ArgumentTypeError(f"{text!r} cannot be written: it is read-only, or not a file")
        trial = _beside(_target(path))
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise argparse.ArgumentTypeError(f"{text!r} cannot be written: {error.strerror}") from None
    return path


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    read = set(map(_target, inputs))
    cause = say("This file would be overwritten. Choose another --out.")
    if faults := [Place(str(path)).fault(cause) for path in outputs if _target(path) in read]:
        raise BadInputError(faults)


def check_format(path: Path, case: Case) -> list[Message]:
    """Raises `BadInputError` if the case lacks what this format needs. Returns notes."""
    if path.suffix.lower() != ".ics":
        return []
    from portal.documents.calendars.case import check_dates

    return check_dates(case)


def write_schedule(path: Path, case: Case, schedule: Schedule) -> None:
    replace_file(path, _FORMATS[path.suffix.lower()](case, schedule))


def replace_file(path: Path, content: bytes) -> None:
    target = _target(path)
    draft = _beside(target)
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _target(path: Path) -> Path:
    """A link is written through, not replaced."""
    return Path(os.path.realpath(path))


def _beside(path: Path) -> Path:
    return path.with_name(f".sidang-{secrets.token_hex(8)}.tmp")
