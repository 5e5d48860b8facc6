"""Gives each code in the files one spelling: that of the stored record, or else the files' first."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from portal.messages import say, series
from portal.services.imports.matching import read_stored_activities
from portal.services.imports.run import ImportRun
from portal.services.plans.members import list_plan_groups
from portal.services.teaching.sheets import fold_name
from portal.tables.faults import Place
from portal.tables.records import Record

# The columns that hold each kind of code, as `table.column`. A kind's own list comes first.
_COLUMNS: Mapping[str, str] = {
    "lecturers": "lecturers.lecturer classes.lecturers defenses.supervisors defenses.examiners "
    "defenses.excluded schedule.examiners",
    "rooms": "rooms.room classes.rooms defenses.rooms pins.room schedule.room",
    "students": "students.student defenses.student",
    "groups": "classes.groups students.groups",
    "activities": "classes.class defenses.defense classes.after pins.id schedule.id",
    "programmes": "students.programme classes.programme defenses.programme lecturers.programmes "
    "rooms.programmes",
    "courses": "classes.course",
    "kinds": "rooms.kind classes.room_kind defenses.room_kind",
}
_SUBJECTS = ("lecturers", "rooms", "students", "groups", "activities")  # what availability may name


class Spellings:
    """The codes of one kind. Stored ones that differ only in case stay apart, each under its own spelling."""

    def __init__(self, stored: Iterable[str]) -> None:
        self.known = set(stored)
        self.usual = {fold_name(code): code for code in sorted(self.known, reverse=True)}

    def settle(self, code: str) -> str:
        """Returns the code's usual spelling, which a new code thereby sets."""
        usual = code if code in self.known else self.usual.setdefault(fold_name(code), code)
        self.known.add(usual)
        return usual


def match_spellings(run: ImportRun) -> None:
    """Rewrites the files' codes that differ from a known one only in case or spacing, and says so."""
    stored = _read_stored_codes(run)
    kinds = {kind: Spellings(stored[kind]) for kind in _COLUMNS}
    for kind, columns in _COLUMNS.items():
        for table, column in (each.split(".") for each in columns.split()):
            _respell(run, table, column, kinds[kind])
    subjects = Spellings(code for kind in _SUBJECTS for code in kinds[kind].known)
    _respell(run, "availability", "who", subjects)


def _read_stored_codes(run: ImportRun) -> Mapping[str, Iterable[str]]:
    registry, plan = run.registry, run.to.plan
    registers = ("lecturers", "rooms", "students", "programmes", "courses")
    return {name: getattr(registry, name) for name in registers} | {
        "groups": [each.code for each in list_plan_groups(plan)] if plan else [],
        "activities": read_stored_activities(plan) if plan else [],
        "kinds": [each.kind for each in registry.rooms.values()],
    }


def _respell(run: ImportRun, table: str, column: str, spellings: Spellings) -> None:
    def respelled(row: Record) -> Record:
        written = row.items(column)
        usual = tuple(map(spellings.settle, written))
        if usual == written:
            return row
        for pair in (pair for pair in zip(usual, written, strict=True) if pair[0] != pair[1]):
            remark = say("These are taken as one: {names}.", names=series((f"“{x}”" for x in pair), " = "))
            run.findings.note_once(Place(row.place.file, row.place.sheet), remark)
        value = tuple(dict.fromkeys(usual)) if isinstance(row.values[column], tuple) else usual[0]
        return replace(row, values={**row.values, column: value})

    if table in run.tables:
        run.rewrite(table, map(respelled, run.tables[table]))
