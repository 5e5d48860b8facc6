"""The flat tables of a workbook lose nothing on their way back through the reader."""

import pytest

from portal.engine.check import check
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Room, Student
from portal.services.drafts.problems import read_problem
from portal.services.imports.preview import import_case
from portal.tables.case import read_files
from portal.tables.reader import read
from tests import factories
from tests.drafts.every_column import EVERY_COLUMN, SHARED
from tests.exams.thesis_factories import coded


@pytest.mark.sqlite_only
@pytest.mark.parametrize("kind", EVERY_COLUMN)
def test_a_versions_workbook_reads_as_the_same_problem_and_schedule(office, client_of, kind):
    files = factories.csv_files(SHARED | EVERY_COLUMN[kind])
    plan = import_case(office, kind, files)
    draft = factories.draft(plan, first=True)
    content = client_of(office).get(f"/schedules/{plan.id}/versions/{draft.id}/schedule.xlsx").data

    case = read_files({"schedule.xlsx": content})

    assert case.problem == read_files(dict(files)).problem
    assert (len(case.schedule), check(case.problem, case.schedule).cost) == (draft.placed, draft.cost)
    assert (
        read_problem(import_case(office, "Again", [("schedule.xlsx", content)])).activities
        == case.problem.activities
    )


def test_the_registers_read_back_with_their_details(office, client_of):
    programme, client = coded(Programme, "P1"), client_of(office)
    lecturer = {
        "name": "=Dr. Ani, M.T.",
        "nip": "198701012015041001",
        "phone": "0812",
        "chair": True,
        "quota": 0,
    }
    student = {"name": "Sari", "cohort": "2022", "gpa": 3.45, "credits": 120, "semesters_on_leave": 2}
    room = {"name": "Lab Dasar", "kind": "lab", "capacity": 30}
    db.session.add(Lecturer(code="0012", expertise=["Graf", "Basis data"], examines=False, **lecturer))
    db.session.add_all([Student(code="007", programme=programme, **student), Room(code="1.10", **room)])
    db.session.commit()
    kinds = ("lecturers", "students", "rooms")

    tables = read(
        [(f"{kind}.xlsx", client.get(f"/records/{kind}?format=xlsx").data) for kind in kinds]
    ).tables

    expected = (
        lecturer | {"lecturer": "0012", "expertise": ("Graf", "Basis data"), "examines": False},
        student | {"student": "007", "programme": "P1"},
        room | {"room": "1.10"},
    )
    for kind, values in zip(kinds, expected, strict=True):
        (row,) = tables[kind].records
        assert {name: row.values[name] for name in values} == values
