from dataclasses import replace

import pytest

from portal.engine.problem import Lecturer, Length, Pin, Room
from portal.engine.solve import solve
from tests.engine.tiny import away, best, defense, exams, lesson, week

CASES = {
    "No day has enough open slots without a break: it needs 2.": week(
        lesson("A", "D", meetings=[2]), hours=(8, 10)
    ),
    "No day has 200 open minutes without a break.": exams(
        defense("U", "D", 0, meetings=(Length(minutes=200),))
    ),
    "Dewi (D) is never free.": week(
        lesson("A", "D"), lecturers=[Lecturer("D", "Dewi")], availability=away("D")
    ),
    "Sari (S) is never free.": exams(
        replace(defense("U", "D", 0, groups=("S",)), name="Sari"), availability=away("S", party="group")
    ),
    "G is never free for long enough.": week(
        lesson("A", "D", "G", [2]), availability=away("G", 9, party="group")
    ),
    "D is free only at times that they dislike, and their wishes are a must.": week(
        lesson("A", "D"), availability=away("D", level=2), rules={"dislike": "hard"}
    ),
    "These are never free at the same time: D1; D3.": week(
        lesson("A", "D1 D2 D3"), availability=away("D1", 8, 9) + away("D2", 9) + away("D3", 10)
    ),
    "These are never free at the same time: D; a room that suits it (R).": week(
        lesson("A", "D"), rooms=(Room("R"),), availability=away("D", 8, 9) + away("R", 10, party="room")
    ),
    "No room holds its 60 students: the largest that suits it, L, seats 50.": week(
        lesson("A", "D", size=60), rooms=(Room("S", capacity=30), Room("L", capacity=50))
    ),
    "No room that it may use is of the kind lab.": week(
        lesson("A", "D", room_kind="lab"), rooms=(Room("R"),)
    ),
    "The rooms that would suit it belong to other programmes: R.": week(
        lesson("A", "D", programme="P1"), rooms=(Room("R", programmes=("P2",)),)
    ),
    "It has 2 open seats, but only these may examine it: X.": exams(
        defense("U", "D", 2), lecturers=[Lecturer("X")]
    ),
    "D sits on 4 panels, but the round has 3 sessions.": exams(*(defense(f"U{n}", "D", 0) for n in range(4))),
    "G is needed for 4 slots, but is free for only 3.": week(
        lesson("A", "D1", "G", [2]), lesson("B", "D2", "G", [2])
    ),
    "D has more duties (2) than their limit of 1 a day allows (1).": week(
        lesson("A", "D"), lesson("B", "D"), lecturers=[Lecturer("D", max_per_day=1)]
    ),
    "There are too few rooms: those that suit it (Lab) are open for 3 slots in all, but 4 are needed.": week(
        *(lesson(f"K{n}", f"D{n}", room_kind="lab") for n in range(4)), rooms=(Room("Lab", "lab"), Room("R"))
    ),
    "Of the times that suit everyone in it (2 in all), D is busy at 2.": week(
        lesson("A", "D", meetings=[2]), lesson("B", "D"), pins=(Pin("B", "Mon", 9 * 60),)
    ),
    "Of the times that suit everyone in it (1 in all), "
    "too few of its possible examiners (X) are free at 1.": exams(
        defense("U1"), defense("U2"), hours=(8,), lecturers=[Lecturer("X")]
    ),
    "There are too few rooms: together they are open for 3 slots, but 4 are needed.": week(
        *(lesson(f"K{n}", f"D{n}", rooms=(f"R{n % 3}", f"R{(n + 1) % 3}")) for n in range(4)),
        hours=(8,),
        rooms=(Room("R0"), Room("R1"), Room("R2")),
    ),
    "Its 2 meetings must be on different days, but with D it can be only on Tue.": week(
        lesson("A", "D", meetings=[1, 1]), days=("Mon", "Tue"), availability=away("D", days=("Mon",))
    ),
    "Of the times that suit everyone in it (3 in all), D is busy at 1. "
    "Where all are free, as on Mon at 08:00, it would break a must: "
    "D has B on Mon at 09:00 straight after A. (Lecturers rest between duties)": week(
        lesson("A", "D"), lesson("B", "D"), pins=(Pin("B", "Mon", 9 * 60),), rules={"lecturer_rest": "hard"}
    ),
}


@pytest.mark.parametrize("reason", CASES)
def test_the_reason_names_what_is_in_the_way(reason):
    assert [str(each.reason) for each in best(CASES[reason]).unplaced] == [reason]


def test_without_a_proof_the_reason_says_that_the_search_ended():
    problem = week(lesson("A", "D", meetings=[2]), lesson("B", "D"), pins=(Pin("B", "Mon", 9 * 60),))
    schedule = solve(problem, should_stop=lambda: True)
    assert (schedule.status, schedule.bound) == ("feasible", None)
    assert str(schedule.unplaced[0].reason).endswith(
        "The search ended before it could tell whether more would fit."
    )
