"""Records to typed rows, once every check between them has passed."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from portal.engine.problem import Kind, Pin, Room
from portal.tables import rows
from portal.tables.checks.activities import check_classes, check_defenses
from portal.tables.checks.names import Names
from portal.tables.checks.structure import check_duplicates, find_kind, tables_in_use
from portal.tables.checks.times import check_days, check_times
from portal.tables.faults import Findings
from portal.tables.records import Record, Table
from portal.tables.settings import read_settings

Row = TypeVar("Row")


def assemble(tables: Mapping[str, Table], overrides: Iterable[Record], findings: Findings) -> rows.Tables:
    """Raises `BadInputError` with all of `findings`' faults, the earlier ones included."""
    kind = find_kind(tables, findings)
    if kind:
        tables = tables_in_use(kind, tables, findings)
    settings = read_settings((*tables.get("settings", ()), *overrides), findings)
    check_duplicates(tables, findings)
    check_times(tables, findings)
    check_defenses(tables.get("defenses", ()), findings)
    if "classes" in tables:
        check_classes(tables["classes"], findings)
    if kind is None:
        raise findings.error()
    check_days(kind, tables, findings)
    names = Names(kind, tables)
    names.check(findings)
    findings.raise_faults()
    return _typed(kind, settings, tables, names)


def typed_rows(make: Callable[..., Row], table: Table | None) -> tuple[Row, ...]:
    return tuple(make(**table.fields(record)) for record in table) if table else ()


def _typed(kind: Kind, settings: rows.Settings, tables: Mapping[str, Table], names: Names) -> rows.Tables:
    def availability(who: str, **fields: Any) -> rows.AvailabilityRow:
        return rows.AvailabilityRow(names.subjects(who)[0], who, **fields)

    def room(name: str = "", link: str = "", **fields: Any) -> Room:
        return Room(**fields)

    def by_room(column: str) -> dict[str, str]:
        return {row.values["room"]: row.values[column] for row in tables.get("rooms", ()) if row.has(column)}

    return rows.Tables(
        kind=kind,
        settings=settings,
        lecturers=typed_rows(rows.LecturerRow, tables.get("lecturers"))
        or tuple(map(rows.LecturerRow, names.of("lecturer"))),
        students=typed_rows(rows.StudentRow, tables.get("students")),
        rooms=typed_rows(room, tables.get("rooms")),
        room_links=by_room("link"),
        room_names=by_room("name"),
        availability=typed_rows(availability, tables.get("availability")),
        pins=tuple(dict.fromkeys(typed_rows(Pin, tables.get("pins")))),
        periods=typed_rows(rows.PeriodRow, tables.get("periods")),
        classes=typed_rows(rows.ClassRow, tables.get("classes")),
        sessions=typed_rows(rows.SessionRow, tables.get("sessions")),
        defenses=typed_rows(rows.DefenseRow, tables.get("defenses")),
    )
