"""A sheet's cells to records: rows whose cells are parsed one by one, and not yet checked against others."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from portal.messages import Message, say
from portal.tables.columns import COLUMNS
from portal.tables.faults import Findings, Place
from portal.tables.filler_rows import own_rows
from portal.tables.header import Header, read_header
from portal.tables.sheet import Sheet, column_letters
from portal.tables.values import BadValueError

DAY_FIRST = say("Dates are read with the day before the month.")


@dataclass(frozen=True)
class Record:
    """`values` lacks the blank cells and the `broken` ones, which are reported already."""

    place: Place
    values: Mapping[str, Any]
    broken: frozenset[str] = frozenset()

    def has(self, *columns: str) -> bool:
        return all(column in self.values for column in columns)

    def is_blank(self, column: str) -> bool:
        return column not in self.values and column not in self.broken

    def items(self, column: str) -> tuple[str, ...]:
        """The names in a cell, be it a list, one name or blank."""
        value = self.values.get(column, ())
        return value if isinstance(value, tuple) else (value,)


@dataclass(frozen=True)
class Table:
    """Unless it is `complete`, a name that it lacks may just have been unreadable."""

    name: str
    place: Place
    records: tuple[Record, ...] = ()
    complete: bool = True
    derived: bool = False  # no sheet held it: it is gathered from what other tables mention

    def __iter__(self) -> Iterator[Record]:
        return iter(self.records)

    def fields(self, record: Record) -> dict[str, Any]:
        """The arguments of the record's typed row."""
        return {COLUMNS[self.name][name].field or name: value for name, value in record.values.items()}


def read_table(name: str, sheet: Sheet, findings: Findings) -> Table:
    """Of a sheet whose first filled row has the table's own column names."""
    top = sheet.first_filled
    if top is None:
        findings.fault(sheet.place(), say("The file is empty. It needs a header row."))
        return Table(name, sheet.place(), complete=False)
    cells = sheet.rows[top]
    header = read_header(cells, COLUMNS[name], sheet.place(top + 1), findings)
    if header is None:
        return Table(name, sheet.place(), complete=False)
    body = list(own_rows(sheet, top + 1, len(header.positions), findings))
    # One row with a spare blank cell has a stray delimiter somewhere; all rows with one were saved so.
    padded = not sheet.delimited or (len(body) > 1 and len({len(row) for _, row in body}) == 1)
    width = header.width if sheet.delimited else len(cells)
    for index in range(width):
        if not cells[index] and any(any(row[index : index + 1]) for _, row in body):
            findings.note(
                sheet.place(top + 1), say("A column with no name is ignored."), column_letters(index)
            )
    records = []
    for number, row in body:
        place = sheet.place(number)
        if row == cells:
            findings.note(place, say("This row repeats the header, and is ignored."))
        elif len(row) < width or any(row[width:]) or (len(row) > len(cells) and not padded):
            records.append(_ragged_record(place, row, header, findings))
        else:
            record = parse_record(name, place, header.cells_of(row), findings)
            records.append(Record(place, record.values, record.broken | header.absent))
    return Table(name, sheet.place(), tuple(records), complete=header.first_column not in header.absent)


def parse_record(
    table: str, place: Place, cells: Mapping[str, str], findings: Findings, label: Callable[[str], str] = str
) -> Record:
    """`label` gives a column's heading in the file."""
    values: dict[str, object] = {}
    broken = set()
    for name, cell in cells.items():
        column = COLUMNS[table][name]
        try:
            if cell and (value := parse_cell(name, column.parse, cell, place, findings)) != "":
                values[name] = value
            elif column.required:
                raise BadValueError(say("This cell must not be blank."))
        except BadValueError as error:
            broken.add(name)
            for cause in error.causes:
                findings.fault(place, cause, label(name))
    return Record(place, values, frozenset(broken))


def parse_cell(
    name: str, parse: Callable[[str], object], cell: str, place: Place, findings: Findings
) -> object:
    """What is not in the clean spelling may be in an office's. A dash or the like gives ""."""
    try:
        return parse(str(cell))
    except BadValueError:
        from portal.tables.office.cells import respell

        clean, day_first = respell(name, cell)
        if clean == cell:
            raise
    if day_first:
        findings.note_once(Place(place.file, place.sheet), DAY_FIRST)
    return parse(clean) if clean else ""


def ragged_row(cells: int, width: int) -> Message:
    cause = say("The row has {cells} cells, but the header has {width}.", cells=cells, width=width)
    if cells > width:
        return say("{cause} Put a cell that holds a comma or a semicolon in quotation marks.", cause=cause)
    return cause


def _ragged_record(place: Place, row: tuple[str, ...], header: Header, findings: Findings) -> Record:
    findings.fault(place, ragged_row(len(row), header.width))
    # Its identifier still counts, or every mention of it would be a fault too.
    key = header.first_column
    name = header.cells_of(row).get(key) if header.columns[key].field == "id" else None
    own = {key: name} if name else {}
    return Record(place, own, frozenset(header.columns) - own.keys())
