"""Runs the engine for a job: an ordinary search, or a repair that moves as little as it can."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from portal.engine.editing.softening import softened
from portal.engine.pins import pin_faults
from portal.engine.problem import Pin, Placement, Problem
from portal.engine.schedule import PinsCannotHoldError, Progress, Schedule
from portal.engine.solve import Options, prepare, solve
from portal.models.database import db
from portal.services.plans.stand_ins import SurroundedProblem


@dataclass(frozen=True)
class Search:
    """The engine as one job runs it: with a time limit, a way to report progress, and a way to stop."""

    time_limit: float | None = None
    report: Callable[[Progress], None] = lambda progress: None
    should_stop: Callable[[], bool] = lambda: False

    def solve(self, problem: Problem, start: tuple[Placement, ...] = ()) -> Schedule:
        """Searches for a schedule. The result is never worse than a valid `start`."""
        self.leave_database()
        return solve(problem, Options(self.time_limit, start=start), self.report, self.should_stop)

    def solve_in(
        self,
        surrounded: SurroundedProblem,
        start: tuple[Placement, ...] = (),
        keeping: tuple[Placement, ...] = (),
    ) -> Schedule:
        """Solves for the plan's own placements. If it is to move few of `keeping`, it proves no cost."""
        watched = replace(self, report=lambda progress: self.report(surrounded.own_progress(progress)))
        start = surrounded.whole(start) if start else ()
        if not keeping:
            return surrounded.own(watched.solve(surrounded.problem, start))
        repaired = surrounded.own(watched._repair(_keeping(surrounded.problem, keeping), start))
        return replace(repaired, status="feasible", bound=None)

    def _repair(self, problem: Problem, start: tuple[Placement, ...]) -> Schedule:
        """Repairs, with the time limit only as a cap: a search given one uses it up, for little gain."""
        self.leave_database()
        prepare()
        deadline = time.monotonic() + (self.time_limit or math.inf)
        schedule = solve(
            problem,
            Options(start=start),
            self.report,
            lambda: self.should_stop() or time.monotonic() > deadline,
        )
        ran_out = schedule.ending == "stopped" and schedule.placements and not self.should_stop()
        return softened(problem, replace(schedule, ending="time_limit") if ran_out else schedule)

    def leave_database(self) -> None:
        """Ends the open transaction. Call it before anything slow, so that none stays open meanwhile."""
        db.session.rollback()


def prefer_drafted(
    search: Search,
    surrounded: SurroundedProblem,
    repaired: Schedule,
    drafted: tuple[Placement, ...],
    published: tuple[Placement, ...],
) -> Schedule:
    """Repairs again if a draft's placement gave way to a published one, which would undo an edit.

    The second repair lets the published one go instead. It is taken if it places as many, and moves no more.
    """
    faults = surrounded.judge(drafted + published).faults if drafted and published else ()
    moved = {code for each in repaired.verdict.violations if each.rule == "moves" for code in each.activities}
    contested = {code for each in faults if moved & set(each.activities) for code in each.activities} - moved
    free = tuple(each for each in published if each.id not in contested)
    if free == published or search.should_stop():
        return repaired
    other = search.solve_in(surrounded, repaired.placements, drafted + free)
    counting = replace(surrounded, problem=_keeping(surrounded.problem, drafted + published))
    verdict = counting.judge(other.placements)
    if verdict.placed < repaired.verdict.placed or verdict.units("moves") > repaired.verdict.units("moves"):
        return repaired
    return replace(other, verdict=verdict, fewest_moves=repaired.fewest_moves)


def _keeping(problem: Problem, placements: tuple[Placement, ...]) -> Problem:
    """Asks to move few of the placements. Without a setting of their own, moves come before every cost."""
    rules = {name: value for name, value in problem.rules.items() if name != "moves"}
    return replace(problem, previous=placements, rules=rules)


def repair_imported(
    search: Search, surrounded: SurroundedProblem, keeping: tuple[Placement, ...]
) -> Schedule:
    """Repairs an imported schedule. What lacks a room or examiners keeps its time, unless fewer then fit.

    Completing a placement counts as a move wherever it goes, so a plain repair would give it any time.
    """
    problem, fixed = _pin_incomplete(surrounded.problem, keeping), None
    if problem.pins != surrounded.problem.pins:
        with suppress(PinsCannotHoldError):
            fixed = search.solve_in(replace(surrounded, problem=problem), keeping=keeping)
    if fixed and (not fixed.unplaced or fixed.ending == "stopped"):
        return fixed
    free = search.solve_in(surrounded, keeping=keeping)
    return fixed if fixed and len(fixed.placements) >= len(free.placements) else free


def _pin_incomplete(problem: Problem, keeping: tuple[Placement, ...]) -> Problem:
    """Pins the placements that lack a room or examiners to their times, as far as those pins can hold."""
    seats, pinned = {each.id: each.seats for each in problem.activities}, {pin.id for pin in problem.pins}
    pins = [
        Pin(at.id, at.day, at.start, at.room if problem.rooms else "")
        for at in keeping
        if at.id not in pinned and ((problem.rooms and not at.room) or len(at.examiners) < seats[at.id])
    ]
    while pins:
        fixed = replace(problem, pins=(*problem.pins, *pins))
        if not (faults := pin_faults(fixed)):
            return fixed
        # Of several that cannot all hold, one gives way.
        last = {max(fault.pins, default=-1) - len(problem.pins) for fault in faults}
        if min(last) < 0:
            break  # the plan's own are at fault
        pins = [pin for number, pin in enumerate(pins) if number not in last]
    return problem
