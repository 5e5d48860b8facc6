"""Replacing the only examiner who may chair is warned of."""

import pytest

from portal.models.faculty import Lecturer
from portal.services.plans.members import list_activities
from tests import factories
from tests.asking import agree, asked
from tests.factories import by_code
from tests.scheduling.board.cases import U1, stored

WARNING = "Nobody on this panel may then chair."


@pytest.fixture
def chaired(office):
    """D3 examines. Of the others D4 may chair, and D5 may not."""
    plan = factories.exam_round(
        office,
        sessions=f"date,start,end\n{U1.day},08:00,09:30",
        rooms="room\nR1",
        lecturers="lecturer,chair\nD1,no\nD3,yes\nD4,yes\nD5,no",
        defenses="defense,student,supervisors,seats\nU1,S1,D1,1",
    )
    return stored(plan, U1)


@pytest.mark.parametrize(("arriving", "warned"), [("D4", False), ("D5", True)])
def test_the_board_warns_before_and_after(at_board, chaired, arriving, warned):
    board = at_board(chaired)
    assert board.get("examiners", U1, leaving="D3").text.count(WARNING) == 1
    answer = board.post("examiner", U1, leaving="D3", arriving=arriving).text
    assert "Done" in answer and (WARNING in answer) == warned


def test_the_exams_page_asks_before_fixing_such_a_panel(office, client_of, chaired):
    client, (exam,), plain = client_of(office), list_activities(chaired), by_code(Lecturer, "D5")
    address = f"/schedules/{chaired.id}/exams/{exam.id}"
    assert not asked(client.submit(address, fixed=by_code(Lecturer, "D4").id, agreed=""))
    page = client.submit(address, fixed=plain.id, agreed="")
    assert asked(page) == WARNING
    agree(client, page)
    assert exam.lecturers_as("examiner") == [plain]
