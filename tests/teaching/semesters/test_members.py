from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.services.drafts.problems import read_problem
from portal.services.plans.members import set_lecturer_terms
from tests import factories
from tests.teaching.semester_factories import add_class, add_records, started_semester


def test_a_started_semester_has_the_facultys_lecturers_and_rooms_of_today(office):
    plan = started_semester(office)
    add_class(plan, "K1", ["D1"], ["1A"])
    (second,), (_, unticked) = add_records(Lecturer, "D2"), add_records(Room, "R1", "R2")
    plan.unused_rooms = [unticked.id]
    set_lecturer_terms(plan, second, priority=3)
    db.session.commit()

    problem = read_problem(plan)

    assert [(each.id, each.priority) for each in problem.lecturers] == [("D1", 1), ("D2", 3)]
    assert ([room.id for room in problem.rooms], second.priority) == (["R1"], 1)


def test_an_uploaded_semester_gains_only_the_lecturers_that_its_classes_name(office):
    plan = factories.semester(office)
    add_records(Lecturer, "D2", "D3")
    add_class(plan, "K2", ["D3"])

    assert [each.id for each in read_problem(plan).lecturers] == ["D1", "D3"]
