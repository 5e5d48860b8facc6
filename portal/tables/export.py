"""Typed rows to clean tables, which read back as the same rows."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from portal.engine.problem import Placement, Room, clock
from portal.tables.columns import COLUMNS, REQUIRED_TABLES
from portal.tables.formula_guard import guard
from portal.tables.records import Table
from portal.tables.rows import Tables

Cells = Sequence[str | float]

_OPTIONAL = ("lecturers", "students", "rooms", "availability", "pins")


def table_files(tables: Tables, schedule: Sequence[Placement] = ()) -> dict[str, bytes]:
    """By file name."""
    return {f"{name}.csv": _csv(rows) for name, rows in table_cells(tables, schedule).items()}


def schedule_file(placements: Iterable[Placement]) -> bytes:
    columns = list(COLUMNS["schedule"])
    return _csv([columns, *([_cell(name, getattr(each, name)) for name in columns] for each in placements)])


def record_file(table: Table) -> bytes:
    """A table as it was read, with blank cells where the files gave nothing."""
    columns = COLUMNS[table.name]
    rows = (
        [
            _cell(each.field or name, row.values[name]) if row.has(name) else ""
            for name, each in columns.items()
        ]
        for row in table
    )
    return _csv([list(columns), *rows])


def table_cells(tables: Tables, schedule: Sequence[Placement] = ()) -> dict[str, list[Cells]]:
    """By table, each starting with its headers. An optional table with no rows is left out."""
    sheets: dict[str, list[Cells]] = {"settings": [list(COLUMNS["settings"]), *_settings(tables)]}
    contents = {name: getattr(tables, name) for name in (*REQUIRED_TABLES[tables.kind], *_OPTIONAL)}
    for name, rows in (contents | {"schedule": schedule}).items():
        if rows or name in REQUIRED_TABLES[tables.kind]:
            fields = [column.field or heading for heading, column in COLUMNS[name].items()]
            cells = ([_cell(field, _value(tables, row, field)) for field in fields] for row in rows)
            sheets[name] = [list(COLUMNS[name]), *cells]
    return sheets


def _value(tables: Tables, row: Any, field: str) -> Any:
    if isinstance(row, Room) and field in ("name", "link"):
        return (tables.room_names if field == "name" else tables.room_links).get(row.id)
    return getattr(row, field)


def _settings(tables: Tables) -> Iterator[Cells]:
    weekly = ("days", "first_day", "last_day", "parallel_sections") if tables.kind == "timetable" else ()
    values = {name: getattr(tables.settings, name) for name in ("preset", *weekly, "time_zone")}
    for name, value in (values | dict(tables.settings.rules)).items():
        if (cell := _cell(name, value)) != "":
            yield [name, cell]


def _cell(field: str, value: Any) -> str | float:
    if field in ("start", "end"):
        return clock(value)
    if value is None:
        return "no" if field == "level" else ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return value
    if isinstance(value, tuple):
        return ("+" if field == "meetings" else "; ").join(map(str, value))
    return "" if (field, value) == ("weeks", "every") else str(value)


def _csv(rows: Iterable[Cells]) -> bytes:
    """With no byte order mark, which a script would take for a part of the first column's name."""
    text = io.StringIO()
    csv.writer(text).writerows((guard(str(cell)) for cell in row) for row in rows)
    return text.getvalue().encode()
