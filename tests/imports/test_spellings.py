"""A code in another case is the same code, in files and in forms."""

import pytest
from sqlalchemy import select

from portal.models.activities import Class
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.groups import Group
from portal.services.common.errors import RefusedError
from portal.services.drafts.problems import read_problem
from portal.services.records.editing import REGISTERS, act_on_records, add_record, change_record
from tests import factories
from tests.imports.import_factories import import_files, import_table
from tests.teaching.semester_factories import add_records

HEADER = "class,course,credits,lecturers,groups,programme,rooms,room_kind\n"
FIRST = {
    "classes": HEADER + "K1,Algebra,1,D1,1A,TI,R1,lab\nK2,algebra,1,d1,1a,ti,r1,Lab",
    "rooms": "room,kind,programmes\nR1,lab,ti",
    "students": "student,groups,programme\nS1,1a,TI",
    "availability": "who,day,from,to,level\nd1,Mon,12:00,13:00,cannot",
}
ONE_OF_EACH = [["TI"], ["D1"], ["R1"], ["S1"], ["1A"], ["Algebra"], ["K1", "K2"]]


def codes(*models):
    every = Programme, Lecturer, Room, Student, Group, Course, Class
    return [sorted(db.session.scalars(select(model.code))) for model in models or every]


def test_the_files_of_one_import_and_of_the_next_share_one_spelling(office):
    plan = factories.semester(office, **FIRST)
    assert codes() == ONE_OF_EACH
    assert {(x.lecturers, x.groups, x.room_kind) for x in read_problem(plan).activities} == {
        (("D1",), ("1A",), "lab")
    }
    again = {"classes": HEADER + "k2,ALGEBRA,2,d1,1a,tI,r1,LAB", "students": "student,groups\ns1,1a"}
    import_files(office, factories.csv_files(again), into=str(plan.id))
    import_table(office, "lecturers", "lecturers.csv", b"lecturer,name,programmes\nd1,Eka,ti")
    assert codes() == ONE_OF_EACH
    assert (factories.by_code(Lecturer, "D1").name, factories.by_code(Class, "K2").credits) == ("Eka", 2)


def test_a_list_with_both_spellings_is_refused_unless_both_are_stored(office):
    both = b"lecturer,name\nD1,Eka\nd1,Dwi"
    with pytest.raises(RefusedError, match="already in row 2"):
        import_table(office, "lecturers", "lecturers.csv", both)
    twins = add_records(Lecturer, "D1", "d1")
    import_table(office, "lecturers", "lecturers.csv", both)
    assert [each.name for each in twins] == ["Eka", "Dwi"]


@pytest.mark.parametrize("kind", ["programmes", "lecturers", "rooms", "courses", "students"])
def test_a_form_refuses_a_twin_but_stored_twins_can_be_changed_and_restored(office, kind):
    _, twin = add_records(REGISTERS[kind].model, "TÉ", "té", name="One")
    with pytest.raises(RefusedError, match="in the list already"):
        add_record(office, kind, {"code": "Té", "name": "Two"})
    assert change_record(office, kind, twin.id, {"name": "Other"}).name == "Other"
    for action in ("archive", "restore"):
        act_on_records(office, kind, action, [twin.id])
    assert not twin.archived


def test_a_rooms_kind_is_spelled_as_the_others(office):
    add_records(Room, "L1", kind="lab")
    assert add_record(office, "rooms", {"code": "L2", "kind": "LAB"}).kind == "lab"
