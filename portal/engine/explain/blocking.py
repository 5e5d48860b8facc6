"""The smallest set of people, rooms and rules that keeps a meeting out.

A set blocks if the meeting cannot join those already placed, however they are rearranged, even when
everybody and everything outside the set is at its disposal.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from portal.engine.choices import Choices
from portal.engine.diary import Diary
from portal.engine.explain.alone import some_of
from portal.engine.explain.overload import Overloads
from portal.engine.explain.relaxing import EXAMINERS, ROOMS, Element, elements_of, relaxed, with_one_more
from portal.engine.index import Index
from portal.engine.problem import Placement, Problem
from portal.engine.rulebook import Rulebook
from portal.engine.rules.catalogue import EVERY_RULE
from portal.engine.schedule import PinsCannotHoldError
from portal.engine.solve import Options, solve
from portal.messages import Message, Value, say, series

LONGEST_SHARE = 1 / 4  # of the time, for one search
MOST_NAMED = 12


@dataclass(frozen=True)
class Blocking:
    """`smallest`: nothing can be taken from it. `blocks`: time ran out while shrinking it."""

    finding: Literal["smallest", "blocks", "fits", "unknown"]
    elements: tuple[Element, ...]
    message: Message


def blocking_set(
    problem: Problem,
    placements: Iterable[Placement],
    name: str,
    seconds: float,
    should_stop: Callable[[], bool] = lambda: False,
) -> Blocking:
    deadline = time.monotonic() + seconds
    target = with_one_more(Diary(Index(problem), placements), name)

    def blocks(elements: list[Element]) -> bool | None:
        left = min(deadline - time.monotonic(), seconds * LONGEST_SHARE)
        return _cannot_all_fit(relaxed(target, set(elements), name), left, should_stop)

    own, others = elements_of(target, name)
    needed = own
    if not blocks(own):
        needed = own + others
        match blocks(needed):
            case False:
                return Blocking("fits", (), say("Nothing blocks it: it fits if others move."))
            case None:
                return Blocking(
                    "unknown", (), say("The search ran out of time before it could tell what blocks it.")
                )
    stride, is_smallest = max(1, len(needed) // 2), True
    while stride:
        for end in range(len(needed), 0, -stride):
            rest = needed[: max(0, end - stride)] + needed[end:]
            if answer := blocks(rest):
                needed = rest
            is_smallest &= stride > 1 or answer is not None
        stride //= 2
    sentence = _sentence(target, name, needed, own, is_smallest)
    return Blocking("smallest" if is_smallest else "blocks", tuple(needed), sentence)


def _cannot_all_fit(problem: Problem, seconds: float, should_stop: Callable[[], bool]) -> bool | None:
    """None if it is not known in time."""
    if seconds <= 0 or should_stop():
        return None
    choices = Choices(Rulebook(Index(problem)).forms)
    overloads = Overloads(choices)
    if choices.hopeless or any(overloads.around(number) for number in range(len(problem.activities))):
        return True
    try:
        schedule = solve(problem, Options(time_limit=seconds, first=True), should_stop=should_stop)
    except PinsCannotHoldError:
        return None
    return bool(schedule.unplaced) if schedule.ending in ("first", "proof") else None


def _sentence(
    problem: Problem, name: str, elements: list[Element], own: list[Element], is_smallest: bool
) -> Message:
    index = Index(problem)

    def label(element: Element) -> Value:
        if element == ROOMS:
            rooms = some_of(Choices(Rulebook(index).forms).rooms_for(index.activity_number[name]))
            return say("the rooms ({rooms})", rooms=rooms) if rooms.items else say("the rooms")
        if element == EXAMINERS:
            return say("the lecturers who may examine")
        if element.kind == "rule":
            return say("the must “{rule}”", rule=EVERY_RULE[element.name].title)
        return index.label("lecturer" if element.kind == "lecturer" else "group", element.name)

    activity = index.label("activity", name)
    if not elements:
        return say("The open times alone leave no place for {activity}.", activity=activity)
    names = [label(element) for element in elements[:MOST_NAMED]]
    if len(elements) > MOST_NAMED:
        names.append(say("{count} more", count=len(elements) - MOST_NAMED))
    sentence = say(
        "{activity} cannot be added, however the others are moved, because of: {causes}.",
        activity=activity,
        causes=series(names, "; "),
    )
    if outside := [label(element) for element in elements[:MOST_NAMED] if element not in own]:
        sentence = say(
            "{sentence} It does not need {who} itself, but what would have to make way does.",
            sentence=sentence,
            who=series(outside, "; "),
        )
    if is_smallest:
        return sentence
    return say("{sentence} The search ran out of time, so fewer of these may be enough.", sentence=sentence)
