from datetime import datetime, timedelta

import pytest
from sqlalchemy import event

from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.services.common.faculty import list_active_stages, today
from portal.services.common.notices import count_unread
from portal.services.exams.results import hand_in_revision
from portal.services.outputs.dashboard import read_dashboard, remind_of_concerns
from tests import factories
from tests.exams.marks_factories import closed, held_exam, marked
from tests.exams.thesis_factories import PDF, bare_round, coded, supervised_thesis, verified_registration


def troubles(office, suffix=""):
    """One student in each list, named after it."""
    marked(office, held_exam(supervised_thesis(f"marks{suffix}"), days_ago=4), only=("D1", "D2", "D3"))
    revising = held_exam(supervised_thesis(f"revisions{suffix}"), days_ago=31)
    closed(office, revising, "major_revision")
    hand_in_revision(office, revising.id, PDF)
    supervised_thesis(f"limit{suffix}").student.cohort = str(today().year - 7)
    supervised_thesis(f"stalled{suffix}", created_at=utc_now() - timedelta(days=62))


def listed(user):
    return {
        topic: [each.subject.label for each in found.items]
        for topic, found in read_dashboard(user).concerns.items()
    }


@pytest.mark.sqlite_only
def test_each_list_holds_only_who_is_really_late(office):
    troubles(office)
    long_ago = utc_now() - timedelta(days=400)
    held_exam(supervised_thesis("just in time", created_at=long_ago), days_ago=3)
    closed(office, held_exam(supervised_thesis("due today"), days_ago=30), "minor_revision")
    closed(office, held_exam(supervised_thesis("just passed", created_at=long_ago), days_ago=5))
    graduate = supervised_thesis("graduate", created_at=long_ago)
    graduate.student.cohort = "2001"
    closed(office, held_exam(graduate, days_ago=100, stage=list_active_stages()[-1]))
    assert listed(office) == {topic: [topic] for topic in ("marks", "revisions", "limit", "stalled")}
    assert [each.total for each in read_dashboard(office).stages] == [6, 1, 0, 0, 1]


@pytest.mark.sqlite_only
def test_a_coordinator_sees_and_reminds_only_their_programme(office):
    troubles(office)
    own = factories.user("own", "coordinator", programme=coded(Programme, "P1"))
    other = factories.user("other", "coordinator", programme=coded(Programme, "P2"))
    assert listed(own) == listed(office)
    assert not any(listed(other).values()) and not any(each.total for each in read_dashboard(other).stages)
    assert remind_of_concerns(other, "marks", [1]) == 0


def test_a_reminder_goes_to_who_owes_and_once_a_day(office, client_of):
    troubles(office)
    accounts = [factories.user(code.lower(), lecturer=code) for code in ("D3", "D4")]
    before = [count_unread(account) for account in accounts]
    client = client_of(office)
    assert "Reminders sent: 1" in client.submit("/office/marks/remind", all="", next="/office/marks").text
    assert "already been reminded" in client.submit("/office/marks/remind", ids=1).text
    assert [count_unread(account) for account in accounts] == [before[0], before[1] + 1]


def test_a_round_with_candidates_is_generated_from_the_home_page(office, client_of):
    exam_round, client = bare_round(), client_of(office)
    button = f'action="/schedules/{exam_round.id}/generate"'
    assert button not in client.get("/", follow_redirects=True).text
    verified_registration(supervised_thesis(), exam_round)
    assert button in client.get("/", follow_redirects=True).text


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("who", "url"), [("office", "/office"), ("d4", "/todo"), ("d4", "/agenda")])
def test_the_number_of_queries_does_not_grow(office, client_of, who, url):
    def queries():
        seen = []

        def note(*call):
            seen.append(call[2])

        event.listen(db.engine, "before_cursor_execute", note)
        assert client.get(url).status_code == 200
        event.remove(db.engine, "before_cursor_execute", note)
        return len(seen)

    troubles(office)
    client = client_of(office if who == "office" else factories.user(who, lecturer="D4"))
    few = queries()
    for suffix in "ab":
        troubles(office, suffix)
    assert queries() == few


def test_what_an_outside_examiner_owes_waits_on_the_office(office, exam, client_of):
    def errands():
        return [(each.what, each.examiner.code) for each in read_dashboard(office).steps.errands]

    guest = coded(Lecturer, "D4")
    guest.outside = True
    db.session.commit()
    assert errands() == [("marks", "D4")]
    client = client_of(office)
    assert f"/exams/{exam.id}/members/{guest.id}" in client.get("/office").text
    assert f'href="/exams/{exam.id}"' in client.get(f"/theses/{exam.thesis_id}").text
    closed(office, exam, "minor_revision")
    assert errands() == []
    hand_in_revision(office, exam.id, PDF)
    assert errands() == [("sign_off", "D4")]
    assert "Answer for D4" in client.get(f"/exams/{exam.id}/members/{guest.id}").text


def test_a_thesis_stands_still_from_a_day_of_the_facultys_own_calendar(office):
    supervised_thesis("early riser", created_at=datetime(2020, 3, 1, 23))  # 06:00 on the 2nd in Jakarta
    (concern,) = read_dashboard(office).concerns["stalled"].items
    assert str(concern.why) == "Nothing since 2020-03-02."
