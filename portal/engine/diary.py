"""Placements laid on the grid, and sorted the ways in which the rules read them."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass
from functools import cached_property

from portal.engine.index import Index, Span
from portal.engine.problem import Activity, Length, Party, Placement, Weeks, clock
from portal.messages import Day, Message, say

Agendas = dict[tuple[str, str], list["Duty"]]


def share_a_week(one: Weeks, other: Weeks) -> bool:
    return one == other or "every" in (one, other)


@dataclass(frozen=True, eq=False)
class Duty:
    activity: Activity
    placement: Placement
    span: Span

    @property
    def id(self) -> str:
        return self.activity.id

    @property
    def day(self) -> str:
        return self.placement.day

    @property
    def when(self) -> Message:
        return when(self.placement.day, self.placement.start)

    def holders(self, party: Party) -> tuple[str, ...]:
        """Who or what of one party this duty occupies."""
        match party:
            case "lecturer":
                return tuple(dict.fromkeys(self.activity.lecturers + self.placement.examiners))
            case "group":
                return self.activity.groups
            case "room":
                return (self.placement.room,) if self.placement.room else ()
        return (self.id,)

    def follows(self, earlier: "Duty") -> bool:
        """Whether this duty starts in the slot after `earlier`, a duty of the same day."""
        return earlier.span.last + 1 == self.span.first


def when(day: str, start: int) -> Message:
    return say("{day} at {time}", day=Day(day), time=clock(start))


def place(index: Index, activity: Activity, length: Length, first: int) -> Placement:
    """A meeting at a start that it fits, with no room yet and only its fixed examiners."""
    span, slot = index.span_from(first, length), index.slots[first]
    assert span is not None
    end = slot.start + length.minutes if length.minutes else index.slots[span.last].end
    return Placement(activity.id, slot.day, slot.start, end, examiners=activity.examiners)


def span_of(index: Index, placement: Placement) -> Span | None:
    """The slots that a placement touches, or None if it does not sit on the grid."""
    first = index.slot_number.get((placement.day, placement.start))
    if first is None or placement.end <= placement.start:
        return None
    last, closing = first, index.day_of(first)[-1]
    while last < closing and index.slots[last + 1].start < placement.end:
        last += 1
    return Span(first, last) if placement.end <= index.slots[last].end else None


def related_duties(duties: Iterable[Duty], activity: Activity, staff: set[str]) -> list[Duty]:
    """Those that a rule can tie to a meeting of this activity with this staff, its room aside."""
    groups = set(activity.groups)
    return [
        duty
        for duty in duties
        if (other := duty.activity).id in (activity.id, activity.after)
        or other.after == activity.id
        or (other.course or other.id) == (activity.course or activity.id)
        or not staff.isdisjoint(other.lecturers + duty.placement.examiners)
        or not groups.isdisjoint(other.groups)
    ]


class Diary:
    def __init__(
        self, index: Index, placements: Iterable[Placement], only: Container[str] | None = None
    ) -> None:
        """With `only`, nobody and nothing else gets an agenda."""
        self.index, self._only = index, only
        self.placements = tuple(placements)
        self.duties: list[Duty] = []
        self.strays: list[Placement] = []  # unknown, off the grid or in an unknown room
        for placement in self.placements:
            span = span_of(index, placement)
            unknown_room = index.rooms and placement.room and placement.room not in index.rooms
            if span is None or placement.id not in index.activities or unknown_room:
                self.strays.append(placement)
            else:
                self.duties.append(Duty(index.activities[placement.id], placement, span))
        self._agendas: dict[Party, Agendas] = {}

    @cached_property
    def meetings(self) -> dict[str, list[Duty]]:
        """The duties of each activity that has any."""
        by_activity = defaultdict(list)
        for duty in self.duties:
            by_activity[duty.id].append(duty)
        return dict(by_activity)

    def agendas(self, party: Party) -> Agendas:
        """The duties of each holder and day, earliest first."""
        if party not in self._agendas:
            agendas = defaultdict(list)
            for duty in sorted(self.duties, key=lambda duty: duty.span):
                for who in duty.holders(party):
                    if self._only is None or who in self._only:
                        agendas[who, duty.day].append(duty)
            self._agendas[party] = dict(agendas)
        return self._agendas[party]

    def name(self, duty: Duty) -> str:
        return self.index.label("activity", duty.id)
