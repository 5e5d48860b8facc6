"""A scheduling problem as frozen data. Times are minutes since midnight."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
END_OF_DAY = 24 * 60

Kind = Literal["timetable", "exams"]
Preset = Literal["recommended", "none"]
Weeks = Literal["every", "odd", "even"]
Party = Literal["lecturer", "group", "room", "activity", "everyone"]
RuleSetting = int | Literal["hard", "off"]


def weekday_of(day: str) -> str:
    """A day is a weekday (`Mon`) in a timetable and an ISO date in an exam round."""
    return day if day in WEEKDAYS else WEEKDAYS[date.fromisoformat(day).weekday()]


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


@dataclass(frozen=True)
class Slot:
    """A period on one weekday, or an exam session. Slots of a day never overlap."""

    day: str
    start: int
    end: int


@dataclass(frozen=True)
class Lecturer:
    id: str
    name: str = ""
    expertise: tuple[str, ...] = ()
    programmes: tuple[str, ...] = ()
    examines: bool = True
    chair: bool = False
    served: int = 0
    priority: int = 1
    max_per_day: int | None = None
    max_days: int | None = None
    max_in_row: int | None = None
    stay_in_room: bool = False


@dataclass(frozen=True)
class Room:
    id: str
    kind: str = ""
    capacity: int | None = None
    programmes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Length:
    """How long a meeting is: a count of slots or, if `minutes` is given, the fewest slots that cover it."""

    slots: int = 1
    minutes: int | None = None


@dataclass(frozen=True)
class Activity:
    """A class or a defense. A defense is one meeting whose only group is its student."""

    id: str
    name: str = ""
    meetings: tuple[Length, ...] = (Length(),)
    lecturers: tuple[str, ...] = ()  # teachers or supervisors: all attend
    groups: tuple[str, ...] = ()
    programme: str = ""
    course: str = ""
    size: int | None = None
    room_kind: str = ""
    rooms: tuple[str, ...] = ()
    weeks: Weeks = "every"
    after: str = ""
    min_days: int = 0
    seats: int = 0  # examiners in all, the fixed ones included
    examiners: tuple[str, ...] = ()  # fixed by hand
    excluded: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()
    seniority: int = 0  # the candidate's semesters of study; 0 for a class

    @property
    def open_seats(self) -> int:
        return self.seats - len(self.examiners)

    @property
    def fixed_staff(self) -> tuple[str, ...]:
        return self.lecturers + self.examiners


@dataclass(frozen=True)
class Availability:
    """How `who` ranks a stretch of time: 1 (best) to 5 (worst), or None for "cannot"."""

    party: Party
    who: str  # ignored for "everyone"
    level: int | None
    days: tuple[str, ...] = ()  # weekdays or dates; none means every day
    start: int = 0
    end: int = END_OF_DAY
    firm: bool = False  # held by another schedule, so that no fix asks for it


@dataclass(frozen=True)
class Pin:
    id: str
    day: str
    start: int
    room: str = ""


@dataclass(frozen=True)
class Placement:
    """One meeting in its place. `examiners` holds the fixed and the chosen ones."""

    id: str
    day: str
    start: int
    end: int
    room: str = ""
    examiners: tuple[str, ...] = ()


@dataclass(frozen=True)
class Problem:
    """Whoever builds one checks that its names resolve: `lecturers` holds every lecturer named in it.

    Days run in the order in which `slots` first names them. With no `rooms`, none are assigned.
    """

    kind: Kind
    slots: tuple[Slot, ...]
    activities: tuple[Activity, ...]
    lecturers: tuple[Lecturer, ...] = ()
    rooms: tuple[Room, ...] = ()
    availability: tuple[Availability, ...] = ()
    pins: tuple[Pin, ...] = ()
    preset: Preset = "recommended"
    rules: Mapping[str, RuleSetting] = field(default_factory=dict)  # these override the preset
    sections_overlap: bool = False
    previous: tuple[Placement, ...] = ()  # what the rule `moves` counts from

    @property
    def days(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(slot.day for slot in self.slots))

    def lecturer_names(self) -> dict[str, str]:
        """By identifier, which also stands in for a name that is not given."""
        return {each.id: each.name or each.id for each in self.lecturers}

    def student_in(self, activity: Activity) -> str:
        """The identifier of the student whom an exam examines; blank for a class."""
        return next(iter(activity.groups), "") if self.kind == "exams" else ""
