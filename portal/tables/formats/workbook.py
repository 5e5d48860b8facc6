"""`.xlsx`, `.xls` and `.ods`, read by calamine once their size is known to be safe."""

import io
import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from portal.messages import say
from portal.tables.faults import Findings, Place
from portal.tables.formats.xls_extent import check_xls
from portal.tables.formats.zip_extent import checked_zip
from portal.tables.limits import UnreadableError, damaged
from portal.tables.sheet import Merge, Numeric, Sheet, merged_sheet, visible

_STDERR = 2
_EXACT_BELOW = 1e15  # a spreadsheet keeps 15 digits


def workbook_sheets(file: str, data: bytes, findings: Findings) -> list[Sheet]:
    try:
        with _panics_unheard():
            return _read(file, data, findings)
    except (UnreadableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # zip, XML and OLE each fail in their own ways, and a Rust panic is no `Exception`
        raise damaged() from None


@contextmanager
def _panics_unheard() -> Iterator[None]:
    """Rust writes its backtrace straight to the process's stderr. In a server, other threads need that."""
    if threading.active_count() > 1 or sys.__stderr__ is None:
        yield
        return
    with os.fdopen(os.dup(_STDERR), "wb") as kept, Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), _STDERR)
        try:
            yield
        finally:
            os.dup2(kept.fileno(), _STDERR)


def _read(file: str, data: bytes, findings: Findings) -> list[Sheet]:
    merges: dict[str, list[Merge]] = {}
    if data.startswith(b"PK"):
        data, merges = checked_zip(data)
        if errors := re.findall(rb'<c r="([A-Z]+[0-9]+)"[^<>]{0,99} t="e"', data):  # calamine gives blanks
            cells = b", ".join(errors[:20]).decode()
            remark = say("Cells that show an error such as #REF! are read as blank: {cells}.", cells=cells)
            findings.note(Place(file), remark)
    else:
        check_xls(data)
    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible:
                findings.note(Place(file, about.name), say("This sheet is hidden, and is skipped."))
            elif about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(about.name)
                rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
                merged = sheet.merged_cell_ranges or merges.get(about.name, [])
                sheets.append(merged_sheet(file, about.name, rows, merged))
    return sheets


def _text(value: object) -> str:
    match value:
        case str():
            return visible(value).replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").strip()
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return Numeric(f"{value:.15g}" if abs(value) < _EXACT_BELOW else f"{value:.5E}")
        case datetime() if value.year > 1904:  # a time alone falls on the first days of the calendar
            return f"{value.date()} {_text(value.time())}".removesuffix(" 00:00")
        case datetime() | time():
            return _clock(value.hour * 3600 + value.minute * 60 + value.second)
        case timedelta():
            return _clock(value.total_seconds())
        case date() if value.year <= 1900 and (value.month, value.day) == (1, 1):
            return "24:00"
    return str(value)


def _clock(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:02}:{minutes:02}"
