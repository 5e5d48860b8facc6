"""What would make more fit: fixes that a real search has tried."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from portal.engine.check import judge
from portal.engine.choices import Choices, bookings_of, placements_of
from portal.engine.diary import Diary
from portal.engine.explain.fix_ideas import ideas
from portal.engine.explain.fix_kinds import Fix, FreeTime
from portal.engine.index import Index
from portal.engine.problem import Placement, Problem
from portal.engine.rulebook import Rulebook
from portal.engine.search import rounds
from portal.engine.search.annealer import Annealer
from portal.messages import Message

STEPS_PER_CHOICE = 100
LEAST_SHARE = 1 / 8  # of the time, for one trial


@dataclass(frozen=True)
class ProvenFix:
    fix: Fix
    message: Message
    gain: int  # at least so many more meetings fit
    placements: tuple[Placement, ...]  # a valid schedule of the fixed problem that shows it


def find_fixes(
    problem: Problem,
    placements: Iterable[Placement],
    seconds: float,
    should_stop: Callable[[], bool] = lambda: False,
) -> list[ProvenFix]:
    """Most gain first. Tries as many ideas as the time allows."""
    deadline, rulebook = time.monotonic() + seconds, Rulebook(Index(problem))
    diary = Diary(rulebook.index, placements)
    if len(diary.duties) >= rulebook.index.meeting_count:
        return []
    # What a further search places with no fix at all is no fix's merit.
    baseline = _place_most(problem, diary.placements, seconds * LEAST_SHARE) or diary.placements
    found: list[ProvenFix] = []
    for fix in ideas(rulebook, diary):
        left = deadline - time.monotonic()
        if left <= 0 or should_stop():
            break
        placed = _place_most(fix.apply(problem), baseline, min(left, seconds * LEAST_SHARE))
        gain = len(placed) - len(baseline)
        if gain > 0 and not any(_asks_less(other.fix, fix) and other.gain >= gain for other in found):
            found.append(ProvenFix(fix, fix.describe(rulebook.index), gain, placed))
    return sorted(found, key=lambda each: -each.gain)


def _asks_less(one: Fix, other: Fix) -> bool:
    return (
        isinstance(one, FreeTime)
        and isinstance(other, FreeTime)
        and (one.lecturer, one.day) == (other.lecturer, other.day)
        and other.start <= one.start < one.end <= other.end
    )


def _place_most(problem: Problem, start: tuple[Placement, ...], seconds: float) -> tuple[Placement, ...]:
    """Nothing, if the search finds no valid schedule."""
    deadline, rulebook = time.monotonic() + seconds, Rulebook(Index(problem))
    annealer = Annealer(Choices(rulebook.forms), seed=0)
    annealer.load(bookings_of(rulebook.index, start))
    for _ in rounds.fill(annealer, STEPS_PER_CHOICE * annealer.size, deadline):
        pass
    placements = placements_of(rulebook.index, annealer.bookings())
    return () if judge(rulebook, placements).faults else placements
