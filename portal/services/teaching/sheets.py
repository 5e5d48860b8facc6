"""Records as a sheet of text cells: reading what was typed into it, and saving that.

Each cell is saved or refused by itself, and only if it still holds what its editor saw.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar, cast

from sqlalchemy import select

from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.activities import Class
from portal.models.base import Coded, Numbered
from portal.models.database import db
from portal.models.plans import Semester
from portal.models.versions import Placement
from portal.services.bookings.consequences import watching_agendas
from portal.services.common.audit import audit
from portal.services.plans.editing import editing
from portal.tables.columns import COLUMNS
from portal.tables.suggestions import suggest
from portal.tables.values import BadValueError

R = TypeVar("R", bound=Numbered)
Suggestions = Sequence[tuple[str, str]]  # what to put in the cell, and a hint that is searched too
_LONGEST = 2000
C = TypeVar("C", bound=Coded)
YES_OR_NO = {"yes": say("yes"), "no": say("no")}
WEEKS = {"odd": say("odd"), "even": say("even")}

# A block pasted from the office's own sheet is in either language, whichever the page is in.
_SYNONYMS = {"ya": "yes", "tidak": "no", "ganjil": "odd", "gasal": "odd", "genap": "even", "every": ""}


@dataclass(frozen=True)
class SheetColumn:
    name: str
    label: Message
    width: Literal["narrow", "medium", "wide"]
    show: Callable[[Any], str]
    store: Callable[[Any, str], None] | None = None  # raises `BadValueError` before it changes anything
    help: Message | None = None
    suggest: Callable[[], Suggestions] | None = None
    takes_new: bool = False  # what is not suggested may be typed too
    several: bool = False
    doubt: Callable[[str], Message | None] | None = None  # why a text is stored only if it is entered twice
    words: Mapping[str, Message] = field(default_factory=dict)  # its few values, for the reader's language


@dataclass(frozen=True)
class RowEdit:
    """What was typed into one row of a sheet, or its deletion."""

    key: str  # the page's name for the row
    id: int | None  # none: a new row
    typed: Mapping[str, str]
    seen: Mapping[str, str]  # the cells as the page last got them
    delete: bool = False
    repeated: Collection[str] = ()  # the columns whose refused text was entered again

    @property
    def restores(self) -> str:
        """The code of the deleted row that this brings back, if it does."""
        return "" if self.id else self.seen.get("code", "")


@dataclass
class EditOutcome:
    key: str
    id: int | None = None  # none: the row is gone
    errors: dict[str, Message] = field(default_factory=dict)


class EditableSheet(Generic[R]):
    """An editable sheet of records, made anew for each request. `records` are by id, in the order shown."""

    grows = False  # whether rows can be added and deleted
    shared = False  # whether it keeps a coordinator to their programme's rows
    columns: Sequence[SheetColumn]
    records: dict[int, R]

    def __init__(self, user: User, plan: Semester) -> None:
        self.user, self.plan = user, plan
        self.notes: list[Message] = []

    def cells(self, record: R) -> dict[str, str]:
        return {column.name: column.show(record) for column in self.columns}

    def loads(self) -> Sequence[tuple[str, float]]:
        return ()

    def list_warnings(self) -> list[Message]:
        """Lists what is stored in it and must be changed."""
        return []

    def add(self, edit: RowEdit) -> R | None:
        return None

    def remove(self, records: Collection[R]) -> None:
        """Deletes these records. Only a sheet that grows is asked to."""

    def tidy(self) -> None:
        """Deletes what the saved edits have left needless."""


def save_sheet(
    user: User, plan: Semester, kind: type[EditableSheet[Any]], edits: Sequence[RowEdit]
) -> tuple[list[EditOutcome], list[Message]]:
    """Saves the edits cell by cell. Returns what became of each row, and notes on what else was done."""
    with editing(user, plan, in_part=kind.shared), _watching_published(plan, edits):
        sheet = kind(user, plan)
        outcomes = [EditOutcome(edit.key) for edit in edits]
        with db.session.no_autoflush:
            records = [sheet.records.get(edit.id) if edit.id else sheet.add(edit) for edit in edits]
            rows = [row for row in zip(edits, records, outcomes, strict=True) if row[1]]
            cells = [cell for row in rows if not row[0].delete for cell in _list_uncontested(sheet, *row)]
            # Twice, since a cell may rest on a later one: a class can come after one further down.
            refused = [cell for cell in cells if not _store_cell(*cell)]
            for cell in refused:
                _store_cell(*cell)
        db.session.flush()
        doomed = {
            record
            for edit, record, outcome in rows
            if edit.delete and _may_delete(sheet, edit, record, outcome)
        }
        for _, record, outcome in rows:
            outcome.id = None if record is None or record in doomed else record.id
        if doomed:
            sheet.remove(doomed)
        sheet.tidy()
        if changed := sum(bool(set(edit.typed) - set(outcome.errors)) for edit, _, outcome in rows):
            audit(user, "semester.sheet", plan, count=changed)
    return outcomes, sheet.notes


def _watching_published(plan: Semester, edits: Sequence[RowEdit]) -> AbstractContextManager[None]:
    """Watches the classes with an edit that reaches agendas at once, not by a new version."""
    if not (telling := [each for each in edits if each.typed.keys() & {"course", "section", "groups"}]):
        return nullcontext()
    ids, codes = {each.id for each in telling}, {each.restores for each in telling}
    classes = db.session.execute(select(Class.id, Class.code).where(Class.plan_id == plan.id))
    return watching_agendas(
        Placement.activity_id.in_([key for key, code in classes if key in ids or code in codes])
    )


def _list_uncontested(
    sheet: EditableSheet[Any], edit: RowEdit, record: Any, outcome: EditOutcome
) -> Iterator[tuple[SheetColumn, Any, str, EditOutcome]]:
    """Yields a row's typed cells to store, and marks as errors those in doubt or just changed by another."""
    for column in (each for each in sheet.columns if each.store and each.name in edit.typed):
        current, typed = column.show(record), " ".join(edit.typed[column.name].split())
        if edit.id and current not in (edit.seen.get(column.name), typed):
            outcome.errors[column.name] = say(
                "Someone has just changed this to “{value}”. Enter yours again to replace it, "
                "or press Esc to keep theirs.",
                value=column.words.get(current, current),
            )
        elif (
            column.doubt
            and not (edit.restores or column.name in edit.repeated)
            and (why := column.doubt(typed))
        ):
            outcome.errors[column.name] = why
        elif edit.id or edit.restores or typed:  # a new row's blank cells keep what its course gives them
            yield column, record, typed, outcome


def _store_cell(column: SheetColumn, record: Any, typed: str, outcome: EditOutcome) -> bool:
    assert column.store
    try:
        if len(typed) > _LONGEST or not typed.isprintable():
            raise BadValueError(say("Use plain text of at most {count} characters.", count=_LONGEST))
        column.store(record, typed)
    except BadValueError as error:
        outcome.errors[column.name] = error.causes[0]
        return False
    outcome.errors.pop(column.name, None)
    return True


def _may_delete(sheet: EditableSheet[Any], edit: RowEdit, record: Any, outcome: EditOutcome) -> bool:
    changed = [name for name, text in sheet.cells(record).items() if edit.seen.get(name, text) != text]
    for name in changed:
        outcome.errors[name] = say("Someone has just changed this, so the row was not deleted.")
    return sheet.grows and not changed


class NameDirectory(Generic[C]):
    """Finds records by name or code, and shows each by its name, with its code where two share one."""

    def __init__(self, records: Iterable[C], unknown: Callable[[str], Message]) -> None:
        self.records, self._unknown = list(records), unknown
        self._labels = Counter(fold_name(each.label) for each in self.records)
        self._by_code = {each.code: each for each in self.records}
        self._by_text = {fold_name(each.code): each for each in self.records}
        self._by_text |= {fold_name(self.text(each)): each for each in self.records}
        self._as_shown = {self.text(each): each for each in self.records}  # tells “TI” from a stored “ti”

    def text(self, record: C | None) -> str:
        if record is None or ";" in record.label:
            return record.code if record else ""
        other = self._by_code.get(record.label, record)
        shared = self._labels[fold_name(record.label)] > 1 or other is not record
        return f"{record.label} ({record.code})" if shared else record.label

    def texts(self, records: Iterable[C]) -> str:
        return "; ".join(map(self.text, records))

    def get(self, text: str) -> C | None:
        found = self._by_code.get(text) or self._as_shown.get(text) or self._by_text.get(fold_name(text))
        if found is None and self._labels[fold_name(text)]:
            raise BadValueError(say("Several are called “{name}”. Choose one from the list.", name=text))
        return found

    def find(self, text: str) -> C:
        if found := self.get(text):
            return found
        raise BadValueError(suggest(self._unknown(text), text, [name for name, _ in self.suggestions()]))

    def find_all(self, cell: str) -> list[C]:
        return list(dict.fromkeys(self.find(text) for text in split_cell(cell)))

    def add(self, record: C) -> None:
        self.records.append(record)
        self._by_text[fold_name(record.code)] = record

    def suggestions(self) -> Suggestions:
        offered = (each for each in self.records if not each.archived)
        return [(self.text(each), each.code if each.name else "") for each in offered]


def split_cell(cell: str) -> list[str]:
    return [item for item in dict.fromkeys(map(str.strip, cell.split(";"))) if item]


def parse_cell_word(cell: str, words: Mapping[str, Message]) -> str:
    """Parses a cell as one of a column's two words, in English or Indonesian."""
    word = _SYNONYMS.get(cell.casefold(), cell.casefold())
    if word and word not in words:
        first, second = words.values()
        raise BadValueError(say("Write {first} or {second}.", first=first, second=second))
    return word


def parse_cell_number(column: str, cell: str, table: str = "classes") -> int | None:
    """Parses a cell as a number, within the limits of the uploaded table's column."""
    return cast(int, COLUMNS[table][column].parse(cell)) if cell else None


def format_value(value: Any) -> str:
    return "" if value is None else str(value)


def fold_name(text: str) -> str:
    """Folds a name's case and spacing, for comparing."""
    return " ".join(text.casefold().split())


def match_spelling(text: str, known: Collection[str]) -> str:
    """Returns the known text that is this one in another case or spacing, or else the text itself."""
    wanted = fold_name(text)
    return text if text in known else next((each for each in known if fold_name(each) == wanted), text)
