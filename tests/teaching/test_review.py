"""What the office is told before generating and before publishing."""

import pytest

from portal.models.database import db
from portal.services.bookings.clashes import describe_clashes
from portal.services.common.errors import RefusedError
from portal.services.plans.versions import find_published
from portal.services.scheduling.moving_exams import ask_to_move_exams
from portal.services.scheduling.outcome import read_outcome
from portal.services.scheduling.publishing import Concessions, publish
from portal.services.teaching.review import rate_wishes, summarize_wishes
from tests import factories
from tests.drafts.running import generated, places, run
from tests.teaching.semester_factories import add_class

TWO_PERIODS = "period,start,end\n1,08:00,09:00\n2,13:00,14:00"
HEAD = "class,credits,lecturers,groups,size,room_kind\n"


@pytest.mark.parametrize(
    ("classes", "told"),
    [
        ("K1,1,D1,1A,,\nK2,1,D1,1B,,", "D1 is needed for 2 slots, but is free for only 1."),
        ("K1,1,D1,1A,,\nK2,1,D2,1A,,", "1A is needed for 2 slots, but is free for only 1."),
        ("K1,1,D1,1A,90,", "No room holds its 90 students"),
        ("K1,1,D1,1A,,lab\nK2,1,D2,1B,,lab", "those that suit it (L1) are open for 1 slot in all"),
        ("K1,1,D1,1A,,", "no shortage was found"),
    ],
)
@pytest.mark.sqlite_only
def test_what_cannot_work_is_told_before_generating(office, client_of, classes, told):
    plan = factories.semester(office, classes=HEAD + classes, rooms="room,kind,capacity\nL1,lab,20\nR1,,40")
    assert told in client_of(office).get(f"/schedules/{plan.id}").text


@pytest.mark.sqlite_only
def test_a_pin_on_anothers_published_class_is_told(office, client_of):
    factories.published(office, factories.semester(office))
    plan = factories.semester(office, "Other", pins="id,day,start\nK1,Mon,08:00")
    assert "Move or remove the pin" in client_of(office).get(f"/schedules/{plan.id}").text


def test_the_outcome_names_who_came_off_worst_and_how_much_better_it_could_be(office):
    wishes = "who,from,to,level\nD1,08:00,09:00,4\nD1,13:00,14:00,5\nD2,13:00,14:00,5"
    classes = HEAD + "K1,1,D1,1A,,\nK2,1,D2,1B,,\nK3,1,D3,1C,,"
    draft = generated(
        office, factories.semester(office, classes=classes, periods=TWO_PERIODS, availability=wishes)
    )
    outcome = read_outcome(draft)
    assert [(row.code, row.levels) for row in rate_wishes(draft)] == [("D1", [4]), ("D2", [1])]
    assert str(summarize_wishes(rate_wishes(draft))).endswith("1 of the 2 with wishes. Worst off: D1.")
    assert str(outcome.quality) == "No better schedule exists under these rules."
    draft.optimal, draft.cost, draft.bound = False, 200, 189
    assert "at most 6% better" in str(read_outcome(draft).quality)


def clashing(office, sessions="2091-01-08,08:30,10:00\n2091-01-08,10:00,11:30"):
    exams = factories.exam_round(office, sessions="date,start,end\n" + sessions)
    factories.published(office, exams)
    plan = factories.semester(office, periods=TWO_PERIODS)
    return exams, plan, generated(office, plan, avoid_exams=False)


@pytest.mark.sqlite_only
def test_a_clash_with_an_exam_is_named_before_and_at_publishing_and_can_be_planned_around(office, client_of):
    _, plan, draft = clashing(office)
    client, address = client_of(office), f"/schedules/{plan.id}/versions/{draft.id}/publish"
    page = client.get(f"/schedules/{plan.id}").text
    assert "D1: booked twice" in page
    # The one form that publishes is the one that also cancels the clashing meeting.
    [form] = [each for each in page.split("<form")[1:] if address in each]
    assert "Cancel these meetings and publish" in form.split("</form>")[0]
    refused = client.submit(address)
    assert (refused.status_code, "D1: booked twice" in refused.text) == (409, True)
    assert places(generated(office, plan, repair=True)) == [("K1", "Mon", 13)]


def test_the_exam_can_move_instead_and_both_are_published_at_once(office, client_of):
    exams, plan, draft = clashing(office)
    run(ask_to_move_exams(office, plan.whole))
    client = client_of(office)
    assert "at 08:30 to " in client.get(f"/schedules/{plan.id}").text
    assert find_published(exams).number == 1
    for _ in range(2):
        assert (
            client.submit(f"/schedules/{plan.id}/versions/{draft.id}/publish?move_exams=1").status_code == 200
        )
    published = find_published(plan)
    assert (places(published), list(describe_clashes(published))) == ([("K1", "Mon", 8)], [])
    assert places(find_published(exams)) == [("U1", "2091-01-08", 10)]


@pytest.mark.sqlite_only
def test_nothing_is_published_if_the_exam_has_nowhere_to_go(office):
    _, plan, draft = clashing(office, "2091-01-08,08:30,10:00")
    assert run(ask_to_move_exams(office, plan.whole))["possible"] is False
    with pytest.raises(RefusedError):
        publish(office, plan.whole, draft.id, Concessions(move_exams=True))
    assert find_published(plan) is None


@pytest.mark.sqlite_only
def test_nothing_is_published_if_the_exams_new_time_has_gone(office):
    exams, plan, draft = clashing(office)
    run(ask_to_move_exams(office, plan.whole))
    del exams.sessions[1]
    db.session.commit()
    with pytest.raises(RefusedError, match="have changed since"):
        publish(office, plan.whole, draft.id, Concessions(move_exams=True))
    assert (find_published(plan), find_published(exams).number) == (None, 1)


@pytest.mark.sqlite_only
def test_a_class_added_since_the_draft_is_named(office, client_of):
    plan = factories.semester(office, periods=TWO_PERIODS)
    factories.draft(plan, first=True)
    add_class(plan, "K9", ["D1"])
    assert "fit them in:</strong> K9<" in client_of(office).get(f"/schedules/{plan.id}").text
