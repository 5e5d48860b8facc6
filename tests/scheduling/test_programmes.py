"""One programme around the others' published classes."""

import re

import pytest

from portal.models.accounts import UserRole
from portal.models.faculty import Programme
from portal.models.plans import PlanPart
from portal.services.common.errors import RefusedError
from portal.services.drafts.announcing import compare_versions
from portal.services.plans.standing import list_parts
from portal.services.plans.versions import find_draft, find_published, list_versions
from portal.services.scheduling.publishing import publish
from portal.services.teaching.timetables import list_week_sheets, read_room_use
from tests import factories
from tests.drafts.running import generated, places

THREE_PERIODS = "period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,10:00,11:00"
HEAD = "class,programme,credits,lecturers,groups,weeks\n"


def shared(office, classes="A1,A,1,D1,1A,\nB1,B,1,D1,1B,\nC1,C,1,D3,1C,", **tables):
    plan = factories.semester(office, **{"classes": HEAD + classes, "periods": THREE_PERIODS} | tables)
    return plan, factories.by_code(Programme, "A"), factories.by_code(Programme, "B")


def release(user, plan, programme):
    return publish(user, PlanPart(plan, programme), generated(user, plan, programme).id)


def test_publishing_one_programme_neither_publishes_nor_loses_anothers_draft(office, client_of):
    plan, a, b = shared(office)
    c = factories.by_code(Programme, "C")
    whole, waiting = generated(office, plan).id, generated(office, plan, c).id
    release(office, plan, a)
    published = release(factories.user("b", "coordinator", programme=b), plan, b)
    assert places(published) == [("A1", "Mon", 8), ("B1", "Mon", 10)]  # with a rest for D1
    assert ([each.activity.code for each in published.left_out], published.total) == (["C1"], 3)
    assert (find_draft(plan.whole).id, find_draft(PlanPart(plan, c)).id) == (whole, waiting)
    client = client_of(office)
    assert "has published its classes since" in client.get(f"/schedules/{plan.id}").text
    page = client.get(f"/schedules/{plan.id}?version=published").text
    assert "wait for their programme to publish: 1" in page and "What does not fit" not in page


def test_what_a_programme_publishes_is_a_version_of_the_whole_semester(office, client_of):
    plan, a, _ = shared(office)
    whole, coordinator = generated(office, plan), factories.user("a", "coordinator", programme=a)
    published = release(coordinator, plan, a)
    assert list(list_versions(plan)) == [whole, published]
    assert {each.code for each in compare_versions(published, whole).lecturers} == {"D1", "D3"}
    assert [step for *_, step in list_parts(office, plan)] == ["", "", ""]
    client = client_of(coordinator)
    page = client.get(f"/schedules/{plan.id}/programmes/{a.id}").text
    assert "Published classes of this programme: 1 of 1." in page
    assert {client.get(link).status_code for link in re.findall(r'href="(/accounts/[^"]+)', page)} == {200}


@pytest.mark.sqlite_only
def test_of_two_drafts_that_clash_the_second_is_refused(office):
    plan, a, b = shared(office)
    late = generated(office, plan, b).id
    release(office, plan, a)
    with pytest.raises(RefusedError, match=r"D1 has .* at once"):
        publish(office, PlanPart(plan, b), late)


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("weeks", "placed"), [("even", 1), ("odd", 0), ("", 0)])
def test_the_other_weeks_of_a_published_class_are_free(office, weeks, placed):
    classes = f"A1,A,1,D1,1A,odd\nB1,B,1,D1,1B,{weeks}"
    plan, a, b = shared(office, classes, periods=factories.SEMESTER["periods"], rooms="room\nR1")
    release(office, plan, a)
    draft = generated(office, plan, b)
    assert (draft.placed, draft.total) == (placed, 1)


@pytest.mark.parametrize(("first_day", "placed"), [("2091-01-01", 0), ("2091-01-08", 1)])
def test_another_plans_weeks_are_counted_from_this_ones_start(office, first_day, placed):
    factories.published(office, factories.semester(office, classes=HEAD + "A1,A,1,D1,1A,odd"))
    settings = factories.SEMESTER["settings"].replace("2091-01-01", first_day)
    plan = factories.semester(office, "Other", settings=settings, classes=HEAD + "B1,B,1,D1,1B,odd")
    assert generated(office, plan).placed == placed


@pytest.mark.sqlite_only
@pytest.mark.parametrize("marked", ["D1,Tue,08:00,09:00,no", "D1,Mon,08:00,09:00,no"])
def test_another_plans_class_counts_toward_the_daily_limit(office, marked):
    """D1 may teach twice on the one day, and already teaches once, in a room that this plan lacks."""
    factories.published(office, factories.semester(office, rooms="room\nFar"))
    plan = factories.semester(
        office,
        "Other",
        periods=THREE_PERIODS,
        rooms="room\nR1",
        lecturers="lecturer,max_per_day\nD1,2",
        availability=f"who,day,from,to,level\n{marked}",
        classes=HEAD + "B1,B,1,D1,1B,\nB2,B,1,D1,2B,",
    )
    draft = generated(office, plan)
    assert [(each.start, each.room.code) for each in draft.placements] == [(600, "R1")]
    assert publish(office, plan.whole, draft.id).total == 2


@pytest.mark.sqlite_only
def test_a_coordinator_reaches_their_own_part_and_no_other(office, client_of):
    plan, a, b = shared(office)
    client, base = client_of(factories.user("b", "coordinator", programme=b)), f"/schedules/{plan.id}"
    assert f"{base}/programmes/{b.id}" in client.get("/schedules").text
    theirs, own = generated(office, plan, a).id, generated(office, plan, b).id
    assert "Every meeting has a place (1)" in client.get(f"{base}/programmes/{b.id}").text
    assert client.get(f"{base}/programmes/{a.id}").status_code == 404
    for action in (
        "generate?",
        f"generate?programme_id={a.id}",
        f"versions/{theirs}/publish?programme_id={a.id}",
    ):
        assert client.submit(f"{base}/{action}").status_code == 404
    assert client.submit(f"{base}/versions/{theirs}/publish?programme_id={b.id}").status_code == 409
    assert "Published." in client.submit(f"{base}/versions/{own}/publish?programme_id={b.id}").text
    assert places(find_published(plan)) == [("B1", "Mon", 8)]


@pytest.mark.sqlite_only
def test_each_programmes_draft_is_viewed_among_what_the_others_published(office, client_of):
    plan, a, b = shared(office, rooms="room\nR1")
    c, head = factories.by_code(Programme, "C"), factories.user("head", "coordinator", programme=b)
    head.roles.append(UserRole(role="coordinator", programme=c))
    release(office, plan, a)
    draft, _ = generated(office, plan, b), generated(office, plan, c)
    assert read_room_use(draft).by_time[None, None].percent == 67
    assert [(each.code, len(each.placements)) for each in list_week_sheets(draft, "lecturer")] == [("D1", 2)]
    client, url = client_of(head), f"/schedules/{plan.id}/views/group?programme_id="
    for programme, group in ((b, "1B"), (c, "1C")):
        page = client.get(f"{url}{programme.id}").text
        assert re.findall(r'<option value="(1.)"', page) == [group] and "Draft of C" in page
    assert client.get(f"{url}{a.id}").status_code == 404
