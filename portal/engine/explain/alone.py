"""Why a meeting has nowhere to go even in an empty schedule."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from portal.engine.choices import Choices, Mask, free_slots, sum_over
from portal.engine.index import Index, Span, room_suits
from portal.engine.problem import Activity, Length, Party
from portal.messages import Message, Series, Value, say, series

MOST_NAMED = 8


class Need(NamedTuple):
    """Something that a meeting cannot do without, and the spans at which it can be had."""

    name: Value
    met: Mask
    never: Message


def some_of(names: list[str]) -> Series:
    rest = len(names) - MOST_NAMED
    return series([*names[:MOST_NAMED], say("{count} more", count=rest)] if rest > 1 else names)


def why_nowhere(choices: Choices, number: int, length: Length) -> list[Message]:
    index = choices.index
    spans = [span for span in index.spans(length) if index.is_free("everyone", "", span)]
    if not spans and length.minutes:
        return [say("No day has {minutes} open minutes without a break.", minutes=length.minutes)]
    if not spans:
        return [say("No day has enough open slots without a break: it needs {count}.", count=length.slots)]

    needs = list(_needs(choices, number, spans))
    if never := [need.never for need in needs if not need.met.any()]:
        return never
    for need in reversed(needs.copy()):
        rest = [other for other in needs if other is not need]
        if not np.logical_and.reduce([other.met for other in rest]).any():
            needs = rest
    return [say("These are never free at the same time: {who}.", who=series((n.name for n in needs), "; "))]


def _throughout(free: Mask, spans: list[Span]) -> Mask:
    result: Mask = sum_over(~free, spans) == 0
    return result


def _needs(choices: Choices, number: int, spans: list[Span]) -> Iterator[Need]:
    index, activity = choices.index, choices.index.problem.activities[number]
    people: list[tuple[Party, str]] = [("lecturer", who) for who in activity.fixed_staff]
    people += [("group", who) for who in activity.groups]
    for party, who in people:
        name, free = index.label(party, who), free_slots(index, party, [who])
        if not free.any():
            never = say("{who} is never free.", who=name)
        elif not _throughout(free, spans).any():
            never = say("{who} is never free for long enough.", who=name)
        else:
            never = say(
                "{who} is free only at times that they dislike, and their wishes are a must.", who=name
            )
        if party == "lecturer":
            free = choices.lecturer_free[[index.lecturer_number[who]]]
        yield Need(name, _throughout(free, spans)[0], never)

    name = index.label("activity", activity.id)
    own = _throughout(free_slots(index, "activity", [activity.id]), spans)[0]
    yield Need(name, own, say("The times allowed for {activity} leave no place for it.", activity=name))

    if index.rooms:
        rooms = some_of(choices.rooms_for(number))
        never = say("No room that suits it is ever free for long enough: {rooms}.", rooms=rooms)
        met = _throughout(choices.room_free[choices.rooms[number]], spans).sum(axis=0) > 0
        yield Need(
            say("a room that suits it ({rooms})", rooms=rooms),
            met,
            never if rooms.items else _why_no_room(index, activity),
        )
    if activity.open_seats:
        eligible = choices.examiners_for(number)
        present = _throughout(choices.lecturer_free[[index.lecturer_number[who] for who in eligible]], spans)
        yield Need(
            say("enough examiners ({count} needed)", count=activity.open_seats),
            present.sum(axis=0) >= activity.open_seats,
            _why_no_panel(index, activity, eligible),
        )


def _why_no_room(index: Index, activity: Activity) -> Message:
    if suitable := [room for room in index.rooms.values() if room_suits(activity, room)]:
        largest = max(suitable, key=lambda room: room.capacity or 0)
        return say(
            "No room holds its {size} students: the largest that suits it, {room}, seats {capacity}.",
            size=activity.size or 0,
            room=largest.id,
            capacity=largest.capacity or 0,
        )
    allowed = [room for room in index.rooms.values() if not activity.rooms or room.id in activity.rooms]
    if of_kind := [room.id for room in allowed if activity.room_kind in ("", room.kind)]:
        return say(
            "The rooms that would suit it belong to other programmes: {rooms}.", rooms=some_of(of_kind)
        )
    return say("No room that it may use is of the kind {kind}.", kind=activity.room_kind)


def _why_no_panel(index: Index, activity: Activity, eligible: list[str]) -> Message:
    names = some_of([index.label("lecturer", who) for who in eligible])
    if not eligible:
        return say(
            "No lecturer may take its open seats: "
            "each supervises it, is excluded, or is ruled out by programme or field."
        )
    if len(eligible) < activity.open_seats:
        return say(
            "It has {count} open seats, but only these may examine it: {who}.",
            count=activity.open_seats,
            who=names,
        )
    return say("Too few of those who may examine it are ever free together: {who}.", who=names)
