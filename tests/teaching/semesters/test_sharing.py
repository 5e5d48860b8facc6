"""A coordinator in a faculty-wide semester."""

import cProfile
import pstats

import pytest

from portal.models.activities import Class
from portal.models.faculty import Lecturer, Programme
from tests import factories
from tests.teaching.semester_factories import SheetPage, add_class, started_semester

TABLES = {
    "periods": "period,start,end\n1,08:00,09:00\n2,10:00,11:00",
    "lecturers": "lecturer,name,programmes\nD1,Eka,P1\nD2,Dwi,P2",
    "students": "student,groups\nS1,1A",
    "classes": "class,course,credits,lecturers,groups,programme\nK1,Algebra,1,D1,1A,P1\nK2,Botany,1,D2,1B,P2",
    "pins": "id,day,start\nK1,Mon,08:00",
}


@pytest.fixture
def shared(office):
    return factories.semester(office, **TABLES)


@pytest.fixture
def head(shared, client_of):
    return client_of(factories.user("kaprodi", "coordinator", programme=factories.by_code(Programme, "P1")))


@pytest.mark.sqlite_only
def test_they_edit_their_own_classes_and_no_others(shared, head):
    sheet, other = SheetPage(head, f"/schedules/{shared.id}/classes"), factories.by_code(Class, "K2").id
    new = sheet.add(course="Civics")

    assert list(sheet.change(new, programme="P2")) == ["programme"]
    assert sheet.change(new, programme="") == {}
    sheet.send([{"key": "k", "id": other, "typed": {"size": "9"}, "seen": {}, "delete": True}])
    assert {row["course"]: row["programme"] for row in sheet.rows.values()} == {
        "Algebra": "P1",
        "Civics": "P1",
    }
    assert factories.by_code(Class, "K2").size is None
    for page in ("periods", "rules", "using/rooms", "tables.zip"):
        assert head.get(f"/schedules/{shared.id}/{page}").status_code == 404


@pytest.mark.sqlite_only
def test_they_have_their_own_lecturers_wishes_but_not_the_survey(shared, head):
    url = f"/schedules/{shared.id}/wishes"
    page = head.get(url).text
    answers = [
        head.get(f"/wishes/{shared.id}/{factories.by_code(Lecturer, each).id}") for each in ("D1", "D2")
    ]

    assert ("Eka" in page, "Dwi" in page, "Open the survey" in page) == (True, False, False)
    assert [each.status_code for each in answers] == [200, 404]
    assert head.submit(url, deadline="2091-01-02").status_code == 404


def test_they_view_what_is_published_and_never_the_facultys_draft(office, shared, head):
    url = f"/schedules/{shared.id}/views/programme"
    factories.draft(shared, first=True)
    assert "Algebra" not in head.get(url).text
    factories.published(office, shared, first=True)
    assert "Algebra" in head.get(url).text


def test_they_find_a_semester_that_has_no_classes_of_theirs_yet(office, head):
    assert f"/schedules/{started_semester(office).id}/programmes/" in head.get("/schedules").text


def test_a_deleted_class_comes_back_as_itself(office, shared, head):
    factories.published(office, shared, first=True)
    sheet = SheetPage(head, f"/schedules/{shared.id}/classes")
    before = dict(sheet.rows)
    ((row, cells),) = before.items()
    sheet.change(row, delete=True)
    sheet.send([{"key": "back", "id": None, "typed": cells, "seen": cells}])
    assert sheet.rows == before


@pytest.mark.sqlite_only
def test_the_page_of_an_outdated_draft_builds_the_problem_once(shared, client):
    factories.draft(shared, first=True)
    add_class(shared, "K3")
    with cProfile.Profile() as profile:
        client.get(f"/schedules/{shared.id}")
    assert pstats.Stats(profile).get_stats_profile().func_profiles["build_problem"].ncalls == "1"
