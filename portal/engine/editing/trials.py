"""Judges many places for one meeting quickly, by counting only the duties that it can affect."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import chain

from portal.engine.check import essential_faults, violations_of
from portal.engine.diary import Diary, Duty, related_duties, span_of
from portal.engine.editing.draft import Change, Draft, Hint, in_order
from portal.engine.editing.vicinity import narrowed
from portal.engine.index import Span
from portal.engine.problem import Placement
from portal.engine.rules.essentials import ESSENTIALS, clash, collide
from portal.engine.schedule import Violation

Count = Callable[[Diary], list[Violation]]


class Comparison:
    """Some rules' count of some duties, with the meeting where it is, and then wherever it is tried."""

    def __init__(self, trials: "Trials", count: Count, duties: Iterable[Placement], staff: set[str]) -> None:
        self._index, self._count, self._duties = trials.index, count, list(duties)
        self._concerned = {*staff, *trials.activity.groups, trials.activity.id}
        before, without = self._violations(trials.current), self._violations(None)
        self._cost = sum(violation.cost for violation in before)
        self._standing = [violation for violation in before if violation.hard and violation in without]

    def _violations(self, placement: Placement | None) -> list[Violation]:
        placements = [*self._duties, placement] if placement else self._duties
        return self._count(Diary(self._index, in_order(self._index, placements), self._concerned))

    def at(self, placement: Placement) -> tuple[int, list[Violation]]:
        after = self._violations(placement)
        faults = [violation for violation in after if violation.hard and violation not in self._standing]
        return sum(violation.cost for violation in after) - self._cost, faults


class Trials:
    """The rules that ignore rooms are counted once for each time; only the others for each room."""

    def __init__(self, draft: Draft, name: str, current: Placement | None) -> None:
        self.current, self.activity = current, draft.index.activities[name]
        self.rest = draft.changed([Change(current, None)]).diary
        self._rulebook = draft.rulebook
        self.index = narrowed(draft.index, [name])
        self._room_rules = [rule for rule in self._rulebook.prices if rule.reads_rooms]
        self._time_rules = [rule for rule in self._rulebook.prices if not rule.reads_rooms]
        self._a_user_of = {duty.placement.room: duty.placement for duty in self.rest.duties}
        self._at_time, self._for_panel = cache(self._judge_time), cache(self._compare_times)
        self._for_room, self._bound_up = cache(self._compare_rooms), cache(self._bound_up_with)
        self._in_room: dict[tuple[object, ...], tuple[int, list[Violation]]] = {}
        self._unsuitable: dict[str, list[Violation]] = {}

    def hint(self, placement: Placement) -> Hint:
        return next(self.in_rooms(replace(placement, room=""), [placement.room]))

    def in_rooms(self, roomless: Placement, rooms: Iterable[str]) -> Iterator[Hint]:
        name, panel = roomless.id, roomless.examiners
        day, start, end = roomless.day, roomless.start, roomless.end
        span, (time_cost, time_faults) = span_of(self.index, roomless), self._at_time(roomless)
        # Unless it is held to a place, a room costs the same at any time for the same count of slots.
        anchored = self.index.problem.pins or self.index.problem.previous or self._staying(panel)
        when = roomless if anchored or span is None else len(span.slots)
        for room in rooms:
            placement = Placement(name, day, start, end, room, panel)
            if (key := (room, panel, when)) not in self._in_room:
                self._in_room[key] = self._for_room(room, panel).at(placement)
            room_cost, room_faults = self._in_room[key]
            faults = time_faults + room_faults
            faults += [fault for fault in self._room_essentials(placement, span) if fault not in faults]
            yield Hint(placement, time_cost + room_cost, tuple(faults))

    def _staff(self, examiners: tuple[str, ...]) -> set[str]:
        return {*self.activity.lecturers, *examiners, *(self.current.examiners if self.current else ())}

    def _judge_time(self, placement: Placement) -> tuple[int, list[Violation]]:
        return self._for_panel(placement.examiners).at(placement)

    def _compare_times(self, examiners: tuple[str, ...]) -> Comparison:
        staff = self._staff(examiners)
        near = related_duties(self.rest.duties, self.activity, staff)
        return Comparison(self, self._count_times, (duty.placement for duty in near), staff)

    def _count_times(self, diary: Diary) -> list[Violation]:
        """Of the essentials only a clash involves another activity."""
        own = Diary(self.index, (each for each in diary.placements if each.id == self.activity.id))
        faults = (essential_faults(diary if name == "clash" else own, [name]) for name in ESSENTIALS)
        return [*chain(*faults), *violations_of(self._rulebook, diary, self._time_rules)]

    def _staying(self, examiners: tuple[str, ...]) -> set[str]:
        lecturers = self.index.lecturers
        return {who for who in self._staff(examiners) if who in lecturers and lecturers[who].stay_in_room}

    def _bound_up_with(self, examiners: tuple[str, ...]) -> list[Placement]:
        """The duties whose rooms matter to this meeting's: its class's, and those of lecturers who stay."""
        staying = self._staying(examiners)
        return [
            duty.placement
            for duty in self.rest.duties
            if duty.id == self.activity.id or (staying and not staying.isdisjoint(duty.holders("lecturer")))
        ]

    def _compare_rooms(self, room: str, examiners: tuple[str, ...]) -> Comparison:
        duties = list(self._bound_up(examiners))
        for name in (room, self.current.room if self.current else ""):
            if name in self._a_user_of and self._a_user_of[name] not in duties:
                duties.append(self._a_user_of[name])
        return Comparison(
            self,
            lambda diary: violations_of(self._rulebook, diary, self._room_rules),
            duties,
            self._staff(examiners),
        )

    def _room_essentials(self, placement: Placement, span: Span | None) -> list[Violation]:
        """Most cells have no such fault, and are told from the others without a count."""
        index, room = self.index, self.index.rooms.get(placement.room)
        if room is None or span is None:
            return []
        faults = []
        if not index.is_free("room", room.id, span):
            faults += essential_faults(Diary(index, [placement]), ["availability"])
        if room.id not in self._unsuitable:
            self._unsuitable[room.id] = essential_faults(Diary(index, [placement]), ["room"])
        faults += self._unsuitable[room.id]
        tried = Duty(self.activity, placement, span)
        for duty in self.rest.agendas("room").get((room.id, placement.day), ()):
            if collide(index, "room", tried, duty):
                pair = sorted((duty, tried), key=lambda each: (each.span, index.activity_number[each.id]))
                faults.append(Violation("clash", *clash(self.rest, "room", room.id, *pair), hard=True))
        return faults
