from dataclasses import replace

from portal.documents.text.days import day_lines
from portal.documents.text.layout import in_columns, printable
from portal.documents.text.report import schedule_report
from portal.engine.check import check
from portal.engine.problem import Placement
from portal.engine.schedule import Schedule, Unplaced
from portal.messages import Message
from tests.tables.samples import EXAMS, TIMETABLE, read


def test_a_round_is_listed_by_day_and_time_with_names_where_known():
    problem = read(
        EXAMS,
        lecturers="lecturer,name\nAni,Dr. Ani\nBudi,\n",
        students="student,name\nS1,Sari\n",
    ).problem
    placements = [
        Placement("U1", "2027-01-11", 570, 660, "", ("Budi",)),
        Placement("U2", "2027-01-11", 480, 570, "", ("Budi",)),
    ]
    assert list(day_lines(problem, placements)) == [
        "Monday 2027-01-11",
        "  Time         Defense  Name  Student  Supervisors  Examiners",
        "  08:00–09:30  U2             S2       Dr. Ani      Budi",
        "  09:30–11:00  U1       Sari  S1       Dr. Ani      Budi",
        "",
    ]


def test_a_report_says_what_is_left_out_what_it_costs_and_whether_better_can_exist():
    problem = read(TIMETABLE, settings="setting,value\npreset,none\nearly,3\n").problem
    placements = (Placement("K1", "Tue", 540, 600, "Lab"),)
    unplaced = (Unplaced("K2", Message("Ani is away.")),)
    schedule = Schedule("feasible", "time_limit", 2, 1.0, placements, unplaced, check(problem, placements))
    lines = list(schedule_report(problem, schedule))
    assert lines[0] == "Tuesday"
    assert lines[4:6] == ["Did not fit (1)", "  K2: Ani is away."]
    assert lines[9].split()[:4] == ["early", "1", "3", "3"]
    assert lines[-3:] == [
        "Placed 1 of 2 meetings at cost 3.",
        "The search reached its time limit, after 1.0 s.",
        "A better schedule may exist, but none that places as many costs less than 2.",
    ]
    proved = replace(schedule, status="optimal", ending="proof")
    assert list(schedule_report(problem, proved))[-1] == "No better schedule exists: proved in 1.0 s."


def test_what_a_terminal_would_obey_is_shown_as_its_escape():
    assert printable("é\x1b[2J\r\n\x9b\u202e\ud800") == r"é\x1b[2J\r\n\x9b\u202e\ud800"


def test_columns_line_up_around_wide_and_escaped_characters():
    assert in_columns(("A", "B"), [("日本", "1"), ("\t", "22")], right=(1,)) == [
        "  A      B",
        "  日本   1",
        "  \\t    22",
    ]
