"""Where each meeting could go if it were the only one, and what each such choice costs."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from portal.engine.diary import Diary, place
from portal.engine.forms import Aspect, Forms, Spot
from portal.engine.index import Index, Span, room_suits
from portal.engine.problem import Length, Party, Placement

Mask = NDArray[np.bool_]


class Booking(NamedTuple):
    """A placement in the numbers of `Index`: what the ILP and the local search exchange."""

    activity: int
    length: Length
    first: int
    room: int | None
    chosen: tuple[int, ...]


def placements_of(index: Index, bookings: list[Booking]) -> tuple[Placement, ...]:
    problem, placements = index.problem, []
    for booking in sorted(bookings, key=lambda booking: (booking.activity, booking.first)):
        activity = problem.activities[booking.activity]
        chosen = tuple(problem.lecturers[number].id for number in sorted(booking.chosen))
        room = "" if booking.room is None else problem.rooms[booking.room].id
        placement = place(index, activity, booking.length, booking.first)
        placements.append(replace(placement, room=room, examiners=activity.examiners + chosen))
    return tuple(placements)


def bookings_of(index: Index, placements: Iterable[Placement]) -> list[Booking]:
    """Those that sit on the grid with the length of one of their activity's meetings."""
    bookings = []
    for duty in Diary(index, placements).duties:
        activity, first = duty.activity, duty.span.first
        lengths = [length for length in activity.meetings if index.span_from(first, length) == duty.span]
        chosen = [
            who
            for who in duty.placement.examiners
            if who in index.lecturers and who not in activity.examiners
        ]
        if lengths:
            room = index.room_number.get(duty.placement.room)
            panel = tuple(index.lecturer_number[who] for who in chosen[: activity.open_seats])
            bookings.append(Booking(index.activity_number[duty.id], lengths[0], first, room, panel))
    return bookings


def free_slots(index: Index, party: Party, names: list[str]) -> Mask:
    rows = [[level is not None for level in index.levels(party, who)] for who in names]
    return np.array(rows, np.bool_).reshape(len(names), len(index.slots))


def sum_over(table: NDArray[np.int64] | Mask, spans: list[Span]) -> NDArray[np.int64]:
    """For each row of a table by slot, its sum over each span."""
    running = np.zeros((len(table), table.shape[1] + 1), np.int64)
    np.cumsum(table, axis=1, out=running[:, 1:])
    sums: NDArray[np.int64] = running[:, [s.last + 1 for s in spans]] - running[:, [s.first for s in spans]]
    return sums


class Choices:
    def __init__(self, forms: Forms) -> None:
        self.forms, self.index = forms, forms.index
        index, problem = self.index, self.index.problem
        self.lecturer_free = (
            free_slots(index, "lecturer", list(index.lecturers)) & forms.lecturer_slots.allowed
        )
        self.room_free = free_slots(index, "room", list(index.rooms))
        self.rooms = forms.rooms.allowed.copy()
        # A panel's own supervisors are not struck out here: being busy with it keeps them off its seats.
        self.examiners = forms.seats.allowed.copy()
        for number, activity in enumerate(problem.activities):
            self.rooms[number] &= np.array([room_suits(activity, room) for room in problem.rooms], np.bool_)
            if activity.open_seats:
                self.examiners[number] &= np.array(
                    [index.may_examine(activity, who) for who in index.lecturers], np.bool_
                )
            else:
                self.examiners[number] = False
        # The spans that each activity's meetings of each length may take, with their costs.
        self.spans: dict[tuple[int, Length], dict[Span, int]] = {}
        self._find_spans()

    def _find_spans(self) -> None:
        index, forms, activities = self.index, self.forms, self.index.problem.activities
        free = free_slots(index, "activity", list(index.activities)) & forms.activity_slots.allowed
        cost = forms.activity_slots.cost.copy()
        group_free = dict(zip(index.groups, free_slots(index, "group", list(index.groups)), strict=True))
        outsiders = self.examiners.copy()
        for number, activity in enumerate(activities):
            staff = [index.lecturer_number[who] for who in activity.fixed_staff]
            free[number] &= self.lecturer_free[staff].all(axis=0)
            cost[number] += forms.lecturer_slots.cost[staff].sum(axis=0)
            outsiders[number, staff] = False
            for group in activity.groups:
                free[number] &= group_free[group]

        for length in dict.fromkeys(length for activity in activities for length in activity.meetings):
            spans = index.spans(length)
            blocked, costs = sum_over(~free, spans), sum_over(cost, spans)
            open_rooms = sum_over(~self.room_free, spans) == 0
            present = sum_over(~self.lecturer_free, spans) == 0
            for number, activity in enumerate(activities):
                if length not in activity.meetings:
                    continue
                possible = blocked[number] == 0
                if index.rooms:
                    possible &= open_rooms[self.rooms[number]].any(axis=0)
                if activity.open_seats:
                    possible &= present[outsiders[number]].sum(axis=0) >= activity.open_seats
                self.spans[number, length] = {
                    spans[i]: int(costs[number, i]) for i in np.flatnonzero(possible)
                }

    def can_keep(self, spot: Spot) -> bool:
        rooms, chosen = [] if spot.room is None else [spot.room], list(spot.chosen or ())
        if not (self.rooms[spot.activity, rooms].all() and self.examiners[spot.activity, chosen].all()):
            return False
        return any(
            self.room_free[rooms, span.first : span.last + 1].all()
            and self.lecturer_free[chosen, span.first : span.last + 1].all()
            for length in self.index.problem.activities[spot.activity].meetings
            if (span := self.index.span_from(spot.first, length)) in self.spans[spot.activity, length]
            and span
        )

    def rooms_for(self, activity: int) -> list[str]:
        return list(compress(self.index.rooms, self.rooms[activity]))

    def examiners_for(self, activity: int) -> list[str]:
        """Those who may take one of its open seats."""
        staff = self.index.problem.activities[activity].fixed_staff
        return [who for who in compress(self.index.lecturers, self.examiners[activity]) if who not in staff]

    def shortest_spans(self, activity: int) -> list[int]:
        """The fewest slots that each meeting can take, for those that have anywhere to go."""
        options = (
            self.spans[activity, length] for length in self.index.problem.activities[activity].meetings
        )
        return [min(span.last - span.first for span in spans) + 1 for spans in options if spans]

    def days_open_to(self, activity: int) -> list[str]:
        lengths = self.index.problem.activities[activity].meetings
        firsts = sorted({span.first for length in lengths for span in self.spans[activity, length]})
        return list(dict.fromkeys(self.index.slots[first].day for first in firsts))

    @cached_property
    def daily_limits(self) -> dict[int, int]:
        """How many meetings a day a hard rule allows an activity, where one does."""
        return {
            tally.members[0]: self.forms.curve_of(tally).count(0) - 1
            for tally in self.forms.tallies
            if (tally.of, len(tally.members), tally.by) == ("activities", 1, Aspect.DAY)
            and tally.price.hard
            and not tally.distinct
        }

    @cached_property
    def hopeless(self) -> int:
        """How many meetings would stay out even if their activity were the only one."""
        hopeless = 0
        for number, activity in enumerate(self.index.problem.activities):
            most = sum(bool(self.spans[number, length]) for length in activity.meetings)
            if number in self.daily_limits:
                most = min(most, self.daily_limits[number] * len(self.days_open_to(number)))
            hopeless += len(activity.meetings) - most
        return hopeless
