from datetime import date

import pytest

from portal.models.activities import Class
from portal.models.faculty import Student
from portal.models.groups import Group
from portal.models.sections import SectionChoice
from portal.services.bookings.agenda import read_agenda_week
from portal.services.bookings.clashes import describe_clashes
from portal.services.common.errors import RefusedError
from portal.services.drafts.problems import read_problem
from portal.services.teaching.groups import regroup_students
from portal.services.teaching.sections import choose_section, read_sections
from tests import factories
from tests.teaching.semester_factories import SheetPage

TABLES = {
    "periods": "period,start,end\n1,08:00,09:00\n2,10:00,11:00",
    "students": "student,groups\nS1,1A",
    "classes": "class,course,credits,lecturers,groups\n"
    "K1,Algebra,1,D5,1A\nK2,Botany,1,D6,1B\nK3,Civics,1,D1,1B",
    "pins": "id,day,start\nK1,Mon,08:00\nK2,Mon,08:00\nK3,Mon,10:00",
}
SESSIONS = "date,start,end\n2091-01-08,08:00,09:00\n2091-01-08,10:00,11:00"
EXAM = "defense,student,supervisors,examiners,seats\nU1,S1,D9,D2,1"


@pytest.fixture
def plan(office):
    plan = factories.semester(office, **TABLES)
    factories.published(office, plan, first=True)
    return plan


@pytest.fixture
def sari(plan):
    return factories.user("sari", student="S1")


def choose(account, code, takes):
    choose_section(account, account.student, factories.by_code(Class, code).id, takes=takes)


def monday(account):
    return [duty.placement.activity.code for duty in read_agenda_week(account, date(2091, 1, 8))[0][1]]


def test_the_week_follows_what_is_added_and_hidden_and_shows_a_clash(sari, client_of):
    client, ids = client_of(sari), {code: factories.by_code(Class, code).id for code in ("K1", "K2")}
    assert monday(sari) == ["K1"]
    for _double_click in range(2):
        page = client.submit(f"/sections/{ids['K2']}/add", next="/sections")
    assert "meet at the same time: Algebra, Botany" in page.text
    assert client.get("/week?day=2091-01-08").text.count("Overlaps another") == 2
    page = client.submit(f"/sections/{ids['K1']}/hide", next="/sections")
    assert (monday(sari), "Hidden sections" in page.text, "same time" in page.text) == (["K2"], True, False)
    choose(sari, "K1", True)
    choose(sari, "K2", False)
    assert (monday(sari), factories.count(SectionChoice)) == (["K1"], 0)


def test_the_search_finds_by_course_or_group(sari):
    found = {
        text: [each.lesson.code for each in read_sections(sari.student, text).others.items]
        for text in ("civ", "1b", "%")
    }
    assert found == {"civ": ["K3"], "1b": ["K2", "K3"], "%": []}


def test_a_draft_is_not_on_offer(office, client_of):
    factories.draft(factories.semester(office, **TABLES), first=True)
    client = client_of(factories.user("sari", student="S1"))
    assert "Algebra" not in client.get("/sections?search=").text
    assert client.submit(f"/sections/{factories.by_code(Class, 'K2').id}/add").status_code == 404


@pytest.mark.sqlite_only
def test_the_sections_really_taken_block_the_exam_and_the_exam_blocks_them(office, plan, sari):
    exams = factories.exam_round(office, sessions=SESSIONS, defenses=EXAM)
    assert [each.start for each in factories.draft(exams, first=True).placements] == [600]
    choose(sari, "K1", False)
    choose(sari, "K3", True)
    assert [each.start for each in factories.published(office, exams, first=True).placements] == [480]
    assert ("activity", "K3", 480) in [
        (row.party, row.who, row.start) for row in read_problem(plan).availability
    ]


@pytest.mark.sqlite_only
def test_a_students_choice_does_not_stand_in_the_way_of_another_timetable(office, sari):
    choose(sari, "K3", True)
    other = factories.semester(
        office,
        "Other",
        periods="period,start,end\n1,10:00,11:00",
        students="student,groups\nS1,2A",
        classes="class,credits,groups\nX1,1,2A",
    )
    draft = factories.draft(other, first=True)
    assert (draft.placed, list(describe_clashes(draft))) == (1, [])


@pytest.mark.sqlite_only
def test_a_lecturers_classes_and_exams_are_in_one_agenda(office, plan):
    factories.published(
        office, factories.exam_round(office, sessions="date,start,end\n2091-01-08,13:00,14:00"), first=True
    )
    assert monday(factories.user("eka", lecturer="D1")) == ["K3", "U1"]


@pytest.mark.sqlite_only
def test_nobody_joins_a_class_that_meets_during_their_exam(office, plan, sari, client_of):
    exams = factories.exam_round(office, sessions=SESSIONS, defenses=EXAM)
    published = factories.published(office, exams, first=True)
    civics, group = factories.by_code(Class, "K3"), factories.by_code(Group, "1B")

    page = client_of(sari).submit(f"/sections/{civics.id}/add", next="/sections")
    assert "while Civics meets. Add it once the exam is over." in page.text
    with pytest.raises(RefusedError, match="published exams"):
        regroup_students(office, plan, [factories.by_code(Student, "S1")], [group.id], "join")
    sheet = SheetPage(client_of(office), f"/schedules/{plan.id}/classes")
    assert "has an exam on" in sheet.change(civics.id, groups="1B; 1A")["groups"]
    assert list(describe_clashes(published)) == []
    choose(sari, "K2", True)
    assert monday(sari) == ["K1", "K2", "U1"]
