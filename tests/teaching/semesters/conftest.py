import pytest

from portal.models.faculty import Lecturer, Room
from tests.teaching.semester_factories import SheetPage, add_records, started_semester


@pytest.fixture
def plan(office):
    """Empty, in a faculty with three lecturers, two classrooms and a lab."""
    for code, name in {"D1": "Dr. Eka Putri, M.T.", "D2": "Dwi Santoso", "D3": "Tri Utami"}.items():
        add_records(Lecturer, code, name=name)
    add_records(Room, "R1", "R2", kind="kelas", capacity=40)
    add_records(Room, "L1", kind="lab")
    return started_semester(office)


@pytest.fixture
def client(office, client_of):
    return client_of(office)


@pytest.fixture
def sheet(client, plan):
    return SheetPage(client, f"/schedules/{plan.id}/classes")
