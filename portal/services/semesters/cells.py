"""Reading a cell of a sheet: names of records, small numbers and a few words."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, TypeVar, cast

from portal.engine.message import Message, say
from portal.models.base import Coded
from portal.services.semesters.sheet import Suggestions
from portal.tables.columns import COLUMNS
from portal.tables.suggestions import suggest
from portal.tables.values import BadValueError

C = TypeVar("C", bound=Coded)

YES_OR_NO = {"yes": say("yes"), "no": say("no")}
WEEKS = {"odd": say("odd"), "even": say("even")}
# A block pasted from the office's own sheet is in either language, whichever the page is in.
_SYNONYMS = {"ya": "yes", "tidak": "no", "ganjil": "odd", "gasal": "odd", "genap": "even", "every": ""}


class Directory(Generic[C]):
    """Shows a record by its name, with its code where two share one. It finds it by either."""

    def __init__(self, records: Iterable[C], unknown: Callable[[str], Message]) -> None:
        self.records, self._unknown = list(records), unknown
        self._labels = Counter(plain(each.label) for each in self.records)
        self._by_code = {each.code: each for each in self.records}
        self._by_text = {plain(each.code): each for each in self.records}
        self._by_text |= {plain(self.text(each)): each for each in self.records}

    def text(self, record: C | None) -> str:
        if record is None or ";" in record.label:
            return record.code if record else ""
        other = self._by_code.get(record.label, record)
        shared = self._labels[plain(record.label)] > 1 or other is not record
        return f"{record.label} ({record.code})" if shared else record.label

    def texts(self, records: Iterable[C]) -> str:
        return "; ".join(map(self.text, records))

    def get(self, text: str) -> C | None:
        found = self._by_code.get(text) or self._by_text.get(plain(text))
        if found is None and self._labels[plain(text)]:
            raise BadValueError(say("Several are called “{name}”. Choose one from the list.", name=text))
        return found

    def find(self, text: str) -> C:
        if found := self.get(text):
            return found
        raise BadValueError(suggest(self._unknown(text), text, [self.text(each) for each in self.records]))

    def find_all(self, cell: str) -> list[C]:
        return list(dict.fromkeys(self.find(text) for text in items_of(cell)))

    def add(self, record: C) -> None:
        self.records.append(record)
        self._by_text[plain(record.code)] = record

    def suggestions(self) -> Suggestions:
        offered = (each for each in self.records if not each.archived)
        return [(self.text(each), each.code if each.name else "") for each in offered]


def items_of(cell: str) -> list[str]:
    return [item for item in dict.fromkeys(map(str.strip, cell.split(";"))) if item]


def word_of(cell: str, words: Mapping[str, Message]) -> str:
    word = _SYNONYMS.get(cell.casefold(), cell.casefold())
    if word and word not in words:
        first, second = words.values()
        raise BadValueError(say("Write {first} or {second}.", first=first, second=second))
    return word


def read_number(column: str, cell: str, table: str = "classes") -> int | None:
    """Within the limits of the uploaded table's column."""
    return cast(int, COLUMNS[table][column].parse(cell)) if cell else None


def written(value: Any) -> str:
    return "" if value is None else str(value)


def plain(text: str) -> str:
    """For comparing names, whatever their case and spacing."""
    return " ".join(text.casefold().split())
