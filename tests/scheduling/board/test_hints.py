"""The hints that the browser gets are the checker's verdicts, and blocked cells say why."""

from dataclasses import replace
from datetime import date

import pytest

from portal.engine.check import check
from portal.engine.diary import place, span_of
from portal.engine.index import Index
from portal.models.database import db
from portal.models.faculty import Holiday, Lecturer
from portal.services.bookings.away import mark_away
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.imports.preview import import_case
from portal.services.plans.placements import version_to_engine
from tests import factories
from tests.scheduling.board.cases import K1, K2, MONDAY, TUESDAY, U1, U2, U3, key_of

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize("case", ["pattimura-open-seats", "ipb"])
def test_each_hint_is_what_the_checker_says_after_that_move(office, at_board, case):
    plan = import_case(office, case, factories.example_files(case))
    placements = version_to_engine(factories.draft(plan, first=True))
    problem, visitor, seen = read_surrounded_problem(plan.whole).problem, at_board(plan), set()
    index, cost = Index(problem), check(problem, placements).cost
    for at in placements:
        others, activity = [each for each in placements if each != at], index.activities[at.id]
        slots = len(span_of(index, at).slots)
        length = next((each for each in activity.meetings if each.slots == slots), activity.meetings[0])
        expected = {}
        for span in index.spans(length):
            there = replace(place(index, activity, length, span.first), examiners=at.examiners)
            verdicts = [check(problem, [*others, replace(there, room=room)]) for room in index.rooms]
            expected[f"{there.day} {there.start}"] = [2 if v.faults else int(v.cost > cost) for v in verdicts]
        cells = visitor.get("hints", at).json["cells"]
        assert {time: [min(2, each) for each in states] for time, states in cells.items()} == expected
        seen.update(*expected.values())
    assert seen >= {0, 2}


def blockers(answer, time):
    return [answer["blockers"][state - 2] if state > 1 else None for state in answer["cells"][time]]


def test_a_blocked_cell_names_who_or_what_blocks(exams, at_board):
    visitor = at_board(exams)
    hints = visitor.get("hints", U1).json
    assert blockers(hints, f"{MONDAY} 570") == ["Ani is busy", "Ani is busy"]
    assert blockers(hints, f"{TUESDAY} 480") == [None, "S3"]
    assert blockers(visitor.get("hints", U3).json, f"{MONDAY} 570") == ["Budi cannot", "Budi cannot"]


def test_a_worse_cell_says_what_gives_way(exams, at_board):
    assert "runs later than the day" in at_board(exams).why(U3, TUESDAY, 570, "R2")


def test_why_not_names_the_other_schedule_the_time_away_and_the_holiday(office, exams, at_board):
    visitor = at_board(exams)
    assert "Blocked" not in visitor.why(U1, TUESDAY, 480, "R1")
    tuesdays = "setting,value\ndays,Tue\nfirst_day,2091-01-01\nlast_day,2091-01-26"
    factories.published(office, factories.semester(office, "Odd term", settings=tuesdays), first=True)
    assert "Ani has Algebra in “Odd term” on Tuesday, 08:00–09:00." in visitor.why(U1, TUESDAY, 480, "R1")
    day = date.fromisoformat(TUESDAY)
    mark_away(office, factories.by_code(Lecturer, "D3"), (day, day))
    assert "Citra is away on Tuesday, 9 January 2091." in visitor.why(U1, TUESDAY, 570, "R1")
    with transaction():
        db.session.add(Holiday(day=day, name="Dies natalis"))
    assert "is a holiday: Dies natalis." in visitor.why(U1, TUESDAY, 570, "R1")


def test_why_not_names_the_class_of_another_timetable(office, classes, at_board):
    other = factories.semester(
        office,
        "Evening school",
        settings="setting,value\ndays,Tue\nfirst_day,2091-01-01\nlast_day,2091-01-26",
        classes="class,course,credits,lecturers,groups\nK1,Drawing,1,L1,9Z",
    )
    factories.published(office, other, first=True)
    why = at_board(classes).why(K2, "Tue", 480, "R1")
    assert "L1 has Drawing in “Evening school” on Tuesday, 08:00–09:00." in why


def test_cards_that_can_be_swapped_are_marked(exams, classes, at_board):
    assert list(at_board(exams).get("swaps", U1).json["swaps"]) == [key_of(U2)]
    assert key_of(K2) not in at_board(classes).get("swaps", K1).json["swaps"]


@pytest.mark.sqlite_only
def test_a_student_who_blocks_a_cell_is_named(office, at_board):
    plan = factories.exam_round(
        office,
        sessions=f"date,start,end\n{MONDAY},08:00,09:30\n{TUESDAY},08:00,09:30",
        students="student,name\nS1,Sari",
        availability=f"who,day,level\nS1,{TUESDAY},no",
    )
    (at,) = version_to_engine(factories.draft(plan, first=True))
    assert blockers(at_board(plan).get("hints", at).json, f"{TUESDAY} 480") == ["Sari cannot"]
