"""An imported meeting may have a time, but no room yet or too few examiners.

Completing it counts as a move wherever it goes, so a plain repair would feel free to give it any time.
"""

from contextlib import suppress
from dataclasses import replace

from portal.engine.pins import pin_faults
from portal.engine.problem import Pin, Placement, Problem
from portal.engine.schedule import PinsCannotHoldError, Schedule
from portal.services.jobs.search import Search
from portal.services.schedules.stand_ins import Setting


def repair_imported(search: Search, setting: Setting, keeping: tuple[Placement, ...]) -> Schedule:
    """Such meetings are held at their times, unless fewer then find a place."""
    problem, held = _holding(setting.problem, keeping), None
    if problem.pins != setting.problem.pins:
        with suppress(PinsCannotHoldError):
            held = search.solve_in(replace(setting, problem=problem), keeping=keeping)
    if held and (not held.unplaced or held.ending == "stopped"):
        return held
    free = search.solve_in(setting, keeping=keeping)
    return held if held and len(held.placements) >= len(free.placements) else free


def _holding(problem: Problem, keeping: tuple[Placement, ...]) -> Problem:
    seats, pinned = {each.id: each.seats for each in problem.activities}, {pin.id for pin in problem.pins}
    pins = [
        Pin(at.id, at.day, at.start, at.room if problem.rooms else "")
        for at in keeping
        if at.id not in pinned and ((problem.rooms and not at.room) or len(at.examiners) < seats[at.id])
    ]
    while pins:
        held = replace(problem, pins=(*problem.pins, *pins))
        if not (faults := pin_faults(held)):
            return held
        # Of several that cannot all hold, one gives way.
        last = {max(fault.pins, default=-1) - len(problem.pins) for fault in faults}
        if min(last) < 0:
            break  # the plan's own are at fault
        pins = [pin for number, pin in enumerate(pins) if number not in last]
    return problem
