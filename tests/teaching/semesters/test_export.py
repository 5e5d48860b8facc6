import io
import zipfile
from dataclasses import replace

import pytest

from portal.engine.check import check
from portal.models.faculty import Lecturer, Programme, Room
from portal.services.drafts.problems import read_problem
from portal.services.imports.preview import import_case
from portal.services.outputs.workbooks import export_plan
from portal.tables.case import read_case, read_files
from tests import factories
from tests.drafts.every_column import EVERY_COLUMN, SHARED
from tests.teaching.semester_factories import SheetPage, add_records

pytestmark = pytest.mark.sqlite_only


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(("name", "cost"), [("untirta", 4), ("ipb", 19), ("ranked", 17), ("labs", 0)])
def test_an_example_reaches_its_cost_in_the_portal_and_exports_as_itself(office, name, cost):
    plan = import_case(office, name, factories.example_files(name))
    draft = factories.draft(plan)
    case = read_files(unzipped(export_plan(office, plan)))

    assert (draft.placed, draft.cost) == (draft.total, cost)
    assert case.problem == read_case(factories.EXAMPLES / name).problem
    assert check(case.problem, case.schedule).cost == cost


@pytest.mark.parametrize("kind", EVERY_COLUMN)
def test_every_column_survives_the_export(office, kind):
    files = factories.csv_files(SHARED | EVERY_COLUMN[kind])
    exported = read_files(unzipped(export_plan(office, import_case(office, kind, files))))
    assert exported.problem == read_files(dict(files)).problem


def test_what_another_schedule_holds_is_exported_as_closed_times(office):
    factories.published(office, factories.semester(office, classes="class,credits,lecturers\nK1,1,D1"))
    plan = factories.exam_round(office)
    (held,) = read_problem(plan).availability
    assert read_files(unzipped(export_plan(office, plan))).problem.availability == (
        replace(held, firm=False),
    )


def test_a_semester_made_through_the_pages_exports_the_problem_that_is_solved(client, plan, sheet):
    at = f"/schedules/{plan.id}"
    add_records(Programme, "P1")
    week = {
        "first_day": "2091-01-01",
        "last_day": "2091-03-01",
        "days": ["Mon", "Fri"],
        "prayer": "11.30-13.00",
    }
    client.submit(f"{at}/periods", periods="08.00-08.50\n08:50 – 09:40\n13.00-13.50", **week)
    theory = sheet.add(
        course="=SUM(A1)", section="A", meetings="2+1", lecturers="D1; D2", groups="1A", min_days="2"
    )
    sheet.add(
        credits="1", after="K001", weeks="genap", rooms="L1", room_kind="LAB", size="20", programme="P1"
    )
    eka, second, lab = (
        factories.by_code(Lecturer, "D1"),
        factories.by_code(Room, "R2"),
        factories.by_code(Room, "L1"),
    )
    limits = {"max_per_day": "2", "max_in_row": "1", "max_days": "3", "stay_in_room": "yes"}
    SheetPage(client, f"{at}/lecturers").change(eka.id, **limits)
    rooms = SheetPage(client, f"{at}/rooms")
    rooms.change(second.id, used="no")
    rooms.change(lab.id, programmes="P1", capacity="25")
    client.submit(f"{at}/fixed-times", who=f"room-{lab.id}", days=["Mon"], end="09.00")
    client.submit(f"{at}/fixed-times", pin="", lesson=theory, day="Mon", at=480, room="")
    client.submit(f"{at}/rules/preset", preset="rooms")

    files = unzipped(client.get(f"{at}/tables.zip").data)
    problem = read_files(files).problem

    assert problem == read_problem(plan)
    assert b"'=SUM(A1)" in files["classes.csv"]
    assert (len(problem.slots), len(problem.pins), problem.rules) == (6, 1, {"rooms_used": 2000})
    assert [(each.who, each.days, each.end) for each in problem.availability] == [
        ("*", ("Fri",), 780),
        ("L1", ("Mon",), 540),
    ]
    assert [(each.id, each.capacity, each.programmes) for each in problem.rooms] == [
        ("L1", 25, ("P1",)),
        ("R1", 40, ()),
    ]
    assert (problem.lecturers[0].max_days, problem.lecturers[0].stay_in_room, eka.max_days) == (3, True, None)
    assert (problem.activities[1].weeks, problem.activities[1].room_kind) == ("even", "lab")
