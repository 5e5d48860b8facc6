"""The rows below a header, as cells by field, with what the sheet leaves to the reader's eye filled in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from portal.messages import Message, say
from portal.tables.faults import Findings, Place
from portal.tables.fields import FIELD_LABELS, REPEATABLE
from portal.tables.filler_rows import note_skipped, own_rows
from portal.tables.layout import Layout
from portal.tables.office.banners import banner_in
from portal.tables.office.cells import is_blank
from portal.tables.office.headings import PANEL, heading_of
from portal.tables.office.moments import ordinal
from portal.tables.office.recognition import titles_of
from portal.tables.office.vocabulary import is_word, squeeze, words_of
from portal.tables.records import ragged_row
from portal.tables.sheet import Cells, Copied, cell_at

REPEATED = say("This row repeats an earlier one, and counts once.")
_LISTS = ("lecturers", "students", "rooms")
_NAMING = {"name", "lecturer", "student", "course", "code", "class", "defense", "who", "id", "nidn", "nip"}
_RUNNING_ON = {
    "classes": {"lecturers"},
    "defenses": {"supervisors", "examiners", "title", "fields"},
    "lecturers": {"expertise"},
}


@dataclass
class Row:
    layout: Layout
    place: Place
    cells: dict[str, str]  # those that are not blank
    raw: Cells = ()
    banner: dict[str, str] = field(default_factory=dict)  # what the titles above it say

    def __getitem__(self, name: str) -> str:
        return self.cells.get(name, "")

    def label(self, *fields: str) -> str:
        """The heading of the first of these fields that the sheet has."""
        found = [index for each in fields for index in self.layout.columns_of(each)]
        return self.layout.label(found[0]) if found else fields[0]

    def fault(self, findings: Findings, cause: Message, *fields: str) -> None:
        findings.fault(self.place, cause, self.label(*fields))


def rows_of(layout: Layout, findings: Findings) -> list[Row]:
    sheet, width = layout.sheet, sum(map(bool, layout.fields))
    banner = _banner_above(layout)
    rows: list[Row] = []
    skipped: list[int] = []
    day = ""  # of a row in which only other blocks have cells
    seen: dict[object, int] = {}
    for number, line in _lines(layout, findings):
        filled = [cell for cell in line if cell]
        row = Row(layout, sheet.place(number), _cells(layout, line, rows[-1] if rows else None), line, banner)
        own = _by_role(row, _own_fields(layout, line))
        if len(filled) > 1 and _is_of_other_blocks(layout, line):
            day = row["day"] or day
            continue
        if day and not row["day"]:
            row.cells["day"] = day
        day = ""
        if len(filled) == 1 and width > 1 and _is_banner(row, own, filled[0]):
            banner = banner | banner_in(filled[0])
            skipped.append(number)
        elif not own or (any(is_word(cell, "pause") for cell in filled) and _is_pause(row)):
            skipped.append(number)
        elif rows and _runs_on(row, own):
            _join(rows[-1], row, own)
        elif layout.table in _LISTS and seen.setdefault(tuple(row.cells.items()), number) != number:
            findings.note(row.place, REPEATED)
        else:
            rows.append(row)
    note_skipped(sheet, skipped, findings)
    is_a_form = any(heading_of(each).concept == "timestamp" for each in layout.headings)
    return _last_answers(rows, findings) if is_a_form and layout.table in ("students", "defenses") else rows


def _last_answers(rows: list[Row], findings: Findings) -> list[Row]:
    """A student corrects a form by filling it in again. Another name with the same number stays a fault."""

    def sender(row: Row) -> tuple[str, ...]:
        return tuple(squeeze(row[each]) for each in ("student", "name", "stage", "defense"))

    last = {sender(row): row for row in rows if row["student"]}
    kept = []
    for row in rows:
        if (later := last.get(sender(row), row)) is row:
            kept.append(row)
        else:
            findings.note(row.place, answered_again(row["student"], later))
    return kept


def answered_again(name: str, later: Row) -> Message:
    return say("{name} stands again in row {row}, which counts instead.", name=name, row=later.place.row or 0)


def _lines(layout: Layout, findings: Findings) -> Iterator[tuple[int, Cells]]:
    sheet = layout.sheet
    header = sheet.rows[layout.top : layout.body]
    repeats = {_plain(row) for row in sheet.rows[: layout.body] if any(row)}
    lines = list(own_rows(sheet, layout.body, sum(map(bool, layout.fields)), findings))
    width = max(map(len, header), default=0)
    is_even = len(lines) > 1 and len({len(line) for _, line in lines}) == 1
    for number, line in lines:
        marks = [cell.strip("()[].-") for cell in line if cell]
        if _plain(line) in repeats or (len(marks) > 2 and marks == [str(at + 1) for at in range(len(marks))]):
            findings.note(sheet.place(number), say("This row repeats the header, and is ignored."))
        elif (
            sheet.delimited
            and header
            and len(line) > width
            and (any(line[width:]) or line[width - 1])
            and not is_even
        ):
            findings.fault(sheet.place(number), ragged_row(len(line), width))
        else:
            yield number, line


def _plain(row: Cells) -> Cells:
    return tuple(" ".join(cell.casefold().split()) for cell in row if cell)


def _banner_above(layout: Layout) -> dict[str, str]:
    """What the sheet's name, its titles and the heading over this block say."""
    over_block = [layout.headings[at].rpartition("\n")[0] for at in layout.block[:1]]
    titles = (*titles_of(layout.sheet, layout.top)[1:], *over_block)
    return {name: value for title in titles for name, value in banner_in(title).items()}


def _own_fields(layout: Layout, line: Cells) -> set[str]:
    """Those that the line fills itself, and not by a merge with the line above."""
    cells = zip(layout.fields, line, strict=False)
    return {name for name, cell in cells if name and cell and not isinstance(cell, Copied)}


def _is_of_other_blocks(layout: Layout, line: Cells) -> bool:
    return bool(layout.block) and not any(layout.fields[at] and cell_at(line, at) for at in layout.block)


@lru_cache(maxsize=16)
def _in_order(headings: Cells) -> list[int]:
    """The first supervisor comes first, wherever that column stands."""

    def rank(index: int) -> int:
        last = (words_of(headings[index]) or [""])[-1]
        return ordinal(last) or {"pendamping": 2, "kedua": 2}.get(last, 0)

    return sorted(range(len(headings)), key=rank)


def _cells(layout: Layout, line: Cells, above: Row | None) -> dict[str, str]:
    cells: dict[str, str] = {}
    for index in _in_order(layout.headings):
        name, cell = layout.fields[index], cell_at(line, index)
        if not name or name == "slot" or is_blank(cell):
            continue
        if above and (cell in ('"', "”", "〃", "''") or (len(cell) < 7 and is_word(cell, "ditto"))):
            cell = above[name]
        if name in cells:
            between = "+" if name == "credits" else ";" if name in REPEATABLE else "\n"
            cell = f"{cells[name]}{between}{cell}"
        cells[name] = cell
    return cells


def _by_role(row: Row, own: set[str]) -> set[str]:
    """A column of lecturers beside one that says what each is on the panel."""
    if (role := heading_of(row["role"]).concept) not in PANEL or "lecturers" not in row.cells:
        return own
    row.cells[role] = row.cells.pop("lecturers")
    return own - {"lecturers", "role"} | {role}


def _is_banner(row: Row, own: set[str], text: str) -> bool:
    """A lone cell is a row of the table only if it stands where a name does."""
    table = row.layout.table
    if banner_in(text) and not (table == "rooms" and own & {"room", "name"}) and not own & {"title", "who"}:
        return table != "sessions" or not re.search(r"\d[.:]\d\d", text)
    if own & {"student", "nidn", "nip", "code"} and len(re.findall(r"[a-z]{3,}", text.lower())) > 1:
        return True
    is_merged = ((row.place.row or 0) - 1, row.raw.index(text) + 1) in row.layout.sheet.across
    return is_merged or bool(row.layout.table in ("classes", "defenses") and own & {"day", "date", "time"})


def _is_pause(row: Row) -> bool:
    named = (row[name] for name in (*_NAMING, "title") if row[name])
    in_time = row.layout.table in ("classes", "defenses", "periods", "sessions")
    return in_time and all(is_word(each, "pause") for each in named)


def _runs_on(row: Row, own: set[str]) -> bool:
    """A second lecturer, the rest of a title, or the number below a name."""
    if "name" in own and re.fullmatch(r"[a-z]{0,5}\d{6,}", squeeze(row["name"])):
        own = own - {"name"}
    return own <= _RUNNING_ON.get(row.layout.table, set())


def _join(above: Row, row: Row, own: set[str]) -> None:
    for name in own & row.cells.keys():
        between = ";" if name in REPEATABLE else " "
        above.cells[name] = f"{above[name]}{between}{row[name]}".lstrip(between)


def note_columns(layout: Layout, rows: list[Row], findings: Findings) -> None:
    lines = [row.raw for row in rows]
    place = layout.sheet.place(layout.top + 1 if layout.body else None)
    for index, (name, heading) in enumerate(zip(layout.fields, layout.headings, strict=True)):
        cells = [cell for line in lines if (cell := cell_at(line, index))]
        counts = all(cell.rstrip(".").isdigit() for cell in cells) and squeeze(heading) in ("no", "nomor")
        if name and not heading:
            remark = say("This column has no heading. It is read as: {field}.", field=FIELD_LABELS[name])
            findings.note(place, remark, layout.label(index))
        elif cells and not name and not counts:
            remark = say("This column is not read.") if heading else say("A column with no name is ignored.")
            findings.note(place, remark, layout.label(index))
