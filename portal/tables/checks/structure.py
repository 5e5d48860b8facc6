"""Which tables a case needs, and that each names a thing once."""

from collections.abc import Mapping

from portal.engine.problem import Kind
from portal.messages import say
from portal.tables.columns import REQUIRED_TABLES
from portal.tables.faults import Findings, Place
from portal.tables.records import Table

_KEYS = {
    "settings": "setting",
    "lecturers": "lecturer",
    "students": "student",
    "rooms": "room",
    "periods": "period",
    "classes": "class",
    "defenses": "defense",
}


def find_kind(tables: Mapping[str, Table], findings: Findings) -> Kind | None:
    kinds = [kind for kind, (_, activities) in REQUIRED_TABLES.items() if activities in tables]
    if len(kinds) == 1:
        return kinds[0]
    if kinds:
        cause = say("A case has classes or defenses, not both. Make it two cases.")
        findings.fault(tables["defenses"].place, cause)
    else:
        cause = say("A case needs classes.csv and periods.csv, or defenses.csv and sessions.csv.")
        findings.fault(Place(), cause)
    return None


def tables_in_use(kind: Kind, tables: Mapping[str, Table], findings: Findings) -> dict[str, Table]:
    """Without the other kind's slots, and without optional tables that have no rows."""
    in_use = {}
    for name in REQUIRED_TABLES[kind]:
        if name not in tables:
            findings.fault(Place(f"{name}.csv"), say("This table is required, but is missing."))
    for name, table in tables.items():
        empty = table.complete and not table.records
        if name in REQUIRED_TABLES[kind]:
            if empty:
                findings.fault(table.place, say("This table needs at least one row below its header."))
            in_use[name] = Table(name, table.place, complete=False) if empty else table
        elif name in ("periods", "sessions"):
            findings.note(table.place, say("This table belongs to the other kind of case, and is ignored."))
        elif empty and name != "schedule":
            findings.note(table.place, say("This table has no rows, and is ignored."))
        else:
            in_use[name] = table
    return in_use


def check_duplicates(tables: Mapping[str, Table], findings: Findings) -> None:
    for name, key in _KEYS.items():
        rows: dict[str, int] = {}
        for record in tables.get(name, ()):
            for value in record.items(key):
                if value in rows:
                    cause = say("“{name}” is already in row {row}.", name=value, row=rows[value])
                    findings.fault(record.place, cause, key)
                rows.setdefault(value, record.place.row or 0)
