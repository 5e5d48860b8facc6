"""Gathers the rows that an export's template gives, each value as the kind of cell that suits it."""

from collections.abc import Iterable
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from flask_babel import gettext
from markupsafe import Markup

from portal.documents.excel.book import Cell
from portal.documents.excel.flat import FlatTable
from portal.engine.message import Day, Message, Series, as_message
from portal.engine.problem import WEEKDAYS
from portal.services.faculty import current_faculty
from portal.web.language import in_words, write_day


class Sheets:
    def __init__(self) -> None:
        self.tables: list[FlatTable] = []
        self._rows: list[list[Cell]] = []
        self._zone = ZoneInfo(current_faculty().time_zone)

    def begin(self, name: object, *headers: object) -> None:
        self._rows = []
        self.tables.append(FlatTable(self._text(name), [self._text(each) for each in headers], self._rows))

    def add(self, *values: object) -> None:
        self._rows.append([self._cell(each) for each in values])

    def _text(self, value: object) -> str:
        return "" if (cell := self._cell(value)) is None else str(cell)

    def _cell(self, value: object) -> Cell:
        match value:
            case bool():
                return str(gettext("Yes") if value else gettext("No"))
            case Markup():  # of a macro or a translation; what users typed is escaped inside it
                return value.striptags()
            case datetime():
                return value.replace(tzinfo=UTC).astimezone(self._zone)
            case _ if isinstance(value, Cell):
                return value
            case Day(day=day):
                return dated(day)
            case Message() | Series():
                return in_words(as_message(value))
            case Iterable():
                return "; ".join(filter(None, map(self._text, value)))
        return str(value.label)  # type: ignore[attr-defined]


def dated(day: str | date) -> str | date:
    """A date, which sorts and filters as one, or else the weekday's name."""
    if isinstance(day, date):
        return day
    return write_day(day) if day in WEEKDAYS else date.fromisoformat(day)
