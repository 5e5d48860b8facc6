"""Takes a name out of every place to which it was copied. The schema says where, so new tables count too."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sqlalchemy import JSON, Column, ColumnElement, Table, Text, cast, or_, select, update

from portal.models.base import Base
from portal.models.database import db

_FREE_TEXTS = {
    *("note", "notes", "summary", "reason", "declined_with", "answer"),
    *("subject_name", "on_behalf_of", "signed_by", "plans.name", "scenarios.name"),
}
# Their lists hold fields, days and programmes, or the faculty's own name.
_NOT_PEOPLES = (
    "faculty",
    "letterhead",
    "lecturers",
    "rooms",
    "semesters",
    "availability",
    "theses",
    "defenses",
)
_NOT_TYPED = ("template", "kind", "day", "rule")  # keys in JSON
_SHORTEST_INSIDE = 3  # anything shorter is replaced only where it is the whole text


class Scrubber:
    def __init__(self, replacements: Mapping[str, str], spared: Collection[str] = ()) -> None:
        """`spared` are other names that hold one of these, as "Budi Santoso" holds "Budi"."""
        self.replacements = dict(replacements)
        self._inside = sorted((each for each in (*replacements, *spared) if is_telling(each)), key=len)[::-1]
        groups = "|".join(f"({_pattern(each)})" for each in self._inside)
        self._pattern = re.compile(rf"(?<!\w)(?:{groups or '(?!)'})(?!\w)")

    def __call__(self, value: Any) -> Any:
        match value:
            case str():
                return self.replacements.get(value) or self._pattern.sub(self._replacement, value)
            case list():
                return [self(each) for each in value]
            case dict():
                return {key: each if key in _NOT_TYPED else self(each) for key, each in value.items()}
        return value

    def _replacement(self, found: re.Match[str]) -> str:
        assert found.lastindex
        return self.replacements.get(self._inside[found.lastindex - 1], found[0])


def scrub(scrubber: Scrubber, only: Mapping[Any, ColumnElement[bool]] | None = None) -> None:
    """Everywhere, or `only` in those rows by model. Published versions and issued letters are not spared."""
    if not scrubber.replacements:
        return
    within = {model.__table__: rows for model, rows in (only or {}).items()}
    for table in within or Base.metadata.sorted_tables:
        for column in _copies_in(table):
            rows = within[table] if only else _mentions(column, scrubber.replacements)
            for key, value in db.session.execute(select(table.c.id, column).where(rows)).all():
                if (scrubbed := scrubber(value)) != value:
                    db.session.execute(update(table).where(table.c.id == key).values({column: scrubbed}))


def _copies_in(table: Table) -> Iterator[Column[Any]]:
    for column in table.columns:
        is_json = isinstance(column.type, JSON) and table.name not in _NOT_PEOPLES
        if is_json or not _FREE_TEXTS.isdisjoint((column.name, str(column))):
            yield column


def _mentions(column: Column[Any], texts: Collection[str]) -> ColumnElement[bool]:
    """A rough sieve, so that most rows are never loaded."""
    spellings = {each for text in texts for each in (text, text.upper(), text.lower())}
    if isinstance(column.type, JSON):
        spellings |= {json.dumps(each)[1:-1] for each in spellings}
    distinct = {each.lower() if each.isascii() else each for each in spellings}
    return or_(*(cast(column, Text).icontains(each, autoescape=True) for each in distinct))


def is_telling(text: str) -> bool:
    return len(text) >= (5 if text.isdecimal() else _SHORTEST_INSIDE)


def _pattern(text: str) -> str:
    """One word in lower case may be an ordinary word, as many names are."""
    return f"(?i:{re.escape(text)})" if re.search(r"[\s@\d]", text) else re.escape(text)
