"""A problem with its slots numbered and its names looked up."""

from collections import defaultdict
from typing import NamedTuple

from portal.engine.problem import Activity, Availability, Length, Party, Problem, Room, weekday_of

Levels = tuple[int | None, ...]


class Span(NamedTuple):
    """Consecutive slots of one day, both ends included."""

    first: int
    last: int

    @property
    def slots(self) -> range:
        return range(self.first, self.last + 1)

    def overlaps(self, other: "Span") -> bool:
        return self.first <= other.last and other.first <= self.last


class Index:
    """Slots are numbered through the whole week or round, so that a smaller number is always earlier."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.days = problem.days
        self.day_number = {day: number for number, day in enumerate(self.days)}
        self.slots = sorted(problem.slots, key=lambda slot: (self.day_number[slot.day], slot.start))
        self.slot_number = {(slot.day, slot.start): number for number, slot in enumerate(self.slots)}
        self.day_slots: dict[str, range] = {}
        for number, slot in enumerate(self.slots):
            self.day_slots[slot.day] = range(self.day_slots.get(slot.day, [number])[0], number + 1)

        self.activities = {activity.id: activity for activity in problem.activities}
        self.lecturers = {lecturer.id: lecturer for lecturer in problem.lecturers}
        self.rooms = {room.id: room for room in problem.rooms}
        self.groups = tuple(dict.fromkeys(group for each in problem.activities for group in each.groups))
        exams = problem.activities if problem.kind == "exams" else ()
        self.student_names = {student: exam.name for exam in exams for student in exam.groups}
        self.activity_number = {name: number for number, name in enumerate(self.activities)}
        self.lecturer_number = {name: number for number, name in enumerate(self.lecturers)}
        self.room_number = {name: number for number, name in enumerate(self.rooms)}
        self.meeting_count = sum(len(activity.meetings) for activity in problem.activities)

        rows: dict[tuple[Party, str], list[Availability]] = defaultdict(list)
        for row in problem.availability:
            rows[row.party, "" if row.party == "everyone" else row.who].append(row)
        self._weekday = {day: weekday_of(day) for day in self.days}
        self._slots_at: dict[tuple[tuple[str, ...], int, int], list[int]] = {}
        self._common = self._overlay((1,) * len(self.slots), rows["everyone", ""])
        self._levels = {owner: self._overlay(self._common, own) for owner, own in rows.items()}

    def _overlay(self, base: Levels, rows: list[Availability]) -> Levels:
        levels = list(base)
        for row in rows:
            for number in self._covered(row):
                if (level := levels[number]) is not None:
                    levels[number] = None if row.level is None else max(level, row.level)
        return tuple(levels)

    def _covered(self, row: Availability) -> list[int]:
        """Thousands of rows may share a few dozen times."""
        if (time := (row.days, row.start, row.end)) not in self._slots_at:
            self._slots_at[time] = [
                number
                for number, slot in enumerate(self.slots)
                if row.start < slot.end and slot.start < row.end
                if not row.days or slot.day in row.days or self._weekday[slot.day] in row.days
            ]
        return self._slots_at[time]

    def levels(self, party: Party, who: str = "") -> Levels:
        """For each slot the worst rank given, or None where `who` cannot come."""
        return self._levels.get((party, who), self._common)

    def is_free(self, party: Party, who: str, span: Span) -> bool:
        return None not in self.levels(party, who)[span.first : span.last + 1]

    def day_of(self, slot: int) -> range:
        return self.day_slots[self.slots[slot].day]

    def span_from(self, first: int, length: Length) -> Span | None:
        """The slots that a meeting takes, or None if it would cross a break or the end of the day."""
        start = self.slots[first].start
        for last in range(first, self.day_of(first).stop):
            if last > first and self.slots[last - 1].end != self.slots[last].start:
                return None
            covered = self.slots[last].end - start
            if covered >= length.minutes if length.minutes else last - first + 1 == length.slots:
                return Span(first, last)
        return None

    def spans(self, length: Length) -> list[Span]:
        return [span for first in range(len(self.slots)) if (span := self.span_from(first, length))]

    def may_examine(self, activity: Activity, who: str) -> bool:
        lecturer = self.lecturers[who]
        return (
            lecturer.examines
            and who not in activity.excluded
            and (not lecturer.programmes or activity.programme in lecturer.programmes)
        )

    def label(self, party: Party, who: str) -> str:
        """A name with its identifier, or the identifier alone."""
        name = ""
        if party == "lecturer" and who in self.lecturers:
            name = self.lecturers[who].name
            if " " in who and who in name:  # known by their name, less its titles
                return name
        elif party == "group":
            name = self.student_names.get(who, "")
        elif party == "activity" and who in self.activities:
            name = self.activities[who].name
        return f"{name} ({who})" if name and name != who else who


def room_suits(activity: Activity, room: Room) -> bool:
    return (
        (not activity.rooms or room.id in activity.rooms)
        and activity.room_kind in ("", room.kind)
        and (not room.programmes or activity.programme in room.programmes)
    )
