import re
from datetime import date

import pytest
from sqlalchemy import event, select
from werkzeug.datastructures import MultiDict

from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Holiday, Programme, Room
from portal.models.plans import Round
from portal.services.drafts.problems import read_problem
from portal.services.plans.versions import find_published
from tests import factories
from tests.exams.rounds.faculty import candidate, codes, record, staff

NEW = "/rounds/new?month=2091-01"


def fields_of(page):
    """What a browser would send."""
    fields = MultiDict()
    for tag in re.findall(r"<input[^>]*>", page.text.split("<main")[1]):
        if "checkbox" not in tag or "checked" in tag:
            fields.add(re.search(r' name="(.*?)"', tag)[1], re.search(r' value="(.*?)"', tag)[1])
    return fields.to_dict(flat=False) | {"programme": "all"}


def sessions():
    return [(each.day.day, each.start) for each in db.session.scalars(select(Round)).one().sessions]


@pytest.mark.sqlite_only
def test_the_usual_round_opens_once_without_holidays_or_friday_prayer(office, client_of):
    staff()
    lab = record(Room, "L1", kind="lab")
    db.session.add(Holiday(day=date(2091, 1, 10), name="Dies Natalis"))
    db.session.commit()
    client = client_of(office)
    page = client.get(NEW)
    assert "Holiday: Dies Natalis" in page.text and "Friday prayer" in page.text
    for _ in range(2):
        assert "Waiting for registrations" in client.submit(NEW, **fields_of(page)).text
    usual = [(day, start) for day in (8, 9, 11, 12) for start in (480, 570, 660, 810, 900)]
    assert sessions() == [each for each in usual if each != (12, 660)]
    plan = db.session.scalars(select(Round)).one()
    assert (plan.deadline, plan.unused_rooms) == (date(2091, 1, 1), [lab.id])


def test_other_days_and_times_keep_what_was_unticked(office, client_of):
    plan, client = factories.open_round(), client_of(office)
    url = f"/schedules/{plan.id}/sessions"
    changes = {
        "last_day": "2091-01-09",
        "starts": "08.00; 9.30",
        "sessions": "2091-01-08T09:30",
        "minutes": 60,
    }
    client.submit(url, **fields_of(client.get(url)) | changes)
    assert sessions() == [(8, 570), (9, 480), (9, 570)]
    assert {each.end - each.start for each in plan.sessions} == {60}


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        ({"starts": "eight"}, "is not a time"),
        ({"starts": ","}, "Give from 1"),
        ({"starts": "08.00, 08.30"}, "has not ended by 08:30"),
        ({"starts": "23.30"}, "by midnight"),
        ({"last_day": "2090-01-01"}, "within 61 days"),
        ({"first_day": "0001-01-01"}, "Check the year"),
        ({"first_day": "2020-01-06", "last_day": "2020-01-07", "deadline": "2020-01-01"}, "have passed"),
        ({"deadline": "2091-02-01"}, "must close by"),
        ({"minutes": "9" * 30}, "is-invalid"),
        ({"sessions": []}, "at least one session"),
        ({"rooms": []}, "at least one room"),
        ({"rooms": "x"}, "is-invalid"),
    ],
)
def test_a_mistake_comes_back_marked(office, client_of, mistake, said):
    staff()
    client = client_of(office)
    page = client.submit(NEW, **fields_of(client.get(NEW)) | {"name": "Typed"} | mistake)
    assert (page.status_code, factories.count(Round)) == (422, 0)
    assert said in page.text and 'value="Typed"' in page.text


def test_a_coordinator_opens_only_their_programmes_round(app, client_of):
    own, other = record(Programme, "P1"), record(Programme, "P2")
    client = client_of(factories.user("kaprodi", "coordinator", programme=own))
    fields = fields_of(client.get(NEW))
    for programme, status in (("all", 422), (other.id, 422), (own.id, 200)):
        assert client.submit(NEW, **fields | {"programme": programme}).status_code == status
    assert db.session.scalars(select(Round)).one().programme is own


@pytest.mark.sqlite_only
def test_the_office_sets_a_panel_and_reviews_it(office, client_of):
    _, second, third, fourth = staff(4)
    plan, client = factories.open_round(), client_of(office)
    exam = candidate(plan, seats=2).defense
    url = f"/schedules/{plan.id}/exams/{exam.id}"
    assert client.submit(url, fixed=[second.id, second.id]).status_code == 422
    assert "Fixed by hand" in client.submit(url, fixed=[0, second.id], excluded=third.id).text
    factories.published(office, plan)
    client.submit(f"{url}/chair", version="published", chair=fourth.id)
    assert find_published(plan).placements[0].chair is fourth
    assert "<b>Chair:</b> D4" in client.get(f"/schedules/{plan.id}").text
    assert client.get(f"/schedules/{plan.id}/load").text.count("0 + 1 = <b>1</b>") == 2
    client.submit(url, fixed=[second.id, 0], usual=1)
    assert codes(exam.lecturers_as("examiner", "excluded")) == []


@pytest.mark.parametrize("who", ["supervisor", "examiner", "student", "coordinator"])
def test_nobody_else_reaches_the_draft_of_an_opened_round(office, client_of, who):
    staff(2)
    plan, programme = factories.open_round(), record(Programme, "P1")
    exam = candidate(plan, programme=programme).defense
    factories.draft(plan)
    people = {"supervisor": {"lecturer": "D1"}, "examiner": {"lecturer": "D2"}, "student": {"student": "S1"}}
    roles = [] if who in people else ["coordinator"]
    outsider = client_of(factories.user(who, *roles, programme=programme, **people.get(who, {})))
    insider = client_of(office)
    for page in ("", "/candidates", "/load", "/sessions", f"/exams/{exam.id}"):
        url = f"/schedules/{plan.id}{page}"
        assert (insider.get(url).status_code, outsider.get(url).status_code) == (200, 404)
    for url in ("/", "/agenda", "/notices"):
        assert (
            "08:00" not in outsider.get(url, follow_redirects=True).text.split("<main")[1].split("</main")[0]
        )


def test_an_exam_is_not_reached_through_another_round(app, client_of):
    programme = record(Programme, "P1")
    own, exam = factories.open_round(programme=programme), candidate(factories.open_round()).defense
    client = client_of(factories.user("kaprodi", "coordinator", programme=programme))
    assert client.get(f"/schedules/{own.id}/exams/{exam.id}").status_code == 404


def test_a_week_of_holidays_gives_way_to_the_next(office, client_of):
    db.session.add_all(Holiday(day=date(2091, 1, day), name="Libur") for day in range(8, 13))
    db.session.commit()
    assert fields_of(client_of(office).get(NEW))["first_day"] == ["2091-01-15"]


@pytest.mark.sqlite_only
def test_no_page_asks_more_of_the_database_for_more_candidates(office, client_of):
    staff(4)
    plan, client, statements = factories.open_round(days=4), client_of(office), []
    event.listen(db.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))

    def queries_with(numbers):
        for number in numbers:
            candidate(plan, f"S{number}", f"D{number % 4 + 1}", programme=record(Programme, f"P{number}"))
        factories.published(office, plan, first=True)
        candidate(plan, f"late {numbers[0]}")
        counts = []
        for url in [f"/schedules/{plan.id}{page}" for page in ("", "/candidates", "/load")]:
            statements.clear()
            assert client.get(url).status_code == 200
            counts.append(len(statements))
        return counts

    assert queries_with(range(2)) == queries_with(range(2, 6))


@pytest.mark.sqlite_only
def test_an_exam_is_kept_to_the_rooms_that_are_ticked(office, client_of):
    plan, client = factories.exam_round(office, rooms="room\nR1\nR2"), client_of(office)
    exam = factories.by_code(Defense, "U1")
    for rooms in (["R2"], []):
        ticked = [factories.by_code(Room, code).id for code in rooms]
        client.submit(
            f"/schedules/{plan.id}/exams/{exam.id}", rooms=ticked, fixed=exam.lecturers[-1].lecturer_id
        )
        assert list(read_problem(plan).activities[0].rooms) == rooms
