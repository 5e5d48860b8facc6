"""Which cell of a row holds which column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from portal.messages import say, series
from portal.tables.columns import Column
from portal.tables.faults import Findings, Place
from portal.tables.suggestions import suggest


@dataclass(frozen=True)
class Header:
    columns: Mapping[str, Column]  # all that the table may have
    positions: Mapping[str, int]
    absent: frozenset[str]  # required, and reported already
    width: int  # up to the last cell that is not blank

    @property
    def first_column(self) -> str:
        return next(iter(self.columns))

    def cells_of(self, row: tuple[str, ...]) -> dict[str, str]:
        return {name: row[index] for name, index in self.positions.items() if index < len(row)}


def column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.lower())


def read_header(
    cells: tuple[str, ...], columns: Mapping[str, Column], place: Place, findings: Findings
) -> Header | None:
    """None if the row names no column at all."""
    names = list(map(column_name, cells))
    required = [name for name, column in columns.items() if column.required]
    if columns.keys().isdisjoint(names):
        cause = say("No header was found. This table needs: {columns}.", columns=series(required))
        findings.fault(place, cause, required[0])
        return None
    positions: dict[str, int] = {}
    for index, (cell, name) in enumerate(zip(cells, names, strict=True)):
        if name in positions:
            findings.fault(place, say("The header has this column twice."), name)
        elif name in columns:
            positions[name] = index
        elif name:
            unused = columns.keys() - names
            findings.note(place, suggest(say("This column is unknown, and is ignored."), name, unused), cell)
    absent = [name for name in required if name not in positions]
    for name in absent:
        findings.fault(place, say("The header lacks this required column."), name)
    width = max(number for number, cell in enumerate(cells, 1) if cell)
    return Header(columns, positions, frozenset(absent), width)
