"""Runs the local search here and the ILP beside it, and decides when to stop.

The seed alone fixes what the steady annealer and the ILP do. What depends on the clock, which is a last
round stretched to the deadline or a restart from the ILP's schedule, is left to a second, hasty annealer.
"""

import math
import time
from collections.abc import Iterator

from portal.engine.findings import Contradiction, Floor, Found, Worked
from portal.engine.forms import Tier
from portal.engine.rulebook import Rulebook, Score
from portal.engine.schedule import Ending
from portal.engine.search.patience import Patience
from portal.engine.search.prover import Prover
from portal.engine.search.referee import Referee
from portal.engine.search.rounds import GROWTH, Rounds

# For so long the ILP is told nothing new, since what it is told changes its path.
SECONDS_ALONE = 3.0
# With all else held in place, the few that must move have soon found their best places.
REPAIR_SECONDS = 1.5
# At the floor, a schedule that the seed fixes is awaited for as long again as the run took, or this long.
LEAST_WAIT = 5.0
# Opening rounds' worth of work, after which the local search lets the ILP's process finish starting.
WORK_ALONE = 4.0
_NAP = 0.002


class Race:
    def __init__(self, rulebook: Rulebook, steady: Rounds, prover: Prover, floor: Score, first: bool) -> None:
        self.rulebook, self.floor, self._plain_floor = rulebook, floor, floor
        self.contradiction: Contradiction | None = None
        self._steady = self._hasty = steady
        self._prover = prover
        self._referee = Referee(floor, Tier.MOVES if first else len(Tier))
        self._began = time.monotonic()
        self._patience = Patience(self._began)
        self._limit, self._reserve = math.inf, 0.0
        self._proving_since = self._wait_until = math.inf
        self._provers_best: Found | None = None  # what it was given, or has found
        self._winner: Found | None = None

    @property
    def deadline(self) -> float:
        return self._limit - (self._reserve if self.score[Tier.UNPLACED] else 0)

    @property
    def score(self) -> Score:
        own = min(self._steady.annealer.score(), self._hasty.annealer.score())
        return min(own, self._provers_best.score) if self._provers_best else own

    @property
    def best(self) -> Found | None:
        score = self.score
        if self._winner or score[Tier.HARD]:
            return self._winner
        if self._provers_best and self._provers_best.score == score:
            return self._provers_best
        rounds = self._steady if self._steady.annealer.score() == score else self._hasty
        return Found(score, rounds.annealer.bookings())

    @property
    def has_placed_most(self) -> bool:
        return self.score[: Tier.MOVES] <= self.floor[: Tier.MOVES]

    def run(self, deadline: float, reserve: float) -> Iterator[Ending | None]:
        """Yields every few milliseconds: a reason to end, once there is one."""
        self._limit, self._reserve = deadline, reserve
        for _ in self._search():
            annealer = self._steady.annealer
            self._referee.note_annealer(self._steady.work, annealer.score(), annealer.snapshot)
            self._listen()
            yield self._ending()

    def _search(self) -> Iterator[None]:
        yield from self._fill(self._steady, self.deadline)
        self._prover.start()
        began = time.monotonic()
        yield from self._steady.cool(self.deadline)
        self._proving_since = time.monotonic()
        self._offer_best()
        while True:
            now = time.monotonic()
            self._patience.note_round(now, self.score)
            is_last = now + GROWTH * (now - began) * (1 + GROWTH**2) > self.deadline
            yield from self._let_prover_start()
            began = time.monotonic()
            yield from self._round(is_last)

    def _let_prover_start(self) -> Iterator[None]:
        """A tiny problem's rounds outrun that start, and the referee would wait for the ILP anyway."""
        until = min(self._began + SECONDS_ALONE, self.deadline - SECONDS_ALONE)
        while self._steady.work >= WORK_ALONE and self._prover.is_starting and time.monotonic() < until:
            time.sleep(_NAP)
            yield

    def _round(self, is_last: bool) -> Iterator[None]:
        is_behind = self.score[: Tier.COST] < self._steady.annealer.score()[: Tier.COST]
        if self._referee.annealer_is_there:
            while True:
                time.sleep(_NAP)
                yield
        elif self._referee.reaches(self.score) or not (is_last or is_behind):
            yield from self._fill(self._steady, math.inf)
            yield from self._steady.cool(math.inf)
        else:
            for _ in self._hasty_round(is_last):
                yield
                if self._referee.reaches(self.score):
                    return

    def _hasty_round(self, is_last: bool) -> Iterator[None]:
        if self._hasty is self._steady:
            self._hasty = self._steady.fork()
        if (best := self.best) and best.score < self._hasty.annealer.score():
            self._hasty.annealer.load(best.bookings)
        yield from self._fill(self._hasty, self.deadline)
        yield from self._hasty.cool(self.deadline, to_the_end=is_last)

    def _fill(self, rounds: Rounds, deadline: float) -> Iterator[None]:
        floor = self._plain_floor if rounds is self._steady else self.floor  # the ILP's comes by the clock
        for _ in rounds.fill(deadline):
            yield
            if rounds.annealer.score()[: Tier.MOVES] <= floor[: Tier.MOVES]:
                break
        yield

    def _offer_best(self) -> None:
        self._provers_best = self.best
        self._prover.offer(self._provers_best)
        if self._provers_best:
            self._referee.note_ilp(self._provers_best)

    def _listen(self) -> None:
        for finding in self._prover.findings():
            match finding:
                case Found():
                    if self._provers_best is None or finding.score < self._provers_best.score:
                        self._provers_best = finding
                    self._referee.note_ilp(finding)
                case Floor():
                    self.floor = finding.score
                    self._referee.note_ilp(finding)
                case Worked():
                    self._referee.note_ilp_work(finding.looks)
                case Contradiction():
                    self.contradiction = finding
        if self._prover.has_ended:
            self._referee.note_ilp_work(math.inf)
        # Only the tiers above the cost: a better cost would not change the ILP's bound.
        reached, held = self.score[: Tier.COST], self._provers_best
        is_ahead = not reached[Tier.HARD] and (held is None or reached < held.score[: Tier.COST])
        if is_ahead and time.monotonic() > self._proving_since + SECONDS_ALONE:
            self._offer_best()

    def _ending(self) -> Ending | None:
        now, score = time.monotonic(), self.score
        if self.contradiction and self.contradiction.smallest:
            return "proof"
        if self._referee.reaches(score):
            self._wait_until = min(self._wait_until, self.deadline, now + max(LEAST_WAIT, now - self._began))
            self._winner = self._referee.winner()
            if not self._winner and now < self._wait_until:
                return None
            return "first" if (self._winner.score if self._winner else score) > self.floor else "proof"
        if now >= self.deadline:
            return "time_limit"
        is_repaired = self.rulebook.is_repair and score[: Tier.COST] <= self.floor[: Tier.COST]
        has_stalled = self._patience.has_run_out(now, self.has_placed_most) or (
            is_repaired and now > self._proving_since + REPAIR_SECONDS
        )
        return "stalled" if has_stalled and math.isinf(self.deadline) else None
