"""A class of no stated size is as large as its groups."""

import csv
import io
import zipfile
from datetime import date

import pytest

from portal.engine.problem import Placement
from portal.models.activities import Class
from portal.models.database import db
from portal.services.common.transaction import transaction
from portal.services.drafts.obstacles import find_obstacles
from portal.services.drafts.problems import read_problem
from portal.services.outputs.workbooks import export_plan
from portal.services.teaching.classes import remove_classes
from portal.services.teaching.meetings import MeetingKey, find_openings, load_meeting
from tests import factories
from tests.bookings.absences.cases import MONDAY, SEMESTER, first_of, stored_draft
from tests.imports.import_factories import import_files

TABLES = SEMESTER | {
    "classes": "class,course,credits,lecturers,groups,size\nK1,Algebra,1,D1,1A,",
    "students": "student,groups\n" + "\n".join(f"S{n},1A{';1B' * (n < 5)}" for n in range(30)) + "\nS99,1B",
    "rooms": "room,capacity\nR1,10\nR2,30",
}


def test_a_class_of_thirty_gets_no_room_of_ten(office):
    plan = factories.semester(office, **TABLES)
    [obstacle] = find_obstacles(stored_draft(plan, Placement("K1", "Mon", 480, 540, "R1")))
    assert "seats lacking, 20" in str(obstacle)
    factories.published(office, plan, first=True)
    at = first_of(plan)
    key = MeetingKey(at.activity_id, MONDAY if at.day == "Mon" else date(2091, 1, 9), at.start)
    [openings] = find_openings(load_meeting(office, key), [date(2091, 1, 10)]).values()
    assert {room.code for each in openings for room in each.rooms} == {at.room.code} == {"R2"}


@pytest.mark.parametrize(("shared", "section"), [(False, 30), (True, 15)])
def test_students_count_once_and_a_stated_size_wins(office, shared, section):
    rows = [
        "K1,Algebra,1,D1,1A,",
        "K2,Algebra,1,D2,1A,",
        "K3,Logic,1,D3,1A;1B,",
        "K4,Art,1,D4,1A,8",
        "K5,Law,1,D5,1C,",
    ]
    classes = "\n".join(["class,course,credits,lecturers,groups,size", *rows])
    plan = factories.semester(office, **TABLES | {"classes": classes})
    plan.sections_overlap = shared
    db.session.commit()
    assert [each.size for each in read_problem(plan).activities] == [section, section, 31, 8, None]


def test_an_export_states_the_size_and_importing_it_again_leaves_it_blank(office):
    plan = factories.semester(office, **TABLES)
    with zipfile.ZipFile(io.BytesIO(export_plan(office, plan))) as archive:
        files = [(name, archive.read(name)) for name in archive.namelist()]
    assert [
        each["size"] for each in csv.DictReader(dict(files)["classes.csv"].decode("utf-8-sig").splitlines())
    ] == ["30"]
    assert import_files(office, files).plan is plan
    assert factories.by_code(Class, "K1").size is None


@pytest.mark.parametrize("size", ["", "30"])
def test_a_deleted_class_that_still_meets_keeps_its_size(office, size):
    plan = factories.semester(office, **TABLES | {"classes": TABLES["classes"] + size})
    factories.published(office, plan, first=True)
    at = first_of(plan)
    with transaction():
        remove_classes(plan, [at.activity])
    key = MeetingKey(at.activity_id, MONDAY if at.day == "Mon" else date(2091, 1, 9), at.start)
    [openings] = find_openings(load_meeting(office, key), [date(2091, 1, 10)]).values()
    assert {room.code for each in openings for room in each.rooms} == {"R2"}
