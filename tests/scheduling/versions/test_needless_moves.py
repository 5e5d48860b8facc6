"""A repair leaves alone a class that shares an exam's hour but never meets that exam."""

from dataclasses import replace

import pytest

from portal.models.activities import Class
from portal.models.faculty import Student
from portal.services.teaching.meetings import MeetingKey, cancel_meeting
from portal.services.teaching.sections import choose_section
from tests import factories
from tests.bookings.absences.cases import EXAM, LESSONS, MONDAY, SEMESTER, put_out
from tests.drafts.running import generated, places
from tests.scheduling.board.cases import Visitor

pytestmark = pytest.mark.sqlite_only

HEAD = "class,course,credits,lecturers,groups,weeks\n"
AS_PUBLISHED = [("K1", "Mon", 8), ("K2", "Tue", 8)]


def timetable(office, weeks=""):
    """Algebra is on Mondays at 08:00. `MONDAY` is in an even week."""
    classes = f"{HEAD}K1,Algebra,1,D1,1A,{weeks}\nK2,Logic,1,D1,1A,"
    return put_out(office, factories.semester(office, **SEMESTER | {"classes": classes}), *LESSONS)


def examine(office, student="S1", supervisor="D1"):
    plan = factories.exam_round(
        office,
        sessions=f"date,start,end\n{MONDAY},08:00,09:30",
        defenses=f"defense,student,supervisors,seats\nU1,{student},{supervisor},0",
    )
    put_out(office, plan, replace(EXAM, room="", examiners=()))


def test_a_class_of_the_other_weeks_stays_and_a_weekly_one_is_kept_out(office, client_of):
    plan = timetable(office, "odd")
    examine(office)
    assert places(generated(office, plan, repair=True)) == AS_PUBLISHED
    board = Visitor(client_of(office), plan)
    assert "Blocked" not in board.why(LESSONS[0], "Mon", 540, "R1")
    assert "D1 has the exam of S1 in “Round”" in board.why(LESSONS[1], "Mon", 540, "R1")


@pytest.mark.parametrize("who", [{}, {"student": "S7", "supervisor": "D5"}])
def test_a_class_that_is_cancelled_on_that_date_stays(office, who):
    plan = timetable(office)
    cancel_meeting(office, MeetingKey(factories.by_code(Class, "K1").id, MONDAY, 480))
    examine(office, **who)
    assert places(generated(office, plan, repair=True)) == AS_PUBLISHED


def test_a_class_that_the_candidate_does_not_take_stays(office):
    plan, account = timetable(office), factories.user("s7", student="S7")
    choose_section(account, factories.by_code(Student, "S7"), factories.by_code(Class, "K1").id, takes=False)
    examine(office, "S7", "D5")
    assert places(generated(office, plan, repair=True)) == AS_PUBLISHED
