"""Half-typed names, and codes that differ only in case, in the sheets."""

from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme
from portal.models.groups import Group
from portal.services.teaching.classes import open_sections
from portal.services.teaching.groups import add_groups
from tests.teaching.semester_factories import add_records


def codes(model):
    return sorted(db.session.scalars(select(model.code)))


def test_a_part_of_a_known_course_is_added_only_when_entered_twice(sheet):
    add_records(Course, "MK1", name="Basis Data II")
    for part in ("Bas", "data", "mk", "Basis Data"):
        (outcome,) = sheet.paste({"course": part, "section": "A"})
        assert "only part of “Basis Data II”" in str(outcome["errors"]["course"])
    assert codes(Course) == ["MK1"]
    edit = {"key": "k", "id": outcome["id"], "typed": {"course": part}, "seen": sheet.rows[outcome["id"]]}
    assert sheet.send([edit | {"repeated": ["course"]}])[0]["errors"] == {}
    assert codes(Course) == ["Basis Data", "MK1"]


def test_a_slip_leaves_the_catalogue_with_its_last_class(sheet):
    add_records(Course, "MK1", name="Logic")
    one, other, third = sheet.add(course="Alg"), sheet.add(course="Alg"), sheet.add(course="Logic")
    sheet.change(one, course="Algebra")
    assert codes(Course) == ["Alg", "Algebra", "MK1"]
    sheet.change(other, delete=True)
    sheet.change(third, course="Algebra")
    assert codes(Course) == ["Algebra", "MK1"]


def test_a_group_or_class_in_another_case_is_the_same(office, plan, sheet):
    add_groups(office, plan, "ti 3a, TI 3A")
    (course,) = add_records(Course, "MK1", level="3", programme=add_records(Programme, "TI")[0])
    open_sections(office, plan, [course.id], ["A"])
    row = sheet.add(course="Algebra", groups="x1; X1; Ti 3A")
    assert codes(Group) == ["ti 3a", "x1"]
    assert list(sheet.change(row, code="k001")) == ["code"]
    assert sheet.change(row, code="k002") == {}


def test_stored_twins_are_each_saved_as_themselves(sheet):
    add_records(Lecturer, "ab", "AB")
    row = sheet.add(course="Algebra", lecturers="ab; AB")
    assert sheet.change(row, lecturers=sheet.rows[row]["lecturers"] + "; D2") == {}
    assert sheet.rows[row]["lecturers"] == "ab (ab); AB (AB); Dwi Santoso"
