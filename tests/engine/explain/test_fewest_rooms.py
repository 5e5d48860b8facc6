from portal.engine.explain.fewest_rooms import RoomUse, fewest_rooms
from portal.engine.problem import Pin, Room
from tests.engine.examples import example
from tests.engine.tiny import lesson, week

AMPLE_SECONDS = 240


def test_untirta_needs_four_rooms_and_three_hold_72():
    answer = fewest_rooms(example("untirta"), AMPLE_SECONDS)
    assert (len(answer.rooms), answer.proved, answer.schedule.verdict.placed) == (4, True, 90)
    assert (sum(use.used for use in answer.rooms), {use.open for use in answer.rooms}) == (206, {54})
    assert (answer.one_fewer.schedule.verdict.placed, answer.one_fewer.schedule.status) == (72, "optimal")


def test_the_room_to_do_without_is_the_one_that_fewest_need():
    classes = [lesson(f"K{n}", f"D{n}", room_kind="class") for n in range(2)]
    rooms = Room("R1", "class"), Room("R2", "class"), Room("Lab", "lab")
    answer = fewest_rooms(
        week(*classes, lesson("L", "D", room_kind="lab", weeks="odd"), rooms=rooms), AMPLE_SECONDS
    )
    assert [(use.used, use.open) for use in answer.rooms] == [(2, 3), (0.5, 3)]
    assert (answer.one_fewer.room, [each.id for each in answer.one_fewer.schedule.unplaced]) == ("Lab", ["L"])


def test_a_pinned_room_is_kept_and_the_last_room_is_not_taken_away():
    problem = week(lesson("A", "D"), rooms=(Room("R1"), Room("R2")), pins=(Pin("A", "Mon", 480, "R2"),))
    answer = fewest_rooms(problem, AMPLE_SECONDS)
    assert (answer.rooms, answer.one_fewer) == ((RoomUse("R2", 1, 3),), None)
