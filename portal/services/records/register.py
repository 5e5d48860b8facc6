"""What differs from one kind of record to the next. Listing, editing and removing are the same for all."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, ClassVar

from sqlalchemy import ColumnElement, Select, inspect, select, true

from portal.messages import Message, Value, say
from portal.models.accounts import User
from portal.models.database import any_row, db
from portal.services.common.access import is_office
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import find_referenced_ids
from portal.services.records.fields import Choices, Field, Typed
from portal.services.teaching.sheets import fold_name
from portal.tables.columns import COLUMNS

Table = list[Sequence[object]]


@dataclass(frozen=True)
class RecordFilter:
    """A choice that narrows the list of a register."""

    name: str
    label: Message
    unfiltered: Message
    choices: Callable[[User], Choices]
    condition: Callable[[str], ColumnElement[bool]]  # gets one of the choices
    otherwise: Callable[[], ColumnElement[bool]] = true


class Register:
    """One kind of record: its fields, list and rules. The defaults suit a `Coded` record of the office's."""

    model: Any
    title: Message
    add_label: Message
    advice: Message  # under the title, and on the empty page
    headings: tuple[Message, ...]  # of `cells`
    fields: tuple[Field, ...]
    filters: tuple[RecordFilter, ...] = ()
    bulk_changes: ClassVar[Mapping[str, tuple[Message, Mapping[str, bool]]]] = {}
    searched: tuple[str, ...] = ("code", "name")
    unique: tuple[str, ...] = ("code",)
    fixed: tuple[str, ...] = ("code",)  # once the record is added
    kept_once_used = False  # a change then archives the record and adds its successor

    @property
    def archivable(self) -> bool:
        return hasattr(self.model, "archived")

    def open_to(self, user: User) -> bool:
        return is_office(user)

    def managed_by(self, user: User) -> ColumnElement[bool]:
        return true()

    def query(self) -> Select[Any]:
        return select(self.model).order_by(self.model.code)

    def cells(self, record: Any) -> Sequence[Value]:
        raise NotImplementedError

    def new(self) -> Any:
        """Makes a record with its defaults, which a form shows and SQLAlchemy would set only on saving."""
        defaults = {column.name: column.default for column in self.model.__table__.columns if column.default}
        return self.model(**{k: d.arg(None) if d.is_callable else d.arg for k, d in defaults.items()})

    def settle(self, user: User, record: Any) -> None:
        """Refuses a record just filled in or restored, or brings other records in step with it."""

    def release(self, user: User, record: Any) -> None:
        """Refuses to let a record be archived or deleted, or brings other records in step beforehand."""

    def reinstate(self, user: User, record: Any) -> list[Message]:
        """Undoes `release` for a record just restored, and says what came of that."""
        return []

    def watch(self, records: Sequence[Any], typed: Mapping[str, Typed]) -> AbstractContextManager[None]:
        """Watches what else, such as agendas, may change with any save of these records."""
        return nullcontext()

    def in_use(self, records: Sequence[Any]) -> set[int]:
        """Returns the ids of those records that something else refers to."""
        return find_referenced_ids(self.model.__table__, [record.id for record in records])

    def refuse_twin(self, user: User, record: Any) -> None:
        """Refuses a record whose `unique` columns are the same as another's, in any case or spacing.

        Stored records that differ only so can still be changed and restored. Only a record that the
        user manages is named.
        """
        same = [self._is_alike(record, column) for column in self.unique]
        if self.kept_once_used:
            same.append(~self.model.archived)
        if twin := db.session.scalar(select(self.model).where(*same, self.model.id != record.id).limit(1)):
            if not any_row(self.model, self.model.id == twin.id, self.managed_by(user)):
                message = say("This is in use outside your programme. Ask the office.")
                raise RefusedError(message, field=self.unique[-1])
            name = getattr(twin, "label", twin.name)
            message = (
                say("“{name}” has this already, and is archived. Restore it instead.", name=name)
                if getattr(twin, "archived", False)
                else say("This is in the list already: “{name}”.", name=name)
            )
            raise RefusedError(message, field=self.unique[-1])

    def _is_alike(self, record: Any, name: str) -> ColumnElement[bool]:
        column, value = getattr(self.model, name), getattr(record, name)
        spellings = [value]
        if isinstance(value, str) and inspect(record).attrs[name].history.has_changes():
            spellings += [x for x in db.session.scalars(select(column)) if fold_name(x) == fold_name(value)]
        alike: ColumnElement[bool] = column == value if value is None else column.in_(spellings)
        return alike


def build_record_table(kind: str, register: Register, records: Sequence[Any]) -> Table:
    """Builds an export's headers and rows. What can be imported has every detail, in the import's columns."""
    if kind not in COLUMNS:
        return [register.headings, *map(register.cells, records)]
    key = next(iter(COLUMNS[kind]))
    details = [each.name.removesuffix("_id") for each in register.fields if each.name != "code"]
    return [
        [key, *details],
        *([each.code, *(_format_cell(getattr(each, name)) for name in details)] for each in records),
    ]


def _format_cell(value: Any) -> str | float | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    cell: str | float | None = "; ".join(value) if isinstance(value, list) else getattr(value, "code", value)
    return cell
