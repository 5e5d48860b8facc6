import re
from datetime import date, timedelta

import pytest
from sqlalchemy import select

from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Holiday, Lecturer
from portal.models.supervision_logs import SupervisionLog
from portal.services.bookings.away import list_times_away, mark_away
from portal.services.common.faculty import today
from portal.services.common.notices import count_unread
from portal.services.exams.results import hand_in_revision
from portal.services.outputs.todo import LoadShare, count_todo, read_todo, read_workload
from tests import factories
from tests.diaries import held_duties
from tests.exams.marks_factories import closed, held_exam, marked
from tests.exams.thesis_factories import PDF, bare_round, coded, registration, supervised_thesis


def test_an_exam_moves_through_the_lists_of_its_panel(office, exam, people):
    def lists(code):
        lecturer = people[code].lecturer
        waiting = {name: len(items) for name, items in vars(read_todo(lecturer)).items() if items}
        assert count_todo(lecturer) == sum(waiting.values())
        return waiting

    assert lists("D3") == lists("D1") == {"marks": 1}
    marked(office, exam, only=("D3",))
    assert (lists("D3"), lists("D1")) == ({}, {"marks": 1})
    marked(office, exam)
    assert (lists("D3"), lists("D4")) == ({"closings": 1}, {})
    closed(office, exam, "minor_revision")
    assert lists("D3") == {}
    hand_in_revision(office, exam.id, PDF)
    assert lists("D3") == lists("D1") == {"revisions": 1}


@pytest.mark.parametrize("how", [{"days_ago": -1}, {"state": "draft"}])
def test_neither_a_draft_nor_an_exam_to_come_asks_for_marks(app, how):
    held_exam(supervised_thesis(), **how)
    assert count_todo(coded(Lecturer, "D3")) == 0


def test_meetings_and_registrations_are_approved_from_the_list(office, client_of):
    thesis = supervised_thesis(supervisors=("D1",))
    asked = registration(thesis, bare_round(), "with_supervisors")
    met = {"thesis": thesis, "lecturer": thesis.supervisors[0], "summary": "Chapter 1", "logged_by": office}
    logs = [SupervisionLog(held_on=date(2024, 1, day), **met) for day in (1, 2)]
    db.session.add_all(logs)
    db.session.commit()
    ids = [log.id for log in logs]
    stranger = client_of(factories.user("d9", lecturer=coded(Lecturer, "D9").code))
    assert stranger.submit("/todo/logs", ids=ids).status_code == 404
    client = client_of(factories.user("d1", lecturer="D1"))
    assert "To do (3)" in client.get("/todo").text
    client.submit("/todo/logs", ids=ids)
    approve = re.search(r'action="(/registrations/[^"]+)"', client.get("/todo").text)[1]
    assert "Nothing waits on you" in client.submit(approve).text
    assert ({log.state for log in logs}, asked.state) == ({"approved"}, "with_office")


def test_no_class_meets_on_a_holiday(office):
    factories.published(office, factories.semester(office), first=True)
    db.session.add(Holiday(day=date(2091, 1, 15), name="Founders' day"))
    db.session.commit()
    assert [duty.day.day for duty in held_duties(factories.user("d1", lecturer="D1"))] == [8, 22]


@pytest.mark.sqlite_only
def test_time_away_on_a_published_exam_is_told_to_both(office, client_of):
    held_exam(supervised_thesis(), days_ago=-2)
    account = factories.user("d4", lecturer="D4")
    client, url, day = client_of(account), f"/away/{account.lecturer_id}", today() + timedelta(days=2)
    assert "Still scheduled" not in client.submit(url, first=day, start="09.30").text
    assert count_unread(office) == 0
    for _ in range(2):
        assert "Still scheduled: S1" in client.submit(url, first=day, start="7", end="08.15").text
    assert (factories.count(Availability), count_unread(office)) == (2, 1)
    assert "D4 cannot come" in client_of(office).get("/office").text


def test_a_day_away_keeps_an_exam_off_it(office):
    plan = factories.exam_round(
        office, sessions="date,start,end\n2091-01-08,08:30,10:00\n2091-01-09,08:30,10:00"
    )
    mark_away(office, coded(Lecturer, "D2"), (date(2091, 1, 7), date(2091, 1, 8)))
    assert factories.draft(plan, first=True).placements[0].day == "2091-01-09"


def test_undoing_one_day_of_a_range_keeps_the_others(office, client_of):
    lecturer = coded(Lecturer, "D1")
    row = mark_away(office, lecturer, (date(2091, 1, 8), date(2091, 1, 10))).row
    url = f"/away/{lecturer.id}/{row.id}/undo"
    for _ in range(2):
        client_of(office).submit(url, first="2091-01-09")
    assert [each.row.days for each in list_times_away(lecturer)] == [["2091-01-08"], ["2091-01-10"]]


@pytest.mark.parametrize(
    "typed",
    [{"first": "2020-01-01"}, {"last": "2091-01-07"}, {"last": "9999-12-31"}, {"start": "25"}, {"end": "8"}],
)
@pytest.mark.sqlite_only
def test_a_mistake_in_time_away_marks_its_field(office, client_of, typed):
    fields = {"first": "2091-01-08", "start": "09.00"} | typed
    page = client_of(office).submit(f"/away/{coded(Lecturer, 'D1').id}", **fields)
    assert (page.status_code, page.text.count('aria-invalid="true"')) == (422, 1)
    assert all(f'value="{value}"' in page.text for value in fields.values())


@pytest.mark.sqlite_only
def test_a_lecturer_cannot_touch_anothers_time_away(office, people, client_of):
    other = people["D1"].lecturer
    row = mark_away(office, other, (date(2091, 1, 8),) * 2).row
    client = client_of(people["D2"])
    assert client.get(f"/away/{other.id}").status_code == 404
    assert client.submit(f"/away/{other.id}/{row.id}/undo").status_code == 404
    client.submit(f"/away/{people['D2'].lecturer_id}/{row.id}/undo")
    assert db.session.scalars(select(Availability)).one() is row


def test_load_stands_beside_the_average_of_the_facultys_own(office, exam):
    coded(Lecturer, "GUEST", outside=True)
    load = read_workload(coded(Lecturer, "D3"), today())
    assert (load.seats, load.theses) == (LoadShare(1, 0.5), LoadShare(0, 0.5))
    factories.published(office, factories.semester(office), first=True)
    assert read_workload(coded(Lecturer, "D1"), date(2091, 1, 10)).teaching == LoadShare(1, 0.25)
