"""The local search's plan: rounds of filling and cooling, each longer than the last.

A round is measured in steps, so a seed fixes its course, unless the deadline makes it hurry.
Every function here yields after a few milliseconds' work.
"""

import math
import time
from collections.abc import Iterator
from copy import copy

from portal.engine.choices import Choices
from portal.engine.forms import Tier
from portal.engine.rulebook import Rulebook
from portal.engine.search.annealer import Annealer

CHUNK = 2000  # steps between two looks at the clock
STEPS_PER_CHOICE, MOST_OPENING_STEPS, GROWTH = 2500, 2_000_000, 3
URGENCY_GAINS = (0.01, 0.0, 0.001)  # one finds tight packings; none finds the most that fit where not all do
HOT = 0.5  # times a typical worsening
COLD = 0.15  # times the smallest weight

# Filling may have moved far more than it had to, and some of that is undone only by way of a further move.
MOVES_HOT, MOVES_SHARE = 0.5, 0.8  # in moves; of a round


class Rounds:
    """One annealer, and how long its next round is."""

    def __init__(self, rulebook: Rulebook, choices: Choices, seed: int) -> None:
        self.annealer = Annealer(choices, seed)
        steps = min(MOST_OPENING_STEPS, STEPS_PER_CHOICE * self.annealer.size)
        self._opening_steps = self._steps = max(1, steps)
        weights = (price.weight for price in rulebook.prices.values() if price.tier is Tier.COST)
        self._least_weight = min(weights, default=1)

    @property
    def work(self) -> float:
        """How much it has done, in opening rounds."""
        return self.annealer.steps / self._opening_steps

    def fork(self) -> "Rounds":
        twin = copy(self)
        twin.annealer = self.annealer.fork()
        return twin

    def fill(self, deadline: float) -> Iterator[None]:
        """Leaves half of the time for cooling."""
        now = time.monotonic()
        return fill(self.annealer, self._steps / 3, now + (deadline - now) / 2)

    def cool(self, deadline: float, to_the_end: bool = False) -> Iterator[None]:
        if not self.annealer.score()[Tier.HARD]:
            steps = math.inf if to_the_end else self._steps
            yield from cool(self.annealer, steps, deadline, self._least_weight)
        self._steps *= GROWTH


def fill(annealer: Annealer, patience: float, deadline: float) -> Iterator[None]:
    """Places more, until all are placed or `patience` steps of each manner have gained nothing."""
    for turn, gain in enumerate(URGENCY_GAINS):
        if annealer.is_full:
            return
        if turn:
            annealer.return_to_best()
        annealer.start_filling(gain)
        until = time.monotonic() + (deadline - time.monotonic()) / (len(URGENCY_GAINS) - turn)
        while True:
            annealer.fill(CHUNK)
            yield
            if annealer.is_full or annealer.steps_since_placing_more >= patience or time.monotonic() > until:
                break


def cool(annealer: Annealer, steps: float, deadline: float, least_weight: int) -> Iterator[None]:
    """Anneals from the best schedule, and is cold after `steps` or at the deadline, whichever comes first."""
    annealer.return_to_best()
    for _ in range(0, 20 * annealer.size, CHUNK):
        annealer.polish(CHUNK, 0.0)
        yield
    cold = COLD * least_weight
    hot = max(HOT * annealer.typical_loss(), 2 * cold)
    began, done = time.monotonic(), 0
    while True:
        elapsed = (time.monotonic() - began) / max(deadline - began, 1e-9) if done else 0.0
        # Squaring keeps the first chunks' jitter from deciding the temperature when there is time to spare.
        share = max(done / steps, elapsed if math.isinf(steps) else elapsed**2)
        if share >= 1:
            return
        annealer.polish(CHUNK, hot * (cold / hot) ** share, MOVES_HOT * max(0.0, 1 - share / MOVES_SHARE))
        done += CHUNK
        yield
