"""A tiny case for each rule, with the reason for its optimum. Outcomes are (placed, cost)."""

from dataclasses import replace

from portal.engine.problem import Lecturer, Length, Pin, Placement, Room
from tests.engine.tiny import DATES, away, best, defense, exams, hours_of, lesson, outcome, week

TWO_DAYS = ("Mon", "Tue")


def test_dislike():
    """Somebody must take 09:00, which both rank 3: the one of priority 1 pays 2, the other would pay 10."""
    problem = week(
        lesson("A", "D1", "G"),
        lesson("B", "D2", "G"),
        hours=(8, 9),
        lecturers=[Lecturer("D1", priority=5)],
        availability=away("D1", 9, level=3) + away("D2", 9, level=3),
        rules={"dislike": 1},
    )
    schedule = best(problem)
    assert (hours_of(schedule), schedule.cost) == ({"A": 8, "B": 9}, 2)
    assert outcome(replace(problem, rules={"dislike": "hard"})) == (1, 0)


def test_early():
    """One lecturer's three periods can at best be the day's places 0, 1 and 2."""
    assert outcome(
        week(lesson("A", "D", meetings=[2]), lesson("B", "D"), hours=range(8, 13), rules={"early": 2})
    ) == (2, 6)


def test_capacity():
    """Both need the same two periods, so the class of 35 gets the room of 30: five stand, twice."""
    classes = lesson("A", "D1", meetings=[2], size=50), lesson("B", "D2", meetings=[2], size=35)
    problem = week(*classes, hours=(8, 9), rooms=(Room("S", capacity=30), Room("L", capacity=50)))
    assert outcome(replace(problem, rules={"capacity": 1})) == (2, 10)
    assert outcome(problem) == (1, 0)


def test_rooms_used():
    """Four classes in three periods need two of the three rooms."""
    classes = [lesson(f"K{n}", f"D{n}") for n in range(4)]
    assert outcome(week(*classes, rooms=(Room("R1"), Room("R2"), Room("R3")), rules={"rooms_used": 1})) == (
        4,
        2,
    )


def test_different_days():
    """Three meetings in two days: one doubles up or, by default, stays out."""
    problem = week(lesson("A", "D", meetings=[1, 1, 1]), days=TWO_DAYS)
    assert outcome(replace(problem, rules={"different_days": 4})) == (3, 4)
    assert outcome(problem) == (2, 0)


def test_min_days():
    """It wants three days and the week has two. As a must, it binds only a class that is complete."""
    problem = week(lesson("A", "D", meetings=[1, 1, 1], min_days=3), days=TWO_DAYS)
    assert outcome(replace(problem, rules={"different_days": "off", "min_days": 5})) == (3, 5)
    assert outcome(replace(problem, rules={"different_days": "off", "min_days": "hard"})) == (2, 0)


def test_same_room():
    """Each room is closed on one of the class's two days."""
    closed = away("R1", party="room", days=("Mon",)) + away("R2", party="room", days=("Tue",))
    problem = week(
        lesson("A", "D", meetings=[1, 1]), days=TWO_DAYS, rooms=(Room("R1"), Room("R2")), availability=closed
    )
    assert outcome(replace(problem, rules={"same_room": 3})) == (2, 3)
    assert outcome(replace(problem, rules={"same_room": "hard"})) == (1, 0)


def test_sections_together():
    """One lecturer has two of the three sections, so there are two starts where one would do."""
    sections = [lesson(name, who, course="Maths") for name, who in (("A", "D1"), ("B", "D1"), ("C", "D2"))]
    assert outcome(week(*sections, rules={"sections_together": 1})) == (3, 1)


def test_lecturer_rest():
    """Three duties fill the day and make two adjacent pairs, even across the break; apart, two fit."""
    problem = week(*(lesson(name, "D") for name in "ABC"), hours=(8, 9, 13))
    assert outcome(replace(problem, rules={"lecturer_rest": 1})) == (3, 2)
    assert outcome(replace(problem, rules={"lecturer_rest": "hard"})) == (2, 0)


def test_group_rest():
    """Three classes in four periods leave one pause, and so one adjacent pair."""
    assert outcome(
        week(*(lesson(name, groups="G") for name in "ABC"), hours=range(8, 12), rules={"group_rest": 5})
    ) == (3, 5)


def test_lecturer_gaps():
    """Between the pins lie three periods: one is filled, one is blocked, one is idle."""
    pins = Pin("A", "Mon", 8 * 60), Pin("B", "Mon", 12 * 60)
    classes = (lesson(name, "D") for name in "ABC")
    problem = week(
        *classes, hours=range(8, 14), pins=pins, availability=away("D", 10), rules={"lecturer_gaps": 1}
    )
    assert outcome(problem) == (3, 1)


def test_group_gaps():
    """The lecturers come only at 08:00 and only at 10:00, so the group idles at 09:00."""
    problem = week(
        lesson("A", "D1", "G"), lesson("B", "D2", "G"), availability=away("D1", 9, 10) + away("D2", 8, 9)
    )
    assert outcome(replace(problem, rules={"group_gaps": 2})) == (2, 2)
    assert outcome(replace(problem, rules={"group_gaps": "hard"})) == (1, 0)


def test_isolated():
    """Three classes on days of two periods: a pair, and one alone."""
    problem = week(*(lesson(name, groups="G") for name in "ABC"), days=TWO_DAYS, hours=(8, 9))
    assert outcome(replace(problem, rules={"isolated": 2})) == (3, 2)
    assert outcome(replace(problem, rules={"isolated": "hard"})) == (2, 0)


def test_campus_days():
    """Four duties need two days of three periods; the second lecturer needs one."""
    classes = [lesson(name, "D1") for name in "ABCD"] + [lesson("E", "D2"), lesson("F", "D2")]
    assert outcome(week(*classes, days=("Mon", "Tue", "Wed"), rules={"campus_days": 1})) == (6, 3)


def test_group_days():
    """G's four classes need two days of three periods. H shares one of them, and its other joins that day."""
    classes = [lesson(name, groups="G") for name in "ABC"] + [
        lesson("D", groups="G H"),
        lesson("E", groups="H"),
    ]
    assert outcome(week(*classes, days=("Mon", "Tue", "Wed"), rules={"group_days": 2})) == (5, 6)


def test_max_days():
    """Four duties need two days, one more than the lecturer gives."""
    problem = week(
        *(lesson(name, "D") for name in "ABCD"), days=TWO_DAYS, lecturers=[Lecturer("D", max_days=1)]
    )
    assert outcome(replace(problem, rules={"max_days": 7})) == (4, 7)
    assert outcome(replace(problem, rules={"max_days": "hard"})) == (3, 0)


def test_max_in_row():
    """Four duties fill the day: the third and fourth are beyond two. With a pause, three fit."""
    problem = week(
        *(lesson(name, "D") for name in "ABCD"), hours=range(8, 12), lecturers=[Lecturer("D", max_in_row=2)]
    )
    assert outcome(replace(problem, rules={"max_in_row": 1})) == (4, 2)
    assert outcome(replace(problem, rules={"max_in_row": "hard"})) == (3, 0)


def test_room_changes():
    """Two classes and a lab fill the day; with the lab first or last, the room changes once."""
    classes = (
        lesson("A", "D", room_kind="class"),
        lesson("L", "D", room_kind="lab"),
        lesson("B", "D", room_kind="class"),
    )
    rooms = Room("R1", "class"), Room("R2", "class"), Room("Lab", "lab")
    problem = week(
        *classes, rooms=rooms, lecturers=[Lecturer("D", stay_in_room=True)], rules={"room_changes": 1}
    )
    assert outcome(problem) == (3, 1)


def test_expertise():
    """Two defenses at once and one expert. The examiner fixed by hand costs nothing."""
    defenses = defense("U1", fields=("ai",)), defense("U2", fields=("ai",), seats=2, examiners=("F",))
    problem = exams(*defenses, hours=(8,), lecturers=[Lecturer("E", expertise=("ai", "db")), Lecturer("X")])
    assert outcome(replace(problem, rules={"expertise": 10})) == (2, 10)
    assert outcome(replace(problem, rules={"expertise": "hard"})) == (1, 0)


def test_fairness():
    """The fresh lecturer's seats cost 1, 3 and 5; the first of one who has served one costs 3."""
    lecturers = [Lecturer("Fresh"), Lecturer("Busy", served=1)]
    assert outcome(
        exams(defense("U1"), defense("U2"), defense("U3"), lecturers=lecturers, rules={"fairness": 1})
    ) == (3, 7)


def test_chair():
    """Three panels at once, and two lecturers who may chair: one each, and one panel without."""
    lecturers = [Lecturer(f"D{n}", chair=n < 2) for n in range(6)]
    problem = exams(*(defense(f"U{n}", seats=2) for n in range(3)), hours=(8,), lecturers=lecturers)
    assert outcome(replace(problem, rules={"chair": 9})) == (3, 9)
    assert outcome(replace(problem, rules={"chair": "hard"})) == (2, 0)


def test_seniority():
    """One session, one supervisor: the candidate in semester 8 waits."""
    defenses = defense("New", "D", seats=0, seniority=8), defense("Old", "D", seats=0, seniority=14)
    schedule = best(exams(*defenses, hours=(8,), rules={"seniority": 1}))
    assert (hours_of(schedule), schedule.cost) == ({"Old": 8}, 8)


def test_recommended_seniority_outweighs_all_other_rules():
    """The senior by one semester goes first, though that is dear in every other way."""
    defenses = defense("New", "D1", seniority=13), defense("Old", "D2", seniority=14, fields=("ai",))
    problem = exams(
        *defenses,
        hours=(8,),
        rooms=(Room("R"),),
        lecturers=[Lecturer("D2", priority=1000, examines=False), Lecturer("X")],
        availability=away("D2", level=5),
        preset="recommended",
    )
    schedule = best(problem)
    weight = schedule.verdict.settings["seniority"]
    assert (hours_of(schedule), schedule.cost // weight) == ({"Old": 8}, 13)


def test_moves():
    """A's hour is lost. With no weight, B stays whatever it costs; with a small one, it moves up."""
    previous = Placement("A", "Mon", 9 * 60, 10 * 60), Placement("B", "Mon", 10 * 60, 11 * 60)
    problem = week(lesson("A", "D1"), lesson("B", "D2"), availability=away("D1", 9), previous=previous)
    kept, moved = (
        best(replace(problem, rules={"early": 1})),
        best(replace(problem, rules={"early": 1, "moves": 1})),
    )
    assert (hours_of(kept), kept.cost, kept.verdict.units("moves")) == ({"A": 8, "B": 10}, 2, 1)
    assert (hours_of(moved), moved.cost) == ({"A": 8, "B": 8}, 2)


def test_max_per_day():
    """One duty a day on two days, whether supervising or examining."""
    defenses = defense("U1", "D", seats=0), defense("U2"), defense("U3")
    assert outcome(exams(*defenses, days=DATES, lecturers=[Lecturer("D", max_per_day=1)])) == (2, 0)


def test_after():
    """Both would start the day, but the practicum must start later than its theory."""
    schedule = best(week(lesson("Lab", "D1", after="Theory"), lesson("Theory", "D2"), rules={"early": 1}))
    assert hours_of(schedule) == {"Theory": 8, "Lab": 9}


def test_a_pin_holds_even_if_it_keeps_two_others_out():
    classes = lesson("Pinned", "D1 D2"), lesson("A", "D1"), lesson("B", "D2")
    assert hours_of(best(week(*classes, hours=(8,), pins=(Pin("Pinned", "Mon", 8 * 60),)))) == {"Pinned": 8}


def test_odd_and_even_classes_share_a_lecturer_a_group_and_a_room():
    classes = [
        lesson(name, "D", "G", weeks=weeks) for name, weeks in (("A", "odd"), ("B", "even"), ("C", "every"))
    ]
    assert hours_of(best(week(*classes, hours=(8,), rooms=(Room("R"),)))) == {"A": 8, "B": 8}


def test_sections_overlap_for_a_group_only_where_that_is_allowed():
    problem = week(lesson("A", "D1", "G", course="Maths"), lesson("B", "D2", "G", course="Maths"), hours=(8,))
    assert (outcome(problem), outcome(replace(problem, sections_overlap=True))) == ((1, 0), (2, 0))


def test_a_defense_takes_the_fewest_unbroken_sessions_that_cover_its_minutes():
    """Ninety minutes take two sessions, and the break after 08:00 rules out the earliest two."""
    long = defense("U", "D", seats=0, meetings=(Length(minutes=90),))
    schedule = best(exams(long, hours=(8, 10, 11, 12), rules={"early": 1}))
    assert (schedule.placements, schedule.cost) == ((Placement("U", DATES[0], 10 * 60, 11 * 60 + 30),), 3)


def test_only_an_eligible_lecturer_is_chosen():
    lecturers = [
        Lecturer("Retired", examines=False),
        Lecturer("Elsewhere", programmes=("P2",)),
        Lecturer("Uncle"),
        Lecturer("Right", served=9),
    ]
    thesis = defense("U", "Supervisor", programme="P1", excluded=("Uncle",))
    assert best(exams(thesis, lecturers=lecturers, rules={"fairness": 1})).placements[0].examiners == (
        "Right",
    )
