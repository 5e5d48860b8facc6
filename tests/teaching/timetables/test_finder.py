from datetime import date

import pytest

from portal.models.faculty import Lecturer, Student
from portal.services.bookings.away import mark_away
from portal.services.plans.members import list_plan_groups
from portal.services.teaching.finder import FinderScope, find_free_rooms, find_free_times
from tests import factories

# New Year's Day takes the first Monday, which leaves these.
MONDAYS = [date(2091, 1, day) for day in (8, 15, 22)]


def semester(office):
    return factories.semester(
        office,
        periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,10:00,11:00\n4,11:00,12:00",
        rooms="room,kind,capacity\nR1,class,40\nR2,class,20\nLAB,lab,30",
        students="student,groups\nS1,1A\nS2,1A",
        classes="class,credits,lecturers,groups,weeks\nK1,1,D1,1A,\nK2,1,D3,1B,odd",
        pins="id,day,start,room\nK1,Mon,08:00,R1\nK2,Mon,08:00,LAB",
        availability="who,day,from,to,level\nD1,Mon,11:00,,no\nD1,Mon,09:00,,5\nR2,Mon,11:00,,no",
    )


@pytest.fixture
def version(office):
    version = factories.published(office, semester(office), first=True)
    exam = factories.exam_round(office, sessions="date,start,end\n2091-01-08,09:00,10:00", rooms="room\nR2")
    factories.published(office, exam, first=True)
    return version


def rooms(*arguments, **wanted):
    return [(each.room.code, each.except_on) for each in find_free_rooms(*arguments, **wanted)]


def times(scope, *people, minutes=60):
    (monday,) = find_free_times(scope, people, minutes)
    return [(each.start // 60, each.end // 60, each.except_on) for each in monday.times]


@pytest.mark.sqlite_only
def test_rooms_are_free_by_classes_exams_closures_and_holidays(version):
    weekly, even, odd = FinderScope.of_semester(version), *(FinderScope(day, day) for day in MONDAYS[:2])
    assert rooms(weekly, "Mon", (480, 600)) == [("R2", MONDAYS[:1]), ("LAB", MONDAYS[1:2])]
    assert (rooms(even, "", (480, 600)), rooms(odd, "", (480, 600))) == ([("LAB", [])], [("R2", [])])
    assert rooms(weekly, "Mon", (660, 720)) == [("LAB", []), ("R1", [])]
    assert rooms(weekly, "Tue", (480, 540), size=25, kind="class") == [("R1", [])]
    assert rooms(FinderScope(date(2091, 1, 1), date(2091, 1, 1)), "", (600, 660)) == []


def test_people_are_free_by_classes_exams_time_away_and_cannot(office, version):
    weekly, teacher = FinderScope.of_semester(version), factories.by_code(Lecturer, "D1")
    classmate, group = factories.by_code(Student, "S2"), list_plan_groups(version.plan)[0]
    assert times(weekly, classmate) == [(9, 12, [])]
    assert times(weekly, group) == [(9, 12, MONDAYS[:1]), (10, 12, [])]
    assert times(FinderScope.of_week(MONDAYS[0]), teacher, classmate) == [(10, 11, [])]
    mark_away(office, teacher, (MONDAYS[2], MONDAYS[2]))
    assert times(weekly, teacher, minutes=120) == [(9, 11, [MONDAYS[0], MONDAYS[2]])]
    assert times(FinderScope.of_week(MONDAYS[2]), teacher) == []


def test_only_the_office_searches_by_a_draft(office, client_of):
    draft = factories.draft(semester(office), first=True)
    url = f"/free/rooms?when={draft.plan_id}-draft&weekday=Mon&start=8&end=09.00"
    assert "Free rooms: 2" in client_of(office).get(url).text
    lecturer = client_of(factories.user("eka", lecturer="D1"))
    assert (lecturer.get(url).status_code, "Semester" in lecturer.get("/free/times").text) == (422, False)
    assert client_of(factories.user("sari", student="S1")).get(url).status_code == 404


def test_the_pages_answer_and_name_mistakes(office, version, client_of):
    client = client_of(factories.user("eka", lecturer="D1"))
    assert "10:00–11:00" in client.get("/free/times?day=2091-01-09&lecturers=1&groups=1&students=S1").text
    assert "Holiday" in client.get("/free/rooms?day=2091-01-01&start=8&end=9").text
    mistakes = [
        "rooms?start=9&end=8", "rooms?start=noon&end=8", "rooms?start=8&end=9&day=9999-12-31",
        "rooms?start=8&end=9&size=-1", "times?students=nobody", "times?students=%00",
        "times?lecturers=1&minutes=x", "times?groups=1&day=2092-01-01",
    ]  # fmt: skip
    assert [client.get(f"/free/{each}").status_code for each in mistakes] == [422] * len(mistakes)
