"""What an import adds and changes, written down as it happens. A preview is the same import, undone."""

import hashlib
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from portal.messages import Day, Message, Series, Value, say, series
from portal.models.base import Coded
from portal.tables.fields import FIELD_LABELS

TITLES = {
    "programmes": say("Programmes"),
    "lecturers": say("Lecturers"),
    "students": say("Students"),
    "rooms": say("Rooms"),
    "courses": say("Courses"),
    "groups": say("Groups"),
    "settings": say("Settings"),
    "members": say("Lecturers and rooms, in this schedule only"),
    "periods": say("Periods"),
    "sessions": say("Exam sessions"),
    "classes": say("Classes"),
    "defenses": say("Exams"),
    "availability": say("Availability"),
    "pins": say("Fixed times"),
    "schedule": say("Times and rooms"),
}


@dataclass(frozen=True)
class FieldDifference:
    what: Value
    old: Value
    new: Value


@dataclass
class ChangeEntry:
    """What an import does to one record. For a new one the differences are what it starts with."""

    label: Value
    is_new: bool
    differences: list[FieldDifference] = field(default_factory=list)

    def differs(self, column: str | Message, old: object, new: object) -> bool:
        """Notes the difference between `old` and `new`, and returns whether there is one."""
        if old == new:
            return False
        what = FIELD_LABELS.get(column, column) if isinstance(column, str) else column
        self.differences.append(FieldDifference(what, describe_value(old), describe_value(new)))
        return True

    def set(self, record: object, attribute: str, value: object, column: str | Message = "") -> None:
        """Sets the record's attribute, and notes the difference."""
        value = list(value) if isinstance(value, tuple) else value
        if self.differs(column or attribute, getattr(record, attribute), value):
            setattr(record, attribute, value)


@dataclass(frozen=True)
class ChangeSection:
    """The changes to one table, as the preview lists them."""

    table: str
    title: Message
    added: list[ChangeEntry]
    changed: list[ChangeEntry]
    unchanged: int


class ImportChanges:
    def __init__(self) -> None:
        self._entries: dict[str, dict[object, ChangeEntry]] = {table: {} for table in TITLES}

    def entry(self, table: str, key: object, label: Value, *, is_new: bool = False) -> ChangeEntry:
        """Returns a record's entry. The same `key` gives the same entry, so that a record counts once."""
        return self._entries[table].setdefault(key, ChangeEntry(label, is_new))

    def touches(self, *tables: str) -> bool:
        return any(each.added or each.changed for each in self.sections if each.table in tables)

    @property
    def sections(self) -> list[ChangeSection]:
        sections = []
        for table, entries in self._entries.items():
            added = [each for each in entries.values() if each.is_new]
            changed = [each for each in entries.values() if each.differences and not each.is_new]
            if entries:
                unchanged = len(entries) - len(added) - len(changed)
                sections.append(ChangeSection(table, TITLES[table], added, changed, unchanged))
        return sections

    @property
    def added(self) -> int:
        return sum(len(each.added) for each in self.sections)

    @property
    def changed(self) -> int:
        return sum(len(each.changed) for each in self.sections)

    def fingerprint(self, *context: object) -> str:
        """Hashes the changes, old values too, so that an edit to what the import would overwrite shows."""
        text = repr((context, [(each.table, each.added, each.changed) for each in self.sections]))
        return hashlib.sha256(text.encode()).hexdigest()


def describe_value(value: Any) -> Value:
    if value is None or value in ([], ()):
        return ""
    if isinstance(value, bool):
        return say("Yes") if value else say("No")
    if isinstance(value, list | tuple):
        return series(map(describe_value, value), "; ")
    if isinstance(value, Coded):
        return value.label
    if isinstance(value, date):
        return Day(value.isoformat())
    return value if isinstance(value, Message | Series | Day) else str(value)
