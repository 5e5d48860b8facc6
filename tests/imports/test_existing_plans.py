import pytest

from portal.models.faculty import Lecturer
from portal.services.common.errors import RefusedError
from portal.services.imports.preview import import_case
from portal.services.outputs.workbooks import export_plan
from portal.services.plans.members import list_activities
from portal.services.plans.tables import read_plan_tables
from tests import factories
from tests.drafts.every_column import EVERY_COLUMN, SHARED
from tests.factories import ROUND, csv_files
from tests.imports.import_factories import import_files, import_table
from tests.teaching.semester_factories import add_records, started_semester


@pytest.mark.sqlite_only
def test_classes_and_availability_join_a_semester_and_keep_what_they_leave_blank(office):
    plan = started_semester(office)
    for tables in (
        {"classes": "class,credits,lecturers,size\nK1,2,D1,30", "availability": "who,day,level\nD1,Mon,no"},
        {"classes": "class,lecturers,size\nK1,,40"},
        {"availability": "who,day,level\nD1,Tue,no"},
    ):
        assert import_files(office, csv_files(tables), into=str(plan.id)).plan is plan
    stored = read_plan_tables(plan)
    assert [(each.credits, each.lecturers, each.size) for each in stored.classes] == [(2, ("D1",), 40)]
    assert [each.days for each in stored.availability if each.who == "D1"] == [("Tue",)]


@pytest.mark.sqlite_only
def test_exams_and_sessions_join_a_round_under_its_own_codes(office):
    plan = factories.open_round()
    tables = {
        "defenses": "defense,student,seats\nU02,S1,0",
        "sessions": "date,start,end\n2091-01-09,08:00,09:00",
    }
    for added in (3, 0):  # the student, the exam and the session
        assert import_files(office, csv_files(tables), into=str(plan.id)).changes.added == added
    assert ([each.code for each in list_activities(plan)], len(plan.sessions), plan.last_day.day) == (
        ["U01"],
        3,
        9,
    )


def test_a_round_with_no_list_of_lecturers_draws_on_the_facultys(office):
    import_table(office, "lecturers", "l.csv", b"lecturer,expertise\nD1,graphs\nD7,logic")
    lecturers = read_plan_tables(import_files(office, csv_files(ROUND)).plan).lecturers
    assert {each.id: each.expertise for each in lecturers} == {"D1": ("graphs",), "D2": (), "D7": ("logic",)}


def test_a_table_with_no_plan_to_go_into_is_refused(office):
    add_records(Lecturer, "D1")
    with pytest.raises(RefusedError, match="belongs in a semester or an exam round"):
        import_files(office, csv_files({"availability": "who,day,level\nD1,Mon,no"}))


@pytest.mark.parametrize("kind", EVERY_COLUMN)
def test_a_plans_export_imports_again_with_nothing_changed(office, kind):
    plan = import_case(office, kind, csv_files(SHARED | EVERY_COLUMN[kind]))
    factories.draft(plan, first=True)
    again = import_files(office, [("tables.zip", export_plan(office, plan))])
    assert (again.plan, [each for each in again.changes.sections if each.added or each.changed]) == (plan, [])
