"""Checks the files as the command line checks a case, together with what their plan already holds."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from portal.services.imports.run import ImportRun
from portal.services.plans.members import list_plan_groups
from portal.services.plans.tables import read_plan_tables
from portal.tables.assemble import assemble
from portal.tables.case import case_of
from portal.tables.columns import COLUMNS
from portal.tables.faults import Place
from portal.tables.records import Record, Table
from portal.tables.rows import Tables

_NEEDED = {"timetable": ("classes", "periods"), "exams": ("defenses", "sessions")}
_MENTIONS: Mapping[str, Mapping[str, tuple[str, ...]]] = {
    "lecturers": {
        "classes": ("lecturers",),
        "defenses": ("supervisors", "examiners", "excluded"),
        "schedule": ("examiners",),
    },
    "rooms": {"classes": ("rooms",), "defenses": ("rooms",), "pins": ("room",), "schedule": ("room",)},
}


def list_mentions(tables: Mapping[str, Table]) -> Iterator[tuple[str, Record, str]]:
    """Yields each mention of a lecturer or room: the register, the row, and the code that it names."""
    for register, sources in _MENTIONS.items():
        for name, columns in sources.items():
            for row in tables.get(name, ()):
                yield from ((register, row, code) for column in columns for code in row.items(column))


def check_tables(run: ImportRun) -> Tables:
    """Checks the files laid over their plan and returns the typed tables, or raises `BadInputError`.

    The result's `settings`, `availability` and `pins` are the files' own.
    """
    assert run.to.kind
    tables, plan = dict(run.tables), run.to.plan
    if plan:
        stored = read_plan_tables(plan)
        for name in (_NEEDED[plan.kind][0], "lecturers", "rooms"):
            tables[name] = _overlay_table(name, getattr(stored, name), tables.get(name), Place(plan.name))
    for name in _NEEDED[run.to.kind]:
        if name not in tables or ((plan or run.findings.faults) and not tables[name].records):
            tables[name] = Table(name, Place(), complete=False)
    if plan or not run.to.alone:
        _add_known_records(run, tables)
    tables = {name: each for name, each in tables.items() if each.records or name not in _MENTIONS}
    if plan:  # its pins are judged once everything is stored
        return assemble(tables, (), run.findings)
    case = case_of(replace(run.reading, tables=tables, questions=(), notes=tuple(run.findings.notes)))
    run.findings.notes[:] = case.notes
    return case.tables


def _overlay_table(name: str, stored: Iterable[object], table: Table | None, place: Place) -> Table:
    """Lays a file's filled cells over the stored row of the same code."""
    key, records = next(iter(COLUMNS[name])), {}
    for row in stored:
        values = {
            heading: getattr(row, each.field or heading, None) for heading, each in COLUMNS[name].items()
        }
        records[values[key]] = Record(place, {k: v for k, v in values.items() if v not in (None, "", ())})
    given = []
    for record in table or ():
        under = records.pop(record.values.get(key), None)
        given.append(replace(record, values={**under.values, **record.values}) if under else record)
    return replace(table or Table(name, place), records=(*records.values(), *given))


def _add_known_records(run: ImportRun, tables: dict[str, Table]) -> None:
    """Lets the files name any record of the faculty's, and new ones too where they bring no list."""
    subjects = {who for row in tables.get("availability", ()) for who in row.items("who")}
    for name in ("lecturers", "rooms", "students"):
        key, known = next(iter(COLUMNS[name])), getattr(run.registry, name)
        named = [code for register, _, code in list_mentions(tables) if register == name]
        wanted = [code for code in named if code in known or not run.lists(name)]
        wanted += known if name == "rooms" and not run.has(name) else sorted(subjects & known.keys())
        table = tables.get(name) or Table(name, Place())
        have = {code for row in table for code in row.items(key)}
        more = tuple(Record(Place(), {key: code}) for code in dict.fromkeys(wanted) if code not in have)
        if more:
            tables[name] = replace(table, records=table.records + more)
    if run.to.plan:
        _add_groups(run, tables)


def _add_groups(run: ImportRun, tables: dict[str, Table]) -> None:
    """Makes the plan's groups known by a blank student, as one with no class is known only by students."""
    assert run.to.plan
    if codes := tuple(group.code for group in list_plan_groups(run.to.plan)):
        table = tables.get("students") or Table("students", Place())
        nobody = Record(Place(), {"student": "", "groups": codes})
        tables["students"] = replace(table, records=(*table.records, nobody))
