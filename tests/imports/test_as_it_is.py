import pytest

from portal.engine.editing.draft import Change
from portal.engine.problem import Placement
from portal.services.common.errors import RefusedError
from portal.services.plans.versions import find_draft
from portal.services.scheduling.publishing import Concessions, publish
from tests import factories
from tests.drafts.running import generated, places
from tests.factories import SEMESTER, csv_files
from tests.imports.import_factories import import_files
from tests.scheduling.board.cases import edit

TIMETABLE = SEMESTER | {
    "periods": "period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,10:00,11:00",
    "rooms": "room\nR1",
    "classes": "class,credits,lecturers\nK1,1,D1\nK2,1,D1\nK3,1,\nK4,1,D1",
    "schedule": """
        id,day,start,end,room
        K1,Mon,08:00,09:00,R1
        K2,Mon,08:00,09:00,
        K3,Mon,09:00,10:00,R1
        K4,Mon,10:00,11:00,""",
}
AS_IT_IS = Concessions(accept_faults=True)


@pytest.fixture
def draft(office):
    done = import_files(office, csv_files(TIMETABLE))
    assert list(map(str, done.clashes)) == ["D1 has K1 and K2 at once, on Mon at 08:00."]
    return find_draft(done.plan.whole)


@pytest.mark.sqlite_only
def test_it_is_published_only_on_purpose_and_then_blocks_exams(office, client_of, draft):
    client, url = client_of(office), f"/schedules/{draft.plan_id}"
    assert all(words in client.get(url).text for words in ("Publish as it is", "Repair", "Generate afresh"))
    assert client.submit(f"{url}/versions/{draft.id}/publish").status_code == 409
    page = client.submit(f"{url}/versions/{draft.id}/publish?as_it_is=1").text
    assert (draft.state, draft.placed, "D1 has K1 and K2" in page, "no clashes" in page) == (
        "published",
        4,
        True,
        False,
    )
    assert factories.draft(factories.exam_round(office)).placed == 0
    again = import_files(office, csv_files(TIMETABLE)).changes
    assert (again.added, again.changed, find_draft(draft.plan.whole)) == (0, 0, None)


@pytest.mark.sqlite_only
def test_a_later_change_may_keep_the_old_clash_but_not_make_a_new_one(office, draft):
    plan = draft.plan
    publish(office, plan.whole, draft.id, AS_IT_IS)
    publish(office, plan.whole, draft.id)
    at = {hour: Placement("K4", "Mon", hour * 60, hour * 60 + 60) for hour in (8, 9, 10)}
    publish(office, plan.whole, edit(office, plan, Change(at[10], at[9])).id)
    clashing = edit(office, plan, Change(at[9], at[8]))
    for concessions in (AS_IT_IS, Concessions()):
        with pytest.raises(RefusedError, match="K4"):
            publish(office, plan.whole, clashing.id, concessions)


def test_a_clash_with_another_published_schedule_is_never_accepted(office, draft):
    factories.published(office, factories.exam_round(office))
    assert not publish(office, draft.plan.whole, draft.id, AS_IT_IS)
    with pytest.raises(RefusedError, match="booked twice"):
        publish(office, draft.plan.whole, draft.id)


def test_its_own_clashes_are_listed_beside_those_with_another_timetable(office, draft):
    assert publish(office, draft.plan.whole, draft.id, AS_IT_IS)
    publish(office, draft.plan.whole, draft.id)
    other = {name: TIMETABLE[name].replace("K", "M") for name in ("classes", "schedule")}
    clashes = list(map(str, import_files(office, csv_files(TIMETABLE | other)).clashes))
    assert "booked twice" in clashes[0]
    assert [each for each in clashes if "at once" in each] == ["D1 has M1 and M2 at once, on Mon at 08:00."]


@pytest.mark.sqlite_only
def test_repair_completes_an_exam_at_its_own_time_unless_that_cannot_hold(office):
    """U1 and U2 share a supervisor and a time, so one must move. Early sessions would cost less."""
    tables = {
        "settings": "setting,value\nearly,5",
        "lecturers": "lecturer\nD1\nD2\nD3\nD4",
        "sessions": "date,start,end\n" + "\n".join(f"2091-01-08,{h}:00,{h}:50" for h in (10, 11, 12, 13)),
        "defenses": "defense,supervisors,seats\nU1,D1,1\nU2,D1,1\nU3,D2,1",
        "schedule": """
            id,day,start,end
            U1,2091-01-08,13:00,13:50
            U2,2091-01-08,13:00,13:50
            U3,2091-01-08,12:00,12:50""",
    }
    repaired = generated(office, import_files(office, csv_files(tables)).plan, repair=True)
    assert [(code, hour) for code, _, hour in places(repaired)] == [("U1", 13), ("U2", 10), ("U3", 12)]


@pytest.mark.sqlite_only
def test_repair_moves_a_meeting_for_which_no_room_is_left_at_its_time(office):
    tables = TIMETABLE | {
        "classes": "class,credits\nK1,1\nK2,1",
        "schedule": "id,day,start,end\nK1,Mon,08:00,09:00\nK2,Mon,08:00,09:00",
    }
    repaired = generated(office, import_files(office, csv_files(tables)).plan, repair=True)
    assert len({hour for *_, hour in places(repaired)}) == 2
