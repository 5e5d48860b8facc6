"""A schedule as it is printed: names in place of records, whether it came from files or the database."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from portal.engine.problem import WEEKDAYS, Kind, Slot, Weeks
from portal.messages import Message, Value

Names = Mapping[str, str]  # by identifier, since two people may share a name


@dataclass(frozen=True)
class Subject:
    """A class or an exam."""

    id: str
    name: str
    lecturers: Names  # teachers or supervisors
    groups: Sequence[str] = ()
    programme: str = ""
    stage: str = ""
    student: str = ""  # their number
    title: str = ""  # of the thesis


@dataclass(frozen=True)
class Meeting:
    subject: Subject
    day: str
    start: int
    end: int
    room: Names  # one, or none
    examiners: Names
    chair: str = ""  # an examiner's identifier
    weeks: Weeks = "every"


@dataclass(frozen=True)
class Printout:
    kind: Kind
    title: Value  # under every page's heading
    slots: Sequence[Slot]
    meetings: Sequence[Meeting]
    left_out: Sequence[tuple[Subject, Message]]

    @property
    def days(self) -> list[str]:
        """Its dates in order, or its weekdays as given, with any that has lost its slots since."""
        days = [*(slot.day for slot in self.slots), *(meeting.day for meeting in self.meetings)]
        return sorted(dict.fromkeys(days), key=lambda day: "" if day in WEEKDAYS else day)


@dataclass(frozen=True)
class Voice:
    """Writes in the reader's language."""

    translate: Callable[[str], str]
    write_day: Callable[[str], str]

    def __call__(self, value: Value) -> str:
        return Message("{text}", {"text": value}).render(self.translate, self.write_day)
