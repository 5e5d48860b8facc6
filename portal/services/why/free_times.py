"""The free times of everyone and everything that one class or exam needs, side by side."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import compress, groupby
from typing import Literal, NamedTuple

from portal.engine.message import Message, Value, as_message, say, series
from portal.engine.problem import Party, Slot
from portal.models.activities import Activity
from portal.services.schedules.forecast import choices_in
from portal.services.schedules.members import rooms_of
from portal.services.why.occupancy import Occupancy
from portal.services.why.situation import Situation

_MOST_SHOWN = 8  # of the rooms or examiners to choose from; more are only counted


class Cell(NamedTuple):
    state: Literal["free", "busy", "away"]
    words: Message


@dataclass(frozen=True)
class Row:
    name: Value
    cells: list[Cell]  # one for each slot
    role: Literal["needed", "choice", "all"] = "needed"

    def runs(self, slots: range) -> list[tuple[Cell, int]]:
        return [(cell, len(list(same))) for cell, same in groupby(self.cells[slots.start : slots.stop])]


@dataclass(frozen=True)
class FreeTimes:
    slots: list[Slot]
    days: dict[str, range]
    rows: list[Row]


def free_times_of(
    situation: Situation, activity: Activity, named: Iterable[tuple[Party, str]] = ()
) -> FreeTimes:
    """Those `named` in its cause get a row too, even if it does not need them."""
    return _Rows(situation, activity).table(named)


class _Rows:
    def __init__(self, situation: Situation, activity: Activity) -> None:
        self.situation, self.activity = situation, activity
        self.choices = choices_in(situation.setting.problem)
        self.index = self.choices.index
        self.occupancy = Occupancy(situation, self.index, activity)

    def table(self, named: Iterable[tuple[Party, str]]) -> FreeTimes:
        rows = list(self._rows())
        needed = [row for row in rows if row.role == "needed"]
        together = [
            self._cell("everyone", "", slot)
            if all(row.cells[slot].state == "free" for row in needed)
            else Cell("busy", say("No"))
            for slot in range(len(self.index.slots))
        ]
        rows.append(Row(say("All free"), together, "all"))
        wanted = self.index.activities[self.activity.code]
        for party, who in named:
            if who not in (wanted.groups if party == "group" else wanted.fixed_staff):
                name = say("Also in the way: {who}", who=self.index.label(party, who))
                rows.append(self._row(party, who, name))
        return FreeTimes(self.index.slots, self.index.day_slots, rows)

    def _rows(self) -> Iterator[Row]:
        index, number = self.index, self.index.activity_number[self.activity.code]
        wanted = index.activities[self.activity.code]
        yield from (self._row("lecturer", who, index.label("lecturer", who)) for who in wanted.fixed_staff)
        for group in wanted.groups:
            yield self._row("group", group, self.activity.label if index.problem.kind == "exams" else group)
        allowed = index.levels("activity", wanted.id)
        if None in allowed and allowed != index.levels("everyone"):
            yield self._row("activity", wanted.id, say("Times allowed for it"))
        if wanted.open_seats:
            examiners = {who: index.label("lecturer", who) for who in self.choices.examiners_for(number)}
            name = say("Examiners ({count} needed)", count=wanted.open_seats)
            yield from self._pool("lecturer", examiners, name, wanted.open_seats)
        if index.rooms:
            suitable = set(compress(index.rooms, self.choices.rooms[number]))
            rooms = {room.code: room.label for room in rooms_of(self.situation.plan) if room.code in suitable}
            yield from self._pool("room", rooms, say("Rooms that suit it"), 1)

    def _pool(self, party: Party, names: dict[str, str], name: Message, needed: int) -> Iterator[Row]:
        members = [Row(label, self._row(party, who, label).cells, "choice") for who, label in names.items()]
        if len(members) == needed == 1 and party == "room":
            yield replace(members[0], role="needed")
            return
        free = (
            sum(row.cells[slot].state == "free" for row in members) for slot in range(len(self.index.slots))
        )
        words = ((count, say("{count} of {total} free", count=count, total=len(members))) for count in free)
        yield Row(name, [Cell("free" if count >= needed else "busy", text) for count, text in words])
        if len(members) <= _MOST_SHOWN:
            yield from members

    def _row(self, party: Party, who: str, name: Value) -> Row:
        return Row(name, [self._cell(party, who, slot) for slot in range(len(self.index.slots))])

    def _cell(self, party: Party, who: str, number: int) -> Cell:
        slot = self.index.slots[number]
        if self.index.levels("everyone")[number] is None:
            return Cell("away", self.occupancy.why_closed(slot))
        if duties := self.occupancy.busy_with(party, who, slot):
            return Cell("busy", as_message(series(duties, "; ")))
        if self.index.levels(party, who)[number] is None:
            return Cell("away", say("Away") if party == "lecturer" else say("Not available"))
        if party == "lecturer" and not self.choices.lecturer_free[self.index.lecturer_number[who], number]:
            return Cell("away", say("Against their wishes"))
        return Cell("free", say("Available"))
