"""A person's feed, expanded to dates by another library."""

import re
from datetime import date

import pytest

from portal.engine.problem import Placement
from portal.models.absences import MeetingChange
from portal.models.database import db
from portal.models.faculty import Holiday, Room
from portal.services.accounts.roles import set_accounts_closed
from portal.services.common.faculty import current_faculty
from portal.services.outputs.calendars import build_calendar
from portal.settings import Settings
from tests import factories
from tests.bookings.absences.cases import EXAM, LESSONS, ROUND, SEMESTER, first_of, put_out, stored_draft
from tests.outputs.calendars.reading import meetings, occurrences, uids

ENGLISH = Settings(language="en")


def starts(user):
    return [start[5:16] for start, _, _ in meetings(build_calendar(user, ENGLISH))]


def test_a_link_is_private_and_ends_when_revoked_or_its_account_is_closed(office, client_of):
    put_out(office, factories.exam_round(office, **ROUND), EXAM)
    student = factories.user("sari", student="S1")
    client, app = client_of(student), client_of(None)

    def link():
        return re.search(r'id="feed">http://localhost(.*?)<', client.submit("/calendar/link").text)[1]

    first = link()
    assert link() == first
    feed = app.get(first)
    assert feed.content_type == "text/calendar; charset=utf-8"
    assert meetings(feed.data) == [("2091-01-08 08:00+07:00", "09:30", "Exam: S1")]
    assert uids(client.get("/calendar.ics").data) == uids(feed.data)
    assert app.get(f"/calendar/{student.calendar_key}.ics").status_code == 404
    client.submit("/calendar/revoke")
    second = link()
    assert [app.get(each).status_code for each in (first, second, "/calendar/%00é.ics")] == [404, 200, 404]
    for closed in (True, False):
        set_accounts_closed(office, "students", [student.student_id], closed)
        assert app.get(second).status_code == 404


@pytest.mark.sqlite_only
def test_an_exam_keeps_its_uid_when_it_moves_and_a_draft_shows_nowhere(office):
    plan = put_out(office, factories.exam_round(office, **ROUND), EXAM)
    chair, relieved = factories.user("a", lecturer="D4"), factories.user("b", lecturer="D2")
    [before] = occurrences(build_calendar(relieved, ENGLISH))
    moved = Placement("U1", "2091-01-09", 480, 570, "R1", ("D4", "D3"))
    stored_draft(plan, moved)
    assert (starts(relieved), starts(chair)) == (["01-08 08:00"], [])
    put_out(office, plan, moved)
    [after] = occurrences(build_calendar(chair, ENGLISH))
    assert (after["uid"], after["sequence"], after.start.day) == (before["uid"], before["sequence"] + 1, 9)
    assert (after["summary"], starts(relieved)) == ("Exam: S1 (Chair)", [])


@pytest.mark.sqlite_only
def test_holidays_and_single_meetings_that_are_cancelled_or_moved(office):
    plan = put_out(office, factories.semester(office, **SEMESTER), *LESSONS)
    student, algebra = factories.user("s", student="S7"), first_of(plan).activity_id
    assert starts(student) == ["01-08 08:00", "01-15 08:00", "01-22 08:00"]
    before = uids(build_calendar(student, ENGLISH))
    later = {"new_day": date(2091, 1, 24), "new_start": 600, "new_end": 660}
    db.session.add(Holiday(day=date(2091, 1, 8), name="Dies natalis"))
    db.session.add(MeetingChange(class_id=algebra, day=date(2091, 1, 15), start=480))
    db.session.add(MeetingChange(class_id=algebra, day=date(2091, 1, 22), start=480, **later))
    db.session.commit()
    content = build_calendar(student, ENGLISH)
    assert meetings(content) == [("2091-01-24 10:00+07:00", "11:00", "Make-up class: Algebra")]
    assert uids(content) == before


def test_a_make_up_outlives_the_weekly_time_that_it_was_for(office):
    plan = put_out(office, factories.semester(office, **SEMESTER), *LESSONS)
    later = {"new_day": date(2091, 1, 24), "new_start": 600, "new_end": 660}
    db.session.add(
        MeetingChange(class_id=first_of(plan).activity_id, day=date(2091, 1, 9), start=540, **later)
    )
    db.session.commit()
    assert starts(factories.user("d", lecturer="D8")) == [
        "01-08 08:00",
        "01-15 08:00",
        "01-22 08:00",
        "01-24 10:00",
    ]


def test_each_weekly_meeting_keeps_its_uid_when_one_passes_the_other(office):
    classes = "class,course,meetings,lecturers,weeks\nK1,Algebra,1+1,D1,even"
    tables = SEMESTER | {"classes": classes, "settings": SEMESTER["settings"].replace("Tue", "Tue;Wed")}
    plan, on = factories.semester(office, **tables), lambda day: Placement("K1", day, 480, 540, "R1")
    teacher, days = factories.user("d", lecturer="D1"), []
    for week in (("Mon", "Tue"), ("Tue", "Wed")):
        put_out(office, plan, *map(on, week))
        days.append({each.start.day: each["uid"] for each in occurrences(build_calendar(teacher, ENGLISH))})
    assert sorted(days[0]) == [8, 9, 22, 23]
    assert days[1] == {9: days[0][9], 10: days[0][8], 23: days[0][9], 24: days[0][8]}


def test_times_are_in_the_facultys_zone_or_the_plans_own(office):
    current_faculty().time_zone = "Asia/Makassar"
    db.session.commit()
    put_out(office, factories.semester(office, **SEMESTER), *LESSONS)
    exams = factories.exam_round(office, **ROUND, settings="setting,value\ntime_zone,WIT")
    put_out(office, exams, Placement("U1", "2091-01-08", 600, 690, "R1", ("D2", "D3")))
    found = [start for start, _, _ in meetings(build_calendar(factories.user("d", lecturer="D1"), ENGLISH))]
    assert found[:2] == ["2091-01-08 08:00+08:00", "2091-01-08 10:00+09:00"]


def test_users_text_stays_text(office):
    plan = put_out(office, factories.exam_round(office, **ROUND), EXAM)
    first_of(plan).activity.title = "A\r\nEND:VEVENT\rATTENDEE:x; <b>é</b>, {x} " + "long " * 30 + "end"
    factories.by_code(Room, "R1").name = "Hall; B,\x0b2"
    db.session.commit()
    [event] = occurrences(build_calendar(factories.user("s", student="S1"), ENGLISH))
    assert ("attendee" in event, event["location"]) == (False, "Hall; B, 2")
    assert event["description"].startswith("Title: A END:VEVENT ATTENDEE:x; < b>é< /b>, {x} long")
