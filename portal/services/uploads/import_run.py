"""What the steps of one import share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from portal.models.accounts import User
from portal.services.errors import RefusedError
from portal.services.uploads.changes import Changes
from portal.services.uploads.destination import Destination
from portal.services.uploads.registry import Registry
from portal.tables.faults import Findings, Place
from portal.tables.reading import Reading, sheet_key
from portal.tables.records import Record


class ImportRun:
    def __init__(self, user: User, reading: Reading, to: Destination) -> None:
        self.user, self.reading, self.to = user, reading, to
        self.tables = dict(reading.tables)
        self.changes, self.findings = Changes(), Findings(list(reading.faults), list(reading.notes))
        self.registry = Registry(user, self.changes, self.findings, exact=to.alone)

    def rows(self, name: str) -> Iterator[tuple[Place, dict[str, Any]]]:
        """Each row's filled cells, by field. A blank one is absent, and so changes nothing."""
        if table := self.tables.get(name):
            yield from ((row.place, table.fields(row)) for row in table)

    def rewrite(self, name: str, rows: Iterable[Record]) -> None:
        """For the steps that follow. The `reading` stays as it was."""
        self.tables[name] = replace(self.tables[name], records=tuple(rows))

    def has(self, name: str) -> bool:
        return bool(name in self.tables and self.tables[name].records)

    def lists(self, name: str) -> bool:
        """The files have this table itself, not just mentions of its rows."""
        return self.has(name) and not self.tables[name].derived

    def has_column(self, table: str, field: str) -> bool:
        sheets = (sheet for sheet in self.reading.sheets if sheet.table == table)
        return any(each.field == field and any(each.samples) for sheet in sheets for each in sheet.columns)

    def is_on_a_grid(self, place: Place) -> bool:
        """The row is one lecturer's answer about their time."""
        key = sheet_key(place)
        return any(each.key == key and each.table == "availability_grid" for each in self.reading.sheets)

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """A refusal becomes a fault of that row, and the import goes on to find the others."""
        try:
            yield
        except RefusedError as error:
            self.findings.fault(place, error.message)
