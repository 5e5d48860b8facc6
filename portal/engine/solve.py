"""The engine's front door: a problem in, the best schedule found out."""

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

from portal.engine.check import judge
from portal.engine.choices import Choices, bookings_of, placements_of
from portal.engine.explain.reasons import explain
from portal.engine.findings import plain_floor
from portal.engine.forms import Tier
from portal.engine.index import Index
from portal.engine.pins import contradiction_fault, pin_faults
from portal.engine.problem import Placement, Problem
from portal.engine.rulebook import Rulebook, Score
from portal.engine.schedule import Ending, PinsCannotHoldError, Progress, Schedule
from portal.engine.search.prover import Prover

if TYPE_CHECKING:
    from portal.engine.search.race import Race

SECONDS_BETWEEN_REPORTS = 0.25
LEAST_SECONDS = 0.2  # of searching, though getting ready took the whole limit


@dataclass(frozen=True)
class Options:
    time_limit: float | None = None  # seconds; with none, the search ends by proof or when it stops gaining
    seed: int = 0
    first: bool = False  # end as soon as all that can be placed is placed
    reserve: float = 0.0  # seconds of the limit to leave to the caller, if something stays out
    start: tuple[Placement, ...] = ()  # to search on from; if it is valid, the result is no worse


def prepare(on_compile: Callable[[], None] = lambda: None) -> float:
    """Compiles the search unless that has been done before, and returns the seconds that this took."""
    from portal.engine.search.compiling import compile_search  # Numba is slow to import.

    return compile_search(on_compile)


def solve(
    problem: Problem,
    options: Options = Options(),
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Schedule:
    """Places as many meetings as it can, then lowers the cost. Raises `PinsCannotHoldError`."""
    began = time.monotonic()
    if faults := pin_faults(problem):
        raise PinsCannotHoldError(faults)
    report = on_progress or (lambda progress: None)
    with closing(Prover(problem, options.seed)) as prover:
        if not options.first:  # a first schedule seldom needs it
            prover.start()
        rulebook = Rulebook(Index(problem))
        choices = Choices(rulebook.forms)
        began += prepare(lambda: report(Progress("preparing", 0.0, 0, rulebook.index.meeting_count)))
        race, report_at = _race_for(rulebook, choices, prover, options), 0.0
        limit = math.inf if options.time_limit is None else options.time_limit
        deadline = max(began + limit, time.monotonic() + min(limit, LEAST_SECONDS))
        for ending in race.run(deadline, options.reserve):
            if not ending and should_stop and should_stop():
                ending = "stopped"
            if ending:
                break
            if on_progress and time.monotonic() >= report_at:
                on_progress(_progress(race, time.monotonic() - began))
                report_at = time.monotonic() + SECONDS_BETWEEN_REPORTS
    assert ending
    return _schedule(race, choices, ending, began)


def _race_for(rulebook: Rulebook, choices: Choices, prover: Prover, options: Options) -> "Race":
    from portal.engine.search.race import Race  # Numba is slow to import.
    from portal.engine.search.rounds import Rounds

    rounds = Rounds(rulebook, choices, options.seed)
    if options.start:
        rounds.annealer.load(bookings_of(rulebook.index, options.start))
    return Race(rulebook, rounds, prover, plain_floor(choices), options.first)


def _bound(rulebook: Rulebook, score: Score, floor: Score) -> int | None:
    """The floor's cost bounds only schedules that reach it in the tiers which are no part of the cost."""
    bound = rulebook.cost(floor)
    is_known = score[: Tier.SENIORITY] == floor[: Tier.SENIORITY] and (bound > 0 or score == floor)
    return bound if is_known else None


def _progress(race: "Race", seconds: float) -> Progress:
    rulebook, best = race.rulebook, race.best
    total = rulebook.index.meeting_count
    if best is None:
        return Progress("placing", seconds, 0, total)
    return Progress(
        "improving" if race.has_placed_most else "placing",
        seconds,
        len(best.bookings),
        total,
        rulebook.cost(best.score),
        _bound(rulebook, best.score, race.floor),
        placements_of(rulebook.index, best.bookings),
    )


def _schedule(race: "Race", choices: Choices, ending: Ending, began: float) -> Schedule:
    rulebook, best = race.rulebook, race.best
    if best is None:
        raise PinsCannotHoldError((contradiction_fault(rulebook.index, race.contradiction),))
    placements = placements_of(rulebook.index, best.bookings)
    verdict = judge(rulebook, placements)
    score = rulebook.score(verdict)
    if score != best.score:
        raise AssertionError(f"The search counted {best.score}, but the rules count {score}.")
    # A schedule below the floor refutes the proof, which rounding in the solver can spoil.
    floor = race.floor if race.floor <= score else plain_floor(choices)
    unplaced = explain(rulebook, choices, placements, proved=score[: Tier.MOVES] == floor[: Tier.MOVES])
    return Schedule(
        status="optimal" if score == floor else "feasible",
        ending=ending,
        bound=_bound(rulebook, score, floor),
        seconds=time.monotonic() - began,
        placements=placements,
        unplaced=unplaced,
        verdict=verdict,
        fewest_moves=rulebook.is_repair and score[: Tier.SENIORITY] == floor[: Tier.SENIORITY],
    )
