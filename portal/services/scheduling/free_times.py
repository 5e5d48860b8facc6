"""The free times of everyone and everything that one class or exam needs, side by side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import compress, groupby
from typing import Literal, NamedTuple

from portal.engine.index import Index
from portal.engine.problem import Party, Slot, Weeks
from portal.messages import Message, Value, as_message, say, series
from portal.models.activities import Activity, Class
from portal.models.versions import Placement
from portal.services.bookings.blocked_times import read_engine_names
from portal.services.bookings.published import list_blocked_parties, list_bookings_around, read_parties
from portal.services.drafts.forecast import build_choices
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.placements import Booking, get_weeks, list_dates
from portal.services.plans.versions import find_latest_version, list_others_published
from portal.services.scheduling.why import Situation

_MOST_SHOWN = 8  # of the rooms or examiners to choose from; more are only counted


class FreeTimeCell(NamedTuple):
    state: Literal["free", "busy", "away"]
    words: Message


@dataclass(frozen=True)
class FreeTimeRow:
    name: Value
    cells: list[FreeTimeCell]  # one for each slot
    role: Literal["needed", "choice", "all"] = "needed"

    def runs(self, slots: range) -> list[tuple[FreeTimeCell, int]]:
        return [(cell, len(list(same))) for cell, same in groupby(self.cells[slots.start : slots.stop])]


@dataclass(frozen=True)
class FreeTimeTable:
    slots: list[Slot]
    days: dict[str, range]
    rows: list[FreeTimeRow]


def build_free_times(
    situation: Situation, activity: Activity, named: Iterable[tuple[Party, str]] = ()
) -> FreeTimeTable:
    """Builds an activity's table of free times. Those `named` in its cause get a row even if not needed."""
    return _TableBuilder(situation, activity).table(named)


class _TableBuilder:
    def __init__(self, situation: Situation, activity: Activity) -> None:
        self.situation, self.activity = situation, activity
        self.choices = build_choices(situation.surrounded.problem)
        self.index = self.choices.index
        self.occupancy = Occupancy(situation, self.index, activity)

    def table(self, named: Iterable[tuple[Party, str]]) -> FreeTimeTable:
        rows = list(self._rows())
        needed = [row for row in rows if row.role == "needed"]
        together = [
            self._cell("everyone", "", slot)
            if all(row.cells[slot].state == "free" for row in needed)
            else FreeTimeCell("busy", say("No"))
            for slot in range(len(self.index.slots))
        ]
        rows.append(FreeTimeRow(say("All free"), together, "all"))
        wanted = self.index.activities[self.activity.code]
        for party, who in named:
            if who not in (wanted.groups if party == "group" else wanted.fixed_staff):
                name = say("Also in the way: {who}", who=self.index.label(party, who))
                rows.append(self._row(party, who, name))
        return FreeTimeTable(self.index.slots, self.index.day_slots, rows)

    def _rows(self) -> Iterator[FreeTimeRow]:
        index, number = self.index, self.index.activity_number[self.activity.code]
        wanted = index.activities[self.activity.code]
        yield from (self._row("lecturer", who, index.label("lecturer", who)) for who in wanted.fixed_staff)
        for group in wanted.groups:
            yield self._row(
                "group", group, self.activity.label if index.problem.student_in(wanted) else group
            )
        allowed = index.levels("activity", wanted.id)
        if None in allowed and allowed != index.levels("everyone"):
            yield self._row("activity", wanted.id, say("Times allowed for it"))
        if wanted.open_seats:
            examiners = {who: index.label("lecturer", who) for who in self.choices.examiners_for(number)}
            name = say("Examiners ({count} needed)", count=wanted.open_seats)
            yield from self._pool("lecturer", examiners, name, wanted.open_seats)
        if index.rooms:
            suitable = set(compress(index.rooms, self.choices.rooms[number]))
            rooms = {
                room.code: room.label
                for room in read_plan_rooms(self.situation.part.plan)
                if room.code in suitable
            }
            yield from self._pool("room", rooms, say("Rooms that suit it"), 1)

    def _pool(self, party: Party, names: dict[str, str], name: Message, needed: int) -> Iterator[FreeTimeRow]:
        members = [
            FreeTimeRow(label, self._row(party, who, label).cells, "choice") for who, label in names.items()
        ]
        if len(members) == needed == 1 and party == "room":
            yield replace(members[0], role="needed")
            return
        free = (
            sum(row.cells[slot].state == "free" for row in members) for slot in range(len(self.index.slots))
        )
        words = ((count, say("{count} of {total} free", count=count, total=len(members))) for count in free)
        yield FreeTimeRow(
            name, [FreeTimeCell("free" if count >= needed else "busy", text) for count, text in words]
        )
        if len(members) <= _MOST_SHOWN:
            yield from members

    def _row(self, party: Party, who: str, name: Value) -> FreeTimeRow:
        return FreeTimeRow(name, [self._cell(party, who, slot) for slot in range(len(self.index.slots))])

    def _cell(self, party: Party, who: str, number: int) -> FreeTimeCell:
        slot = self.index.slots[number]
        if self.index.levels("everyone")[number] is None:
            return FreeTimeCell("away", self.occupancy.why_closed(slot))
        if duties := self.occupancy.busy_with(party, who, slot):
            return FreeTimeCell("busy", as_message(series(duties, "; ")))
        if self.index.levels(party, who)[number] is None:
            return FreeTimeCell("away", say("Away") if party == "lecturer" else say("Not available"))
        if party == "lecturer" and not self.choices.lecturer_free[self.index.lecturer_number[who], number]:
            return FreeTimeCell("away", say("Against their wishes"))
        return FreeTimeCell("free", say("Available"))


class Occupancy:
    """The bookings and closed times in one activity's way. A class of the other weeks is not among them."""

    def __init__(self, situation: Situation, index: Index, activity: Activity) -> None:
        plan = self._plan = situation.part.plan
        self._index, self._activity = index, activity
        self._dates = self._dates_by_day(get_weeks(activity))
        self._every_week = self._dates_by_day("every")
        self._holidays = kind_of(plan).find_closed_days(plan.first_day, plan.last_day)
        self._past = {(each.day, each.start) for each in kind_of(plan).list_past_slots(plan)}
        around = [each for each in list_bookings_around(plan) if situation.avoids_exams or each.is_lasting]
        self._bookings = self._by_holder([*_list_own_bookings(situation), *around])

    def why_closed(self, slot: Slot) -> Message:
        if self._holidays and (name := self._holidays.get(date.fromisoformat(slot.day))):
            return say("Holiday: {name}", name=name)
        return say("Past") if (slot.day, slot.start) in self._past else say("Closed")

    def busy_with(self, party: Party, who: str, slot: Slot) -> list[Value]:
        return [
            self._name(each)
            for each in self._bookings.get((party, who), ())
            if each.placement.start < slot.end
            and slot.start < each.placement.end
            # A single date takes a room's hour from a timetable in every week.
            and not each.dates.isdisjoint(
                (self._every_week if party == "room" and not each.is_weekly else self._dates)[slot.day]
            )
        ]

    def _dates_by_day(self, weeks: Weeks) -> dict[str, frozenset[date]]:
        days = self._index.days
        return {day: frozenset(list_dates(self._plan, Placement(day=day, weeks=weeks))) for day in days}

    def _by_holder(self, bookings: list[Booking]) -> dict[tuple[Party, str], list[Booking]]:
        names, found = read_engine_names(self._plan), defaultdict(list)
        for booking in bookings:
            held = {
                name for party in list_blocked_parties(booking, self._plan) for name in names.get(party, ())
            }
            if booking.plan is self._plan:
                held = {name for name in held if name[0] != "group"} | self._groups(booking)
            for name in held:
                found[name].append(booking)
        return found

    def _groups(self, booking: Booking) -> set[tuple[Party, str]]:
        other = self._index.activities.get(booking.placement.activity.code)
        own = self._index.activities.get(self._activity.code)
        if not (other and own):
            return set()
        may_overlap = self._index.problem.sections_overlap
        if may_overlap and other is not own and own.course and own.course == other.course:
            return set()
        return {("group", group) for group in other.groups}

    def _name(self, booking: Booking) -> Value:
        activity = booking.placement.activity
        name: Value = activity.label
        if not isinstance(activity, Class):
            name = say("Exam of {student}", student=name)
        if booking.plan is self._plan:
            return name
        return say("{activity} in “{plan}”", activity=name, plan=booking.plan.name)


def _list_own_bookings(situation: Situation) -> list[Booking]:
    plan, version = situation.part.plan, find_latest_version(situation.part)
    placements = [*version.placements, *list_others_published(version.part)] if version else []
    parties = read_parties(plan, placements)
    return [Booking(plan, each, frozenset(list_dates(plan, each)), parties[each]) for each in placements]
