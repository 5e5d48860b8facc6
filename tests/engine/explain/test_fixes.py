from dataclasses import replace

import pytest
from hypothesis import given, reject

from portal.engine.check import check
from portal.engine.explain.fixes import find_fixes
from portal.engine.problem import Availability, Lecturer, Room
from portal.engine.schedule import PinsCannotHoldError
from portal.engine.solve import Options, solve
from tests.engine import generated
from tests.engine.examples import example
from tests.engine.tiny import away, best, defense, exams, lesson, week

AMPLE_SECONDS = 60


def fixes(problem):
    return [
        (str(each.message), each.gain)
        for each in find_fixes(problem, best(problem).placements, AMPLE_SECONDS)
    ]


def test_a_lecturer_who_is_never_free_is_asked_for_an_hour_or_a_day():
    problem = exams(
        defense("U1", "D", 0), defense("U2", "D", 0), availability=[Availability("lecturer", "D", None)]
    )
    assert fixes(problem) == [
        ("Ask D for time on 2027-01-11, from 08:00 to 11:00.", 2),
        ("Ask D for time on 2027-01-11, from 08:00 to 09:00.", 1),
        ("Ask D for time on 2027-01-11, from 09:00 to 10:00.", 1),
    ]


def test_time_that_another_schedule_holds_is_not_asked_for():
    assert (
        fixes(exams(defense("U", "D", 0), availability=[Availability("lecturer", "D", None, firm=True)]))
        == []
    )


@pytest.mark.parametrize(
    ("problem", "fix"),
    [
        (week(lesson("A", "D"), lesson("B", "D"), hours=(8,)), "Add a period from 09:00 to 10:00."),
        (week(lesson("A", "D", meetings=[1, 1])), "Add a day: Tue."),
        (
            exams(defense("U1", "D", 0), defense("U2", "D", 0), hours=(8,), days=("2027-01-15",)),
            "Add a day: 2027-01-18.",
        ),
        (
            week(lesson("A", "D", size=60, room_kind="lab"), rooms=(Room("R"),)),
            "Add a room of the kind lab with 60 seats.",
        ),
        (
            week(
                lesson("A", "D", rooms=("R1",)),
                rooms=(Room("R1"), Room("R2")),
                availability=away("R1", party="room"),
            ),
            "Let A use room R2 too.",
        ),
        (
            exams(defense("U", examiners=("F",)), lecturers=[Lecturer("X")], availability=away("F")),
            "Let another examiner take the seat of F in U.",
        ),
        (
            week(lesson("A", "D"), lesson("B", "D"), lecturers=[Lecturer("D", max_per_day=1)]),
            "Raise the daily limit of D to 2.",
        ),
        (
            week(lesson("A", "D", meetings=[1, 1])),
            "Make “A class meets at most once a day” important instead of a must.",
        ),
    ],
)
def test_each_kind_of_fix_is_found_where_it_helps(problem, fix):
    assert (fix, 1) in fixes(problem)


def test_a_second_day_places_all_of_pattimuras_panels():
    assert fixes(example("pattimura-one-day"))[0] == ("Add a day: 2027-01-12.", 3)


@generated.seeded(40)
@given(generated.randoms)
def test_every_fix_comes_with_a_valid_schedule_that_places_more(rng):
    problem = replace(generated.problem(rng), previous=())
    try:
        placements = solve(problem, Options(time_limit=0.05)).placements
    except PinsCannotHoldError:
        reject()
    for found in find_fixes(problem, placements, AMPLE_SECONDS):
        verdict = check(found.fix.apply(problem), found.placements)
        assert verdict.faults == ()
        assert verdict.placed >= len(placements) + found.gain > len(placements)
