from datetime import date, timedelta

import pytest
from sqlalchemy import select

from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.models.notices import Notice
from portal.services.common.faculty import today
from portal.services.drafts.problems import read_problem
from portal.services.outputs.todo import count_todo
from portal.services.teaching.surveys import find_survey, list_asked_lecturers, open_survey
from portal.services.teaching.wishes import read_wishes, save_wishes
from tests import factories
from tests.teaching.semester_factories import add_class, add_records, started_semester


@pytest.fixture
def plan(office):
    plan = started_semester(office, days=("Mon",), periods=((480, 540), (540, 600)))
    add_class(plan, "K1", ["D1"])
    add_records(Lecturer, "D2")
    return plan


@pytest.fixture
def eka(plan):
    return factories.user("eka", lecturer="D1")


def page_of(plan, account):
    return f"/wishes/{plan.id}/{account.lecturer_id}"


def told():
    return list(db.session.scalars(select(Lecturer.code).join(Notice).order_by(Notice.id)))


def wishes(plan):
    return [(row.who, row.level, row.start, row.end) for row in read_problem(plan).availability]


def test_from_opening_through_an_answer_to_reminding_the_rest(office, plan, eka, client_of):
    staff, lecturer, url = client_of(office), client_of(eka), f"/schedules/{plan.id}/wishes"
    assert lecturer.get(page_of(plan, eka)).status_code == 404
    assert staff.submit(url, deadline=today() - timedelta(days=1)).status_code == 422
    for _double_click in range(2):
        staff.submit(url, deadline=today())
    assert (told(), count_todo(eka.lecturer)) == (["D1", "D2"], 1)
    assert page_of(plan, eka) in lecturer.get("/todo").text

    lecturer.submit(page_of(plan, eka), **{"paint-Mon-480": "no", "paint-Mon-540": "9"}, max_days="2")
    assert (wishes(plan), count_todo(eka.lecturer)) == ([("D1", None, 480, 540)], 0)
    assert (read_problem(plan).lecturers[0].max_days, eka.lecturer.max_days) == (2, None)

    assert "works (1): D2" in staff.submit(f"{url}/remind").text
    factories.user("dwi", lecturer="D2")
    assert "1 of 2 has answered" in staff.submit(f"{url}/remind").text
    assert "already reminded today" in staff.submit(f"{url}/remind").text
    assert told() == ["D1", "D2", "D2"]


@pytest.mark.parametrize("limit", ["0", "many", "1" * 30])
@pytest.mark.sqlite_only
def test_a_bad_limit_comes_back_with_the_week_still_painted(office, plan, eka, client_of, limit):
    open_survey(office, plan, today())
    page = client_of(eka).submit(page_of(plan, eka), **{"paint-Mon-480": "4"}, max_per_day=limit)
    assert (page.status_code, wishes(plan)) == (422, [])
    assert 'name="paint-Mon-480" value="4"' in page.text


def test_after_the_deadline_only_the_office_can_answer_and_the_record_says_so(office, plan, eka, client_of):
    open_survey(office, plan, today())
    find_survey(plan).deadline -= timedelta(days=1)
    db.session.commit()
    late = client_of(eka).submit(page_of(plan, eka), **{"paint-Mon-480": "5"})
    assert ("The last day to answer was" in late.text, wishes(plan), count_todo(eka.lecturer)) == (
        True,
        [],
        0,
    )

    assert "Entered by office" in client_of(office).submit(page_of(plan, eka), **{"paint-Mon-480": "5"}).text
    entry = db.session.scalars(select(AuditEntry).filter_by(action="wishes.answer")).one()
    assert (entry.user, entry.on_behalf_of, wishes(plan)) == (office, "D1", [("D1", 5, 480, 540)])


def test_closing_early_is_explained_and_can_be_undone(office, plan, eka, client_of):
    open_survey(office, plan, today())
    client_of(office).submit(f"/schedules/{plan.id}/wishes/close")
    assert "The office has closed the survey" in client_of(eka).get("/wishes", follow_redirects=True).text
    open_survey(office, plan, today())
    assert count_todo(eka.lecturer) == 1


def test_nobody_sees_a_colleagues_wishes(office, plan, eka, client_of):
    open_survey(office, plan, today())
    others = [
        factories.user("d2", lecturer="D2"),
        factories.user("k", "coordinator", programme=Programme(code="P")),
    ]
    for client in map(client_of, others):
        assert (
            client.get(page_of(plan, eka)).status_code,
            client.submit(page_of(plan, eka)).status_code,
        ) == (404, 404)


def test_last_semesters_answer_is_proposed_by_clock_time_and_counts_only_once_saved(office, plan, eka):
    save_wishes(office, plan, eka.lecturer, {("Mon", 540): 4}, {"max_in_row": 2})
    later = started_semester(
        office,
        first_day=date(2091, 8, 6),
        last_day=date(2091, 12, 1),
        days=("Mon",),
        periods=((450, 500), (500, 550), (600, 650)),
    )
    answer = read_wishes(later, eka.lecturer)
    assert (list(answer.week.paint.values()), answer.limits["max_in_row"]) == ([1, 4, 1], 2)
    assert (answer.taken_from, wishes(later)) == (plan, [])
    save_wishes(office, later, eka.lecturer, {}, {})
    assert read_wishes(later, eka.lecturer).taken_from is None


def test_priority_holds_in_this_semester_only(office, plan, eka, client_of):
    client, url = client_of(office), f"/schedules/{plan.id}/wishes/priorities"
    client.submit(url, **{f"priority-{eka.lecturer_id}": "3"})
    assert "Choose a priority" in client.submit(url, **{f"priority-{eka.lecturer_id}": "-1"}).text
    assert ([each.priority for each in read_problem(plan).lecturers], eka.lecturer.priority) == ([3, 1], 1)


@pytest.mark.sqlite_only
def test_a_programmes_survey_asks_its_own_lecturers_and_its_guests(office):
    plan = started_semester(office, programme=add_records(Programme, "P1")[0])
    add_records(Lecturer, "OWN", programmes=["P1"])
    add_records(Lecturer, "GUEST", "OTHER", programmes=["P2"])
    add_class(plan, "K1", ["GUEST"])
    assert [each.code for each in list_asked_lecturers(plan)] == ["GUEST", "OWN"]
