"""Small changes to a problem that may let more fit. Whoever keeps the data applies each in their own way."""

from dataclasses import dataclass, replace

from portal.engine.index import Index
from portal.engine.problem import Activity, Availability, Problem, Room, Slot, clock, weekday_of
from portal.engine.rules.catalogue import RULES
from portal.messages import Day, Message, say

RELAXED_WEIGHT = 1000


def _with_activity(problem: Problem, changed: Activity) -> Problem:
    return replace(
        problem, activities=tuple(changed if each.id == changed.id else each for each in problem.activities)
    )


@dataclass(frozen=True)
class AddSlot:
    """One more session on a date or, in a timetable, one more period on all its days."""

    days: tuple[str, ...]
    start: int
    end: int

    def apply(self, problem: Problem) -> Problem:
        return replace(
            problem, slots=problem.slots + tuple(Slot(day, self.start, self.end) for day in self.days)
        )

    def describe(self, index: Index) -> Message:
        start, end = clock(self.start), clock(self.end)
        if index.problem.kind == "timetable":
            return say("Add a period from {start} to {end}.", start=start, end=end)
        return say(
            "Add a session on {day}, from {start} to {end}.", day=Day(self.days[0]), start=start, end=end
        )


@dataclass(frozen=True)
class AddDay:
    day: str
    like: str  # the day whose slots it has

    def apply(self, problem: Problem) -> Problem:
        added = tuple(replace(slot, day=self.day) for slot in problem.slots if slot.day == self.like)
        return replace(problem, slots=problem.slots + added)

    def describe(self, index: Index) -> Message:
        return say("Add a day: {day}.", day=Day(self.day))


@dataclass(frozen=True)
class FreeTime:
    lecturer: str
    day: str
    start: int
    end: int

    def apply(self, problem: Problem) -> Problem:
        days = problem.days
        return replace(
            problem, availability=tuple(r for row in problem.availability for r in self.cut(row, days))
        )

    def cut(self, row: Availability, all_days: tuple[str, ...]) -> list[Availability]:
        """What remains of a row once this time is given up."""
        days = [day for day in all_days if not row.days or {day, weekday_of(day)} & set(row.days)]
        own = (row.party, row.who, row.level, row.firm) == ("lecturer", self.lecturer, None, False)
        if not own or self.day not in days or row.end <= self.start or self.end <= row.start:
            return [row]
        rest = [
            replace(row, days=tuple(day for day in days if day != self.day)),
            replace(row, days=(self.day,), end=self.start),
            replace(row, days=(self.day,), start=self.end),
        ]
        return [part for part in rest if part.days and part.start < part.end]

    def describe(self, index: Index) -> Message:
        return say(
            "Ask {who} for time on {day}, from {start} to {end}.",
            who=index.label("lecturer", self.lecturer),
            day=Day(self.day),
            start=clock(self.start),
            end=clock(self.end),
        )


@dataclass(frozen=True)
class AddRoom:
    room: Room

    def apply(self, problem: Problem) -> Problem:
        return replace(problem, rooms=(*problem.rooms, self.room))

    def describe(self, index: Index) -> Message:
        kind, seats = self.room.kind, self.room.capacity
        if kind and seats:
            return say("Add a room of the kind {kind} with {seats} seats.", kind=kind, seats=seats)
        if seats:
            return say("Add a room with {seats} seats.", seats=seats)
        return say("Add a room of the kind {kind}.", kind=kind) if kind else say("Add a room.")


@dataclass(frozen=True)
class AllowRoom:
    activity: str
    room: str

    def apply(self, problem: Problem) -> Problem:
        activity = next(each for each in problem.activities if each.id == self.activity)
        return _with_activity(problem, replace(activity, rooms=(*activity.rooms, self.room)))

    def describe(self, index: Index) -> Message:
        return say(
            "Let {activity} use room {room} too.",
            activity=index.label("activity", self.activity),
            room=self.room,
        )


@dataclass(frozen=True)
class OpenSeat:
    activity: str
    examiner: str

    def apply(self, problem: Problem) -> Problem:
        activity = next(each for each in problem.activities if each.id == self.activity)
        fixed = tuple(who for who in activity.examiners if who != self.examiner)
        return _with_activity(problem, replace(activity, examiners=fixed))

    def describe(self, index: Index) -> Message:
        return say(
            "Let another examiner take the seat of {who} in {activity}.",
            who=index.label("lecturer", self.examiner),
            activity=index.label("activity", self.activity),
        )


@dataclass(frozen=True)
class RaiseLimit:
    lecturer: str
    max_per_day: int

    def apply(self, problem: Problem) -> Problem:
        raised = (
            replace(each, max_per_day=self.max_per_day) if each.id == self.lecturer else each
            for each in problem.lecturers
        )
        return replace(problem, lecturers=tuple(raised))

    def describe(self, index: Index) -> Message:
        return say(
            "Raise the daily limit of {who} to {limit}.",
            who=index.label("lecturer", self.lecturer),
            limit=self.max_per_day,
        )


@dataclass(frozen=True)
class RelaxRule:
    rule: str

    def apply(self, problem: Problem) -> Problem:
        return replace(problem, rules={**problem.rules, self.rule: RELAXED_WEIGHT})

    def describe(self, index: Index) -> Message:
        return say("Make “{rule}” important instead of a must.", rule=RULES[self.rule].title)


Fix = AddSlot | AddDay | FreeTime | AddRoom | AllowRoom | OpenSeat | RaiseLimit | RelaxRule
