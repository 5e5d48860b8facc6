"""What the steps of one import share: its tables, the faculty's records by code, and common remarks."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Generic, TypeVar

from sqlalchemy import select

from portal.messages import Message, Value, say
from portal.models.accounts import User
from portal.models.base import Coded
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.stages import Stage
from portal.services.common.access import is_office
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import STAGE_ALIASES
from portal.services.imports.changes import ImportChanges
from portal.services.imports.destination import Destination
from portal.services.teaching.sheets import fold_name, match_spelling
from portal.tables.faults import Findings, Place
from portal.tables.reading import Reading, sheet_key
from portal.tables.records import Record

R = TypeVar("R", bound=Coded)
CHOOSE_YOURS = say("Choose a programme that you coordinate.")


class RecordsByCode(dict[str, R], Generic[R]):
    def __init__(self, model: type[R]) -> None:
        super().__init__((record.code, record) for record in db.session.scalars(select(model)))
        self.model: Any = model

    def add(self, code: str, **columns: object) -> R:
        self[code] = self.model(code=code, **columns)
        db.session.add(self[code])
        return self[code]

    def named(self, text: str) -> R | None:
        """Finds a record by its code, or else by its code or name in any case and spacing."""
        if text in self:
            return self[text]
        wanted = fold_name(text)
        found = [
            each for each in self.values() if wanted in (fold_name(each.code), fold_name(each.name or ""))
        ]
        return min(found, key=lambda each: bool(each.archived), default=None)


class Registry:
    """The faculty's records by code. With `exact`, as on the command line, no name stands for a code."""

    def __init__(self, user: User, changes: ImportChanges, findings: Findings, *, exact: bool) -> None:
        self.user, self.changes, self.findings, self.exact = user, changes, findings, exact
        self.lecturers, self.students, self.rooms = (
            RecordsByCode(Lecturer),
            RecordsByCode(Student),
            RecordsByCode(Room),
        )
        self.programmes, self.courses, self.stages = (
            RecordsByCode(Programme),
            RecordsByCode(Course),
            RecordsByCode(Stage),
        )
        self.course_names: dict[str, str] = {}  # by code, where the files give both

    def known_programme(self, name: str) -> Programme | None:
        return (
            self.programmes.get(match_spelling(name, self.programmes))
            if self.exact
            else self.programmes.named(name)
        )

    def programme(self, name: str) -> Programme:
        """Finds the programme or adds it, which only the office may."""
        if known := self.known_programme(name):
            return known
        if not is_office(self.user):
            raise RefusedError(CHOOSE_YOURS)
        self.changes.entry("programmes", name, name, is_new=True)
        programme = self.programmes.add(name, name=name)
        db.session.flush()
        return programme

    def known_course(self, name: str) -> Course | None:
        by_code = self.exact or name in self.course_names
        return self.courses.get(name) if by_code else self.courses.named(name)

    def course(self, code: str, **columns: object) -> Course:
        """Finds the course, or adds it with these `columns`."""
        if known := self.known_course(code):
            return known
        name = self.course_names.get(code, code)
        self.changes.entry("courses", code, name, is_new=True).differs("code", name, code)
        return self.courses.add(code, name=name, **columns)

    def known_stage(self, label: str) -> Stage | None:
        stages = sorted(self.stages.values(), key=lambda stage: stage.archived)
        known_as = (stage for stage in stages if fold_name(label) in STAGE_ALIASES.get(stage.code, ()))
        return self.stages.named(label) or next(known_as, None)

    def stage(self, label: str) -> Stage:
        """Finds the stage, or adds the label as an archived one, out of the order that students follow."""
        if known := self.known_stage(label):
            return known
        self.findings.notes.append(
            say("“{stage}” is not one of the faculty's stages, so it is only a label here.", stage=label)
        )
        return self.stages.add(label, name=label, archived=True)


class ImportRun:
    """The state of one import: its tables, its destination, and the changes and findings so far."""

    def __init__(self, user: User, reading: Reading, to: Destination) -> None:
        self.user, self.reading, self.to = user, reading, to
        self.tables = dict(reading.tables)
        self.changes, self.findings = ImportChanges(), Findings(list(reading.faults), list(reading.notes))
        self.registry = Registry(user, self.changes, self.findings, exact=to.alone)

    def rows(self, name: str) -> Iterator[tuple[Place, dict[str, Any]]]:
        """Yields each row's place and filled cells, by field. A blank is absent, and so changes nothing."""
        if table := self.tables.get(name):
            yield from ((row.place, table.fields(row)) for row in table)

    def rewrite(self, name: str, rows: Iterable[Record]) -> None:
        """Replaces a table's rows for the steps that follow. The `reading` stays as it was."""
        self.tables[name] = replace(self.tables[name], records=tuple(rows))

    def has(self, name: str) -> bool:
        return bool(name in self.tables and self.tables[name].records)

    def lists(self, name: str) -> bool:
        """Whether the files have this table itself, not just mentions of its rows."""
        return self.has(name) and not self.tables[name].derived

    def has_column(self, table: str, field: str) -> bool:
        sheets = (sheet for sheet in self.reading.sheets if sheet.table == table)
        return any(each.field == field and any(each.samples) for sheet in sheets for each in sheet.columns)

    def is_on_a_grid(self, place: Place) -> bool:
        """Whether the row is on an availability grid, and so one lecturer's answer about their time."""
        key = sheet_key(place)
        return any(each.key == key and each.table == "availability_grid" for each in self.reading.sheets)

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """Turns a refusal into a fault of that row, so that the import goes on to find the others."""
        try:
            yield
        except RefusedError as error:
            self.findings.fault(place, error.message)


def describe_not_yours(code: Value) -> Message:
    return say("{code} is not only in a programme that you coordinate.", code=code)


def describe_kept_value(code: str, new: Value, old: Value) -> Message:
    return say(
        "{code} has “{new}” here, but the faculty's records keep “{old}”.", code=code, new=new, old=old
    )
