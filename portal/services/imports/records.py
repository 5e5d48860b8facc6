"""Stores lecturers, rooms and students in the faculty's records."""

from dataclasses import replace
from typing import Any

from portal.messages import say
from portal.models.database import db
from portal.services.common.access import is_office
from portal.services.common.errors import RefusedError
from portal.services.imports.changes import ChangeEntry, describe_value
from portal.services.imports.checking import list_mentions
from portal.services.imports.run import ImportRun, RecordsByCode, describe_kept_value, describe_not_yours
from portal.services.plans.members import LECTURER_TERMS, ROOM_TERMS
from portal.services.records.editing import load_register
from portal.services.teaching.sheets import fold_name
from portal.tables.faults import Place

REGISTER_TERMS = {"lecturers": LECTURER_TERMS, "rooms": ROOM_TERMS, "students": ()}
_PLANS_OWN = ("served", "groups")  # columns about one schedule, not about the person


class RegisterWriter:
    """Writes rows into one register. A record that an import may not change only has blanks filled in."""

    def __init__(self, run: ImportRun, table: str) -> None:
        self.run, self.table, self.register = run, table, load_register(run.user, table)
        self.records: RecordsByCode[Any] = getattr(run.registry, table)
        query = self.register.query().where(self.register.managed_by(run.user))
        self.managed = set(self.records.values() if is_office(run.user) else db.session.scalars(query))

    def take(self, place: Place, cells: dict[str, Any], *, listed: bool) -> None:
        """Adds or updates the record of one row. A row that is not `listed` only mentions its record."""
        code, run = cells["id"], self.run
        known = self.records.get(code)
        values = self.values_of(cells)
        if known:
            self._check_same(known, values.get("nip", ""), place)
            is_hidden = self.table == "students" and known not in self.managed
            entry = run.changes.entry(self.table, code, code if is_hidden else known.label)
        else:
            entry = run.changes.entry(self.table, code, code, is_new=True)
        if known and known not in self.managed:
            differs = any(value != getattr(known, column) for column, value in values.items())
            if (self.table == "students" and listed) or (differs and not run.to.kind):
                raise RefusedError(describe_not_yours(code))
            return
        record = known or self._new(code)
        if known and (run.to.alone or not listed):
            # The reader tells of a lecturer's spellings. A student with another name may have a wrong number.
            values = self._blanks_among(values, known, place if listed or self.table == "students" else None)
        self._fill(entry, record, values if known else self._own_programme() | values)
        self.register.settle(run.user, record)

    def values_of(self, cells: dict[str, Any]) -> dict[str, Any]:
        values = {name: value for name, value in cells.items() if name not in ("id", *_PLANS_OWN)}
        registry = self.run.registry
        if "programme" in values:
            values["programme"] = registry.programme(values["programme"])
        if "programmes" in values and not self.run.to.alone:
            values["programmes"] = [registry.programme(name).code for name in values["programmes"]]
        return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}

    def _new(self, code: str) -> Any:
        record = self.records[code] = self.register.new()
        record.code = code
        db.session.add(record)
        self.managed.add(record)
        return record

    def _own_programme(self) -> dict[str, Any]:
        """Returns a new record's programme. What the office adds is shared, unless the file names one."""
        programme = self.run.to.programme
        if self.table == "students":
            return {"programme": programme}
        return {"programmes": [programme.code]} if programme and not is_office(self.run.user) else {}

    def _fill(self, entry: ChangeEntry, record: Any, values: dict[str, Any]) -> None:
        for column, value in values.items():
            if column != "nip" or _strip_spaces(value) != _strip_spaces(record.nip):
                entry.set(record, column, value)
        if values.get("programme"):
            record.programme_id = values["programme"].id  # which says whose it is, before any flush

    def _blanks_among(self, values: dict[str, Any], record: Any, place: Place | None) -> dict[str, Any]:
        details = {
            k: v
            for k, v in values.items()
            if k == "name" or k not in (*REGISTER_TERMS[self.table], "outside")
        }
        blanks = {column: value for column, value in details.items() if getattr(record, column) in ("", None)}
        for column, value in details.items():
            old = getattr(record, column)
            if (
                place
                and column not in (*blanks, "nip")
                and fold_name(str(describe_value(value))) != fold_name(str(describe_value(old)))
            ):
                self.run.findings.note(
                    place, describe_kept_value(record.code, describe_value(value), describe_value(old))
                )
        return blanks

    def _check_same(self, known: Any, nip: str, place: Place) -> None:
        if nip and known in self.managed and known.nip and _strip_spaces(nip) != _strip_spaces(known.nip):
            raise RefusedError(
                say(
                    "{code} has the NIP {new} here, but {old} in the faculty's records. "
                    "If this is another person, give them another code.",
                    code=known.code,
                    new=nip,
                    old=known.nip,
                )
            )
        if known.archived:
            self.run.findings.note(place, say("{code} is archived, and stays so.", code=known.code))


def store_records(run: ImportRun) -> dict[str, RegisterWriter]:
    """Stores the lecturers, rooms and students that the files name, and returns each register's writer."""
    writers = {table: RegisterWriter(run, table) for table in REGISTER_TERMS}
    _drop_typed_names(run)
    for table, writer in writers.items():
        listed = run.lists(table)
        for place, cells in run.rows(table):
            with run.at(place):
                writer.take(place, cells, listed=listed)
    for table, place, cells in _list_mentioned_records(run):
        if cells["id"] not in writers[table].records:
            with run.at(place):
                writers[table].take(place, cells, listed=False)
    return writers


def _drop_typed_names(run: ImportRun) -> None:
    """Drops the names typed into a form of availability, so that they do not replace recorded ones."""
    if table := run.tables.get("lecturers"):
        named = {code for code, each in run.registry.lecturers.items() if each.name}
        rows = (
            replace(row, values={k: v for k, v in row.values.items() if k != "name"})
            if row.values["lecturer"] in named and run.is_on_a_grid(row.place)
            else row
            for row in table
        )
        run.rewrite("lecturers", rows)


def _list_mentioned_records(run: ImportRun) -> list[tuple[str, Place, dict[str, Any]]]:
    found = [(table, row.place, {"id": code}) for table, row, code in list_mentions(run.tables)]
    for place, cells in run.rows("defenses"):
        if "student" in cells:
            programme = {"programme": cells["programme"]} if "programme" in cells else {}
            found.append(("students", place, {"id": cells["student"], **programme}))
    return found


def _strip_spaces(nip: str) -> str:
    return "".join(nip.split())
