"""The best score of a tiny problem, by trying everything. Of the engine it uses only the counts."""

import math
from dataclasses import replace
from itertools import combinations
from math import prod

from portal.engine.check import judge
from portal.engine.choices import Choices, placements_of
from portal.engine.diary import Diary, place
from portal.engine.forms import Tier
from portal.engine.index import Index
from portal.engine.rulebook import Rulebook
from portal.engine.rules.essentials import ESSENTIALS
from portal.engine.search import rounds
from portal.engine.search.annealer import Annealer
from tests.engine import generated

MOST_SCHEDULES = 6000


def is_schedule(index, placements):
    diary = Diary(index, placements)
    return not any(breach for count in ESSENTIALS.values() for breach in count(diary))


def ways_to_place(index, activity, length):
    others = [who for who in index.lecturers if who not in activity.examiners]
    ways = (
        replace(place(index, activity, length, span.first), room=room, examiners=activity.examiners + chosen)
        for span in index.spans(length)
        for room in index.rooms or [""]
        for chosen in combinations(others, activity.open_seats)
    )
    return [way for way in ways if is_schedule(index, [way])]


def ways_by_meeting(index):
    return [
        ways_to_place(index, each, length) for each in index.problem.activities for length in each.meetings
    ]


def schedules(index, meetings, placed=()):
    if not meetings:
        yield placed
        return
    for way in meetings[0]:
        if is_schedule(index, (*placed, way)):
            yield from schedules(index, meetings[1:], (*placed, way))
    yield from schedules(index, meetings[1:], placed)


def best_score(problem):
    """None if no schedule is valid."""
    rulebook = Rulebook(Index(problem))
    everything = schedules(rulebook.index, ways_by_meeting(rulebook.index))
    best = min(rulebook.score(judge(rulebook, placements)) for placements in everything)
    return None if best[Tier.HARD] else best


def tiny_problem(rng):
    while True:
        problem = generated.problem(rng)
        if 10 < prod(1 + len(ways) for ways in ways_by_meeting(Index(problem))) <= MOST_SCHEDULES:
            return problem


def most_placed(problem):
    annealer = Annealer(Choices(Rulebook(Index(problem)).forms), seed=0)
    list(rounds.fill(annealer, patience=20_000, deadline=math.inf))
    return placements_of(Index(problem), annealer.bookings())
