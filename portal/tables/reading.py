"""What the reader made of some files."""

from collections.abc import Mapping
from dataclasses import dataclass

from portal.messages import Message, say, series
from portal.tables.faults import Fault, Place
from portal.tables.records import Table


@dataclass(frozen=True)
class ColumnReading:
    index: int  # from 0
    header: str  # blank if it has none
    field: str  # blank if it is not read
    samples: tuple[str, ...]


@dataclass(frozen=True)
class SheetReading:
    place: Place
    table: str  # blank if the sheet is skipped
    header_row: int  # from 1; 0 if it has none
    columns: tuple[ColumnReading, ...]
    rows: int
    signature: str  # the same for any sheet with this header
    top: tuple[tuple[str, ...], ...] = ()  # the first rows as they stand, to choose the header from

    @property
    def key(self) -> str:
        return sheet_key(self.place)


@dataclass(frozen=True)
class Question:
    """`name` resembles these lecturers, but counts as another person until `Guidance.same` says otherwise."""

    name: str
    candidates: tuple[tuple[str, str], ...]  # id and name, the likeliest first
    place: Place

    @property
    def warning(self) -> Message:
        remark = say(
            "“{name}” resembles {others}, but counts as another person. If they are one, spell them alike.",
            name=self.name,
            others=series(f"“{name or code}”" for code, name in self.candidates),
        )
        return self.place.fault(remark).message


@dataclass(frozen=True)
class Reading:
    """`tables` are parsed, but not checked against one another: they need not make a whole case."""

    sheets: tuple[SheetReading, ...]
    tables: Mapping[str, Table]
    questions: tuple[Question, ...]
    notes: tuple[Message, ...]
    faults: tuple[Fault, ...]

    @property
    def remarks(self) -> tuple[Message, ...]:
        """The notes and, for where nobody can be asked, the questions as warnings."""
        return (*self.notes, *(each.warning for each in self.questions))


def sheet_key(place: Place) -> str:
    return f"{place.file}/{place.sheet}"
