"""Columns that no schedule depends on reach the records, from one table or from a whole case."""

import pytest

from portal.models.faculty import Lecturer, Room, Student
from portal.services.common.errors import RefusedError
from tests import factories
from tests.factories import by_code
from tests.imports.import_factories import import_table

TABLES = {
    "lecturers": "lecturer,quota,outside\nD1,8,\nD2,,yes",
    "students": "student,credits,semesters_on_leave\nS1,138,2",
    "rooms": "room,name,link\nZoom,Daring 1,https://meet.example.org/a",
}


@pytest.mark.parametrize("whole_case", [False, True])
def test_they_are_stored(office, whole_case):
    if whole_case:
        factories.exam_round(office, **TABLES)
    else:
        for kind, text in TABLES.items():
            import_table(office, kind, "table.csv", text.encode())
    lecturers = [by_code(Lecturer, code) for code in ("D1", "D2")]
    assert [(each.quota, each.outside) for each in lecturers] == [(8, False), (None, True)]
    student, room = by_code(Student, "S1"), by_code(Room, "Zoom")
    assert (student.credits, student.semesters_on_leave) == (138, 2)
    assert (room.name, room.link) == ("Daring 1", "https://meet.example.org/a")


def test_a_link_must_be_a_web_address(office):
    with pytest.raises(RefusedError) as refusal:
        import_table(office, "rooms", "table.csv", b"room,link\nZoom,meet example")
    assert "A link starts with" in str(refusal.value.details[0])
