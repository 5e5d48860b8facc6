"""CSV, TSV and pasted cells: the one place that knows about encodings, delimiters and padding."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from portal.messages import say
from portal.tables.columns import COLUMNS
from portal.tables.faults import Findings, Place
from portal.tables.formula_guard import unguard
from portal.tables.header import column_name
from portal.tables.limits import MAX_COLUMNS, MAX_ROWS, Extent, UnreadableError
from portal.tables.sheet import Cells, visible

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it goes first
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CLEAN_NAMES = {"", *(name for columns in COLUMNS.values() for name in columns)}
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 60, 100_000


def decode(place: Place, data: bytes, findings: Findings) -> str:
    encoding = _encoding(data)
    try:
        text = None if data.startswith(b"%PDF-") else data.decode(encoding)
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        raise UnreadableError(say("This is not a text file, or it is damaged. Save the table as CSV UTF-8."))
    if encoding == "cp1252":
        if not data.decode("utf-8", "ignore").isascii():
            raise UnreadableError(say("The file mixes two text encodings. Save the table as CSV UTF-8."))
        findings.note(place, say("The file is not UTF-8, and was read as Windows-1252."))
    return visible(text).rstrip("\x1a")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # A header is ASCII, which gives away UTF-16 that has no mark.
    if re.match(rb"([^\0]\0){3}", data):
        return "utf-16-le"
    if re.match(rb"(\0[^\0]){3}", data):
        return "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def delimited_rows(text: str) -> tuple[Cells, ...]:
    text = re.sub(r"\r+\n?", lambda ends: "\n" if ends[0][-1] == "\n" else "\n" * len(ends[0]), text)
    if declared := re.match(r'"?sep=([,;\t|])"?\n', text):  # Excel's hint, which it does not show as a row
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _clean_delimiter(text) or _likeliest_delimiter(text)[1]
    rows, whole = _split(text, delimiter)
    if not whole:  # perhaps only padding after a closing quote
        rows, whole = _split(re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', text), delimiter)
    if not whole and delimiter == "\t":  # copied cells: a title may begin with a quotation mark
        rows, whole = _split(text, delimiter, quoted=False)
    if not whole:
        cause = say("A quotation mark is not closed, or text follows the closing one.")
        raise UnreadableError(cause, row=len(rows) + 1)
    return tuple(rows)


def unwrapped(rows: Sequence[Cells]) -> tuple[Cells, ...] | None:
    """A CSV file that was opened with the wrong delimiter and saved again has each row in one cell."""
    if any(any(row[1:]) for row in rows):
        return None
    text = "\n".join(row[0] if row else "" for row in rows)
    wrapped = re.search("[,;\t]", text) and _likeliest_delimiter(text)[0] > 1
    return delimited_rows(text) if wrapped else None


def _clean_delimiter(text: str) -> str | None:
    """Only the header tells: below it, lists hold semicolons and names hold commas."""
    lines = io.StringIO(text[:_SAMPLE_CHARACTERS])
    header = next((line for line in lines if line.strip(' ,;\t"\n')), "")
    delimiter = max(",;\t", key=header.count)
    names = {column_name(cell.strip(' "\n')) for cell in header.split(delimiter)}
    return delimiter if names <= _CLEAN_NAMES else None


def _likeliest_delimiter(text: str) -> tuple[int, str]:
    """The one that gives a row the most known headings, and their number; or else the most regular."""
    from portal.tables.office.headings import heading_of

    def merit(delimiter: str) -> tuple[int, bool, float]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += islice(
                csv.reader(io.StringIO(text[:_SAMPLE_CHARACTERS]), delimiter=delimiter), _SAMPLE_LINES
            )
        rows = [row for row in rows if any(row)] or [[]]
        known = [len({each.concept for cell in row if (each := heading_of(cell)).exact}) for row in rows]
        split = sum(len(row) > 1 for row in rows) / len(rows)
        header = rows[known.index(max(known))]
        if max(known) and len(header) == 1:  # one column, whose names may hold commas
            return 1, False, -split
        return max(known), split > 0.5, split if delimiter != "," else split - 0.2

    merits = {delimiter: merit(delimiter) for delimiter in "\t;,"}
    best = max(merits, key=merits.__getitem__)
    return merits[best][0], best


def _split(text: str, delimiter: str, quoted: bool = True) -> tuple[list[Cells], bool]:
    """The rows up to the first that is malformed, and whether none is."""
    rows: list[Cells] = []
    extent, lines = Extent(), io.StringIO(text)
    if text.count(delimiter) > MAX_COLUMNS * (text.count("\n") + 1):  # before such a row is built
        extent.reach(1, MAX_COLUMNS + 1)
    quote = '"' if quoted else None
    try:
        for row in csv.reader(
            lines, delimiter=delimiter, skipinitialspace=True, strict=True, quotechar=quote
        ):
            if len(rows) == MAX_ROWS:
                raise UnreadableError(say("The file has more than {limit} rows.", limit=MAX_ROWS))
            extent.reach(len(rows) + 1, len(row))
            rows.append(tuple(unguard(cell.strip()) for cell in row))
    except csv.Error:
        return rows, False
    return rows, True
