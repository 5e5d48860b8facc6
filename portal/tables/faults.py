"""What is wrong with the input, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from portal.messages import Message, Value, say, series


@dataclass(frozen=True)
class Fault:
    """`row` counts as a spreadsheet does, from 1. A part of the place that does not apply is blank."""

    file: str
    sheet: str
    row: int | None
    column: str
    cause: Message

    @property
    def message(self) -> Message:
        """The place and the cause in one sentence."""
        place: list[Value] = [self.file] if self.file else []
        if self.sheet:
            place.append(say("sheet {sheet}", sheet=self.sheet))
        if self.row is not None:
            place.append(say("row {row}", row=self.row))
        if self.column:
            place.append(say("column {column}", column=self.column))
        return say("{place}: {cause}", place=series(place), cause=self.cause) if place else self.cause

    def __str__(self) -> str:
        return str(self.message)


class BadInputError(ValueError):
    """`notes` may explain a fault: a required column is missing because its name is mistyped."""

    def __init__(self, faults: Iterable[Fault], notes: Iterable[Message] = ()) -> None:
        self.faults = tuple(faults)
        self.notes = tuple(notes)
        super().__init__(self.faults, self.notes)

    @classmethod
    def of_all(cls, errors: Sequence["BadInputError"]) -> "BadInputError":
        return cls(
            (fault for error in errors for fault in error.faults),
            (note for error in errors for note in error.notes),
        )

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


@dataclass(frozen=True)
class Place:
    file: str = ""
    sheet: str = ""
    row: int | None = None

    def fault(self, cause: Message, column: str = "") -> Fault:
        return Fault(self.file, self.sheet, self.row, column, cause)


@dataclass
class Findings:
    """Collects faults and notes, so that one reading reports them all."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    _said: set[tuple[Place, str, str]] = field(default_factory=set)

    def fault(self, place: Place, cause: Message, column: str = "") -> None:
        self.faults.append(place.fault(cause, column))

    def note(self, place: Place, remark: Message, column: str = "") -> None:
        self.notes.append(place.fault(remark, column).message)

    def note_once(self, place: Place, remark: Message, column: str = "") -> None:
        if (key := (place, str(remark), column)) not in self._said:
            self._said.add(key)
            self.note(place, remark, column)

    def error(self) -> BadInputError:
        faults = sorted(self.faults, key=lambda fault: (fault.file, fault.sheet, fault.row or 0))
        return BadInputError(faults, self.notes)

    def raise_faults(self) -> None:
        if self.faults:
            raise self.error()
