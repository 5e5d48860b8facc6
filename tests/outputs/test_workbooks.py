import re

import pytest

from portal.models.database import db
from portal.models.faculty import Programme
from tests import factories
from tests.workbooks import sheets_of

CLASSES = "class,course,credits,lecturers,groups,programme\n007,Algebra,1,D1,1A,P1\nK2,Logic,1,D1,1B,P1"
LECTURERS = 'lecturer,name,nip\nD1,"Dr. Ani, M.T.",001987'


def address(version):
    return f"/schedules/{version.plan_id}/versions/{version.id}/schedule.xlsx"


def test_the_schedules_page_offers_its_version_with_names_and_tables(office, client_of):
    plan = factories.semester(office, 'Odd "1"/\n=2', classes=CLASSES, lecturers=LECTURERS)
    draft, client = factories.draft(plan, first=True), client_of(office)

    link = re.search(r'href="([^"]+\.xlsx)"', client.get(f"/schedules/{plan.id}").text)[1]
    response = client.get(link)

    assert link == address(draft)
    assert response.headers["Content-Disposition"] == "attachment; filename=Odd_1_2_Draft.xlsx"
    sheets = sheets_of(response.data)
    assert sheets["By lecturer"][0][0] == "Dr. Ani, M.T."
    assert f"{plan.name} · Draft\nWithout a place: " in sheets["By lecturer"][1][0]
    assert {sheets["Without a place"][3][0], sheets["schedule"][1][0]} == {"007", "K2"}
    assert "001987" in sheets["lecturers"][1]


@pytest.mark.sqlite_only
def test_a_round_is_in_the_readers_language_but_its_tables_keep_their_names(office, client_of):
    version, client = factories.published(office, factories.exam_round(office), first=True), client_of(office)
    client.submit("/language", language="id")

    sheets = sheets_of(client.get(address(version)).data)

    assert sheets["Per hari"][0][0] == "Senin, 8 Januari 2091"
    assert sheets["schedule"] == [
        ["id", "day", "start", "end", "room", "examiners"],
        ["U1", "2091-01-08", "08:30", "10:00", "", "D2"],
    ]


def test_a_coordinator_gets_the_facultys_published_grids_but_neither_its_draft_nor_its_tables(
    office, client_of
):
    plan = factories.semester(office, classes=CLASSES.rpartition("\n")[0])
    plan.programme = None
    db.session.commit()
    published, draft = factories.published(office, plan, first=True), factories.draft(plan, first=True)
    client = client_of(factories.user("k", "coordinator", programme=factories.by_code(Programme, "P1")))

    sheets = sheets_of(client.get(address(published)).data)

    assert list(sheets) == ["Contents", "By day", "By lecturer", "By group", "In order of time"]
    assert client.get(address(draft)).status_code == 404
    assert client_of(factories.user("ani", lecturer="D1")).get(address(published)).status_code == 404
