import pytest

from portal.services.plans.grid import build_grid_view
from portal.services.teaching.timetables import SHEET_KINDS, list_week_sheets, read_room_use
from tests import factories

TWO_PERIODS = "period,start,end\n1,08:00,09:00\n2,09:00,10:00"


def shown(grid):
    return sorted(each.activity.code for row in grid.rows for cell in row.cells for each in cell.placements)


@pytest.fixture
def draft(office):
    plan = factories.semester(
        office,
        periods=TWO_PERIODS,
        rooms="room\nR1\nR2",
        classes="class,credits,lecturers,groups,programme,rooms,weeks\nK1,1,D1;D2,1A;1B,P1,R1,\nK2,1,D2,,,R1,odd",
        availability="who,day,from,to,level\nR2,Mon,09:00,,no",
        pins="id,day,start\nK1,Mon,08:00",
    )
    return factories.draft(plan, first=True)


def test_a_meeting_is_on_the_sheet_of_each_of_its_owners_and_none_is_lost(draft):
    assert {
        kind: {each.code: shown(each.grid) for each in list_week_sheets(draft, kind)} for kind in SHEET_KINDS
    } == {
        "programme": {"P1": ["K1"], "": ["K2"]},
        "group": {"1A": ["K1"], "1B": ["K1"], "": ["K2"]},
        "lecturer": {"D1": ["K1"], "D2": ["K1", "K2"]},
        "room": {"R1": ["K1", "K2"]},
    }


def test_alternate_weeks_count_half_and_closed_periods_not_at_all(draft):
    use = read_room_use(draft)
    assert [use.by_room[room, None].percent for room in use.rooms] == [75, 0]
    assert [use.by_time["Mon", start].percent for start in (480, 540, None)] == [50, 50, 50]


@pytest.mark.sqlite_only
def test_the_pages_show_one_sheet_or_all(office, draft, client_of):
    client, url = client_of(office), f"/schedules/{draft.plan_id}"
    pages = [
        "views",
        "views/lecturer?of=D2",
        "views/lecturer?of=nobody",
        "views/lecturer?all",
        "views/programme?all",
    ]
    assert [client.get(f"{url}/{page}").text.count('class="event') for page in pages] == [1, 2, 1, 3, 3]
    assert "75%" in client.get(f"{url}/room-use").text


def test_before_generating_the_pages_say_what_to_do(office, client_of):
    client, url = client_of(office), f"/schedules/{factories.semester(office).id}"
    assert all("no week to show yet" in client.get(f"{url}/{page}").text for page in ("views", "room-use"))


def test_what_is_too_wide_for_paper_is_listed_or_printed_in_parts(office):
    plan = factories.semester(
        office,
        periods=TWO_PERIODS,
        rooms="\n".join(["room", *(f"R{n}" for n in range(13))]),
        classes="\n".join(["class,credits", *(f"K{n},2" for n in range(13))]),
    )
    draft = factories.draft(plan, first=True)
    (sheet,), parts = list_week_sheets(draft, "group"), build_grid_view(draft, {}).on_paper
    assert (sheet.grid.columns, len(shown(sheet.grid))) == ({"Mon": 1}, 13)
    assert [len(shown(part)) for part in parts] == [7, 6]
