from dataclasses import replace

import pytest
from hypothesis import assume, given

from portal.engine.diary import Diary
from portal.engine.explain.blocking import blocking_set
from portal.engine.explain.relaxing import elements_of, relaxed, with_one_more
from portal.engine.index import Index
from portal.engine.problem import Lecturer, Room
from tests.engine import generated
from tests.engine.brute_force import most_placed
from tests.engine.tiny import away, best, defense, exams, lesson, week

AMPLE_SECONDS = 120
TRIANGLE = week(lesson("A", "D1 D2", "G"), lesson("B", "D2 D3"), lesson("C", "D3 D1"), hours=(8, 9))


@pytest.mark.parametrize(
    ("problem", "causes"),
    [
        (exams(defense("U", "D1 D2", 0), availability=away("D2"), rooms=(Room("R"),)), {"D2"}),
        (
            TRIANGLE,
            {"D1", "D2", "D3"},
        ),  # Each pair shares a lecturer, though nobody has more than two classes.
        (week(*(lesson(f"K{n}", f"D{n}") for n in range(4)), rooms=(Room("R"),)), {"the rooms (R)"}),
        (week(lesson("A", "D", meetings=[1, 1])), {"the must “A class meets at most once a day”"}),
        (
            exams(defense("U1"), defense("U2"), hours=(8,), lecturers=[Lecturer("X")]),
            {"the lecturers who may examine"},
        ),
    ],
)
def test_the_smallest_set_names_all_that_blocks_and_no_more(problem, causes):
    schedule = best(problem)
    blocking = blocking_set(problem, schedule.placements, schedule.unplaced[0].id, AMPLE_SECONDS)
    named = str(blocking.message).split("because of: ")[1].split(".")[0].split("; ")
    assert (blocking.finding, set(named)) == ("smallest", causes)


def test_what_the_search_only_missed_is_not_given_a_cause():
    assert blocking_set(week(lesson("A", "D")), [], "A", AMPLE_SECONDS).finding == "fits"


def test_out_of_time_it_says_so():
    schedule = best(TRIANGLE)
    blocking = blocking_set(TRIANGLE, schedule.placements, schedule.unplaced[0].id, seconds=0)
    assert (blocking.finding, blocking.elements) == ("unknown", ())


@generated.seeded(100)
@given(generated.randoms)
def test_relaxing_never_takes_a_place_away(rng):
    """Otherwise a set could be blamed for what the relaxing itself had blocked."""
    problem = replace(generated.problem(rng), previous=(), pins=())
    placements = most_placed(problem)
    assume(placements)
    name = placements[-1].id
    target = with_one_more(Diary(Index(problem), placements[:-1]), name)
    assume(len(most_placed(target)) == len(placements))
    own, others = elements_of(target, name)
    eased = relaxed(target, {element for element in own + others if rng.random() < 0.6}, name)
    assert len(most_placed(eased)) == Index(eased).meeting_count
