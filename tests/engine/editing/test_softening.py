from dataclasses import replace

from hypothesis import given

from portal.engine.check import check
from portal.engine.editing.softening import softened
from portal.engine.problem import Lecturer, Placement, Room
from portal.engine.schedule import Schedule
from tests.engine import generated
from tests.engine.brute_force import most_placed
from tests.engine.tiny import DATES, away, defense, exams, lesson, week

ROOMS = (Room("Flooded"), Room("Dry"))
FLOOD = away("Flooded", party="room")


def at(name, hour, room, examiners="", day=DATES[0]):
    return Placement(name, day, hour * 60, hour * 60 + 60, room, tuple(examiners))


def soften(problem, *placements):
    return softened(
        problem, Schedule("feasible", "proof", None, 0, placements, (), check(problem, placements))
    )


def test_two_that_lost_their_room_get_back_their_times_and_panels():
    previous = (at("U1", 8, "Flooded", "X"), at("U2", 9, "Flooded", "Y"))
    problem = exams(
        defense("U1"), defense("U2"), lecturers=map(Lecturer, "XYZ"), rooms=ROOMS, availability=FLOOD
    )
    gentle = soften(replace(problem, previous=previous), at("U1", 9, "Dry", "Z"), at("U2", 8, "Dry", "Z"))
    assert gentle.placements == (at("U1", 8, "Dry", "X"), at("U2", 9, "Dry", "Y"))


def test_only_the_examiner_who_cannot_come_is_replaced():
    problem = exams(defense("U", seats=2), lecturers=map(Lecturer, "WXYZ"), availability=away("W"))
    gentle = soften(replace(problem, previous=(at("U", 8, "", "WX"),)), at("U", 10, "", "YZ"))
    assert gentle.placements == (at("U", 8, "", "XY"),)


def test_a_class_that_has_to_change_its_time_keeps_its_room():
    problem = week(lesson("A", "D"), rooms=ROOMS, availability=away("D", 8))
    gentle = soften(
        replace(problem, previous=(at("A", 8, "Dry", day="Mon"),)), at("A", 9, "Flooded", day="Mon")
    )
    assert gentle.placements == (at("A", 9, "Dry", day="Mon"),)


def test_a_long_and_a_short_meeting_do_not_change_places_for_nothing():
    previous = (Placement("A", "Mon", 480, 600), Placement("A", "Tue", 480, 540))
    problem = week(lesson("A", "D", meetings=(2, 1)), days=("Mon", "Tue"), previous=previous)
    assert (
        soften(problem, replace(previous[0], end=540), replace(previous[1], end=600)).placements == previous
    )


@generated.seeded(60)
@given(generated.randoms)
def test_it_places_as_many_breaks_nothing_and_moves_no_more(rng):
    problem = replace(generated.problem(rng), previous=(), pins=())
    problem = replace(problem, rules={name: each for name, each in problem.rules.items() if name != "moves"})
    placements = tuple(most_placed(problem))
    earlier = replace(problem, availability=(), rooms=problem.rooms[::-1])
    problem = replace(problem, previous=tuple(most_placed(earlier)))
    before, after = check(problem, placements), check(problem, soften(problem, *placements).placements)
    assert (after.placed, after.missing, after.faults) == (before.placed, before.missing, before.faults)
    assert after.units("moves") <= before.units("moves")
