"""How few rooms are enough, and what fails with one fewer. Only the hard rules count here."""

import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

from portal.engine.diary import Diary
from portal.engine.index import Index
from portal.engine.problem import Problem, Room, RuleSetting
from portal.engine.rulebook import Rulebook
from portal.engine.rules.catalogue import RULES
from portal.engine.schedule import PinsCannotHoldError, Schedule
from portal.engine.solve import Options, solve

FIRST_SHARE, TRIAL_SHARE = 1 / 2, 1 / 8  # of the time


@dataclass(frozen=True)
class RoomUse:
    room: str
    used: float  # slots; a class of alternate weeks counts half
    open: int


@dataclass(frozen=True)
class OneFewer:
    """Of the rooms that it was tried without, the one whose loss hurts least."""

    room: str
    schedule: Schedule


@dataclass(frozen=True)
class FewestRooms:
    schedule: Schedule
    rooms: tuple[RoomUse, ...]  # those that are enough, fullest first
    proved: bool  # that no fewer hold as many
    one_fewer: OneFewer | None  # none with a single room, or if every room is pinned or time ran out


def fewest_rooms(
    problem: Problem, seconds: float, should_stop: Callable[[], bool] = lambda: False
) -> FewestRooms:
    """Raises `PinsCannotHoldError`."""
    deadline, index = time.monotonic() + seconds, Index(problem)
    settings = Rulebook(index).settings
    musts: dict[str, RuleSetting] = {
        rule: "hard" if settings.get(rule) == "hard" else "off" for rule in RULES
    }
    bare = replace(problem, preset="none", rules=musts, previous=())
    counting_rooms = replace(bare, rules=musts | {"rooms_used": 1})
    first = solve(counting_rooms, Options(seconds * FIRST_SHARE), should_stop=should_stop)

    def best_without_one(uses: list[RoomUse], goal: int) -> OneFewer | None:
        best = None
        for room in _worth_closing(index, uses):
            left = min(deadline - time.monotonic(), seconds * TRIAL_SHARE)
            if left <= 0 or should_stop() or (best and best.schedule.verdict.placed >= goal):
                break
            rest = tuple(index.rooms[use.room] for use in uses if use.room != room)
            try:
                trial = solve(replace(bare, rooms=rest), Options(left, first=True), should_stop=should_stop)
            except PinsCannotHoldError:
                continue
            if not best or trial.verdict.placed > best.schedule.verdict.placed:
                best = OneFewer(room, trial)
        return best

    # Without a proof, closing the emptiest room often succeeds where lowering a cost did not.
    enough = first
    while True:
        uses = _rooms_in_use(Diary(index, enough.placements))
        one_fewer = best_without_one(uses, enough.verdict.placed)
        if not one_fewer or one_fewer.schedule.verdict.placed < enough.verdict.placed:
            return FewestRooms(enough, tuple(uses), first.bound == len(uses), one_fewer)
        enough = one_fewer.schedule


def _rooms_in_use(diary: Diary) -> list[RoomUse]:
    index, used = diary.index, defaultdict[str, float](float)
    for duty in diary.duties:
        used[duty.placement.room] += len(duty.span.slots) * (1 if duty.activity.weeks == "every" else 0.5)
    uses = (
        RoomUse(room, used[room], sum(level is not None for level in index.levels("room", room)))
        for room in index.rooms
        if room in used
    )
    return sorted(uses, key=lambda use: -use.used)


def _worth_closing(index: Index, uses: list[RoomUse]) -> list[str]:
    """The emptiest of each sort of room, unless it is pinned or the only room."""
    pinned = {pin.room for pin in index.problem.pins}
    emptiest = {_likeness(index, index.rooms[use.room]): use.room for use in uses}
    return [room for room in reversed(emptiest.values()) if len(uses) > 1 and room not in pinned]


def _likeness(index: Index, room: Room) -> Hashable:
    listed = tuple(room.id in activity.rooms for activity in index.problem.activities)
    pinned = any(pin.room == room.id for pin in index.problem.pins)
    return replace(room, id=""), index.levels("room", room.id), listed, pinned
