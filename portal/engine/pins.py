"""Pins that can be seen not to hold without a search."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from portal.engine.check import judge
from portal.engine.choices import Choices
from portal.engine.diary import Diary, place, when
from portal.engine.findings import Contradiction
from portal.engine.index import Index
from portal.engine.problem import Pin, Placement, Problem
from portal.engine.rulebook import Rulebook
from portal.engine.rules.catalogue import EVERY_RULE
from portal.engine.schedule import PinFault, Violation
from portal.messages import say, series

BEYOND_MENDING = {name for name, rule in EVERY_RULE.items() if rule.is_beyond_mending}
BEYOND_MENDING |= {"grid", "availability", "clash", "room"}  # of the essentials


def pin_faults(problem: Problem) -> tuple[PinFault, ...]:
    if not problem.pins:
        return ()
    index = Index(problem)
    rulebook = Rulebook(index)
    faults: list[PinFault] = []
    held: dict[int, Placement] = {}
    for number, pin in enumerate(problem.pins):
        if placement := _shortest_meeting_at(index, pin):
            held[number] = placement
        else:
            message = say(
                "{activity} cannot start on {when}: no slot starts then, or too few follow without a break.",
                activity=index.label("activity", pin.id),
                when=when(pin.day, pin.start),
            )
            faults.append(PinFault((number,), message))
    held = _without_repeats(held)
    faults += _too_many(index, held)
    for violation in judge(rulebook, held.values()).faults:
        if violation.rule in BEYOND_MENDING or _is_settled_order(index, violation, held):
            faults.append(PinFault(_pins_behind(rulebook, violation, held), violation.message))
    return tuple(faults) or tuple(_without_room_or_panel(rulebook, held))


def contradiction_fault(index: Index, contradiction: Contradiction | None) -> PinFault:
    """What to say when the search has ended with no schedule that keeps everything fixed in its place."""
    if contradiction is None:
        message = say("The search ended before it found a schedule that keeps all that is fixed in place.")
        return PinFault(tuple(range(len(index.problem.pins))), message)
    if not contradiction.spots:
        return PinFault((), say("Nothing may move, but the earlier schedule no longer fits the tables."))
    places = series(
        (
            say(
                "{activity} on {when}",
                activity=index.label("activity", index.problem.activities[spot.activity].id),
                when=when(index.slots[spot.first].day, index.slots[spot.first].start),
            )
            for spot in contradiction.spots
        ),
        separator="; ",
    )
    message = say(
        "No choice of rooms, examiners and other times keeps every must while these stay: {places}.",
        places=places,
    )
    return PinFault(tuple(spot.pin for spot in contradiction.spots if spot.pin is not None), message)


def _shortest_meeting_at(index: Index, pin: Pin) -> Placement | None:
    activity, first = index.activities[pin.id], index.slot_number.get((pin.day, pin.start))
    shortest = min(activity.meetings, key=lambda length: length.slots)
    if first is None or not index.span_from(first, shortest):
        return None
    return replace(place(index, activity, shortest, first), room=pin.room)


def _without_repeats(held: dict[int, Placement]) -> dict[int, Placement]:
    """One meeting satisfies two pins that differ at most in that one names no room."""
    with_room = {replace(placement, room="") for placement in held.values() if placement.room}
    numbers = {placement: number for number, placement in held.items() if placement not in with_room}
    return {number: placement for placement, number in numbers.items()}


def _too_many(index: Index, held: dict[int, Placement]) -> Iterator[PinFault]:
    by_activity = defaultdict(list)
    for number, placement in held.items():
        by_activity[placement.id].append(number)
    for name, numbers in by_activity.items():
        if len(numbers) > len(index.activities[name].meetings):
            message = say("{activity} has more pins than meetings.", activity=index.label("activity", name))
            yield PinFault(tuple(numbers), message)


def _is_settled_order(index: Index, violation: Violation, held: dict[int, Placement]) -> bool:
    """A wrong order stands only if the earlier class has no unpinned meeting that could come first."""
    if violation.rule != "after":
        return False
    earlier = index.activities[violation.activities[1]]
    return sum(placement.id == earlier.id for placement in held.values()) == len(earlier.meetings)


def _pins_behind(rulebook: Rulebook, violation: Violation, held: dict[int, Placement]) -> tuple[int, ...]:
    """Of the pins of those concerned, the ones without which this very violation goes away."""
    duties = Diary(rulebook.index, held.values()).duties
    people = set(violation.people)
    names = set(violation.activities) or {
        duty.id for duty in duties if people & {*duty.holders("lecturer"), *duty.holders("group")}
    }
    suspects = {number: placement for number, placement in held.items() if placement.id in names}
    if len(suspects) == len(names):
        return tuple(suspects)
    needed = tuple(
        number
        for number in suspects
        if violation not in judge(rulebook, (p for other, p in suspects.items() if other != number)).faults
    )
    return needed or tuple(suspects)


def _without_room_or_panel(rulebook: Rulebook, held: dict[int, Placement]) -> Iterator[PinFault]:
    index, choices = rulebook.index, Choices(rulebook.forms)
    for number, placement in held.items():
        activity = index.activities[placement.id]
        first, row = index.slot_number[placement.day, placement.start], index.activity_number[placement.id]
        if not any(
            span.first == first for length in activity.meetings for span in choices.spans[row, length]
        ):
            message = say(
                "{activity} on {when} finds no suitable room or too few examiners who are available.",
                activity=index.label("activity", placement.id),
                when=when(placement.day, placement.start),
            )
            yield PinFault((number,), message)
