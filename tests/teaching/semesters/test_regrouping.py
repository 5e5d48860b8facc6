"""Changing the groups of a published class asks, tells, and leaves past weeks as they were."""

from datetime import date

import pytest
import time_machine
from icalendar import Calendar

from portal.models.faculty import Student
from portal.services.bookings.agenda import list_duties
from portal.services.outputs.calendars import build_calendar
from portal.services.plans.members import list_plan_groups
from portal.services.teaching.groups import regroup_students
from tests import factories
from tests.asking import agree, asked, told
from tests.factories import by_code, csv_files
from tests.imports.import_factories import import_files
from tests.teaching.semester_factories import SheetPage


@pytest.fixture
def running(office):
    """On four Mondays from 8 January, at one hour, S1 of 1A has Algebra and S2 of 1B has Biology."""
    plan = factories.semester(
        office,
        settings="setting,value\ndays,Mon\nfirst_day,2091-01-08\nlast_day,2091-01-31",
        classes="class,course,credits,lecturers,groups\nK1,Algebra,1,D1,1A\nK2,Biology,1,D2,1B",
        students="student,groups\nS1,1A\nS2,1B\nS3,",
    )
    return factories.published(office, plan, first=True).plan


def on(day):
    return time_machine.travel(date(2091, 1, day))


def weeks(code):
    duties = list_duties(None, by_code(Student, code).id)
    return " ".join(f"{each.placement.activity.label[0]}{each.day.day}" for each in duties)


def group(plan, code):
    return next(each.id for each in list_plan_groups(plan) if each.code == code)


def test_the_sheet_asks_before_a_class_changes_its_group(office, client_of, running):
    with on(17):
        sheet = SheetPage(client_of(office), f"/schedules/{running.id}/classes")
        row = next(key for key, cells in sheet.rows.items() if cells["code"] == "K1")
        edit = {"key": "k", "id": row, "typed": {"groups": "1B"}, "seen": sheet.rows[row]}

        def send(agreed):
            headers = {"X-CSRFToken": sheet.token, "X-Agreed": agreed}
            return sheet.client.post(sheet.url, json=[edit], headers=headers).json

        question = send("no")
        words = " ".join(question["question"])
        assert "no longer on the agenda of S1" in words and "Algebra clashes with Biology for S2" in words
        assert weeks("S1") == "A8 A15 A22 A29"
        assert send(question["agreed"])["outcomes"]["k"]["errors"] == {}
    assert weeks("S1") == "A8 A15" and sorted(weeks("S2").split()) == [
        "A22",
        "A29",
        "B15",
        "B22",
        "B29",
        "B8",
    ]
    assert "From 2091-01-22, Algebra is no longer on the agenda of S1." in told(by_code(Student, "S1"))[-1]


def test_the_groups_page_asks_and_a_newcomer_gets_no_past(office, client_of, running):
    with on(17):
        client, fields = client_of(office), {"groups": group(running, "1A"), "numbers": "S3", "way": "join"}
        page = client.submit(f"/schedules/{running.id}/groups", agreed="", **fields)
        assert "Algebra is on the agenda of S3" in asked(page) and weeks("S3") == ""
        agree(client, page)
    assert weeks("S3") == "A22 A29" and len(told(by_code(Student, "S3"))) == 1


def test_weeks_out_of_a_group_stay_out_of_the_agenda_and_the_feed(app, office, running):
    student = by_code(Student, "S1")
    for day, way in ((10, "leave"), (17, "join")):
        with on(day):
            regroup_students(office, running, [student], [group(running, "1A")], way)
    assert weeks("S1") == "A8 A22 A29"
    feed = build_calendar(factories.user("sari", student="S1"), app.config["SETTINGS"])
    (series,) = Calendar.from_ical(feed).walk("VEVENT")
    assert (series["rrule"]["interval"], series["rrule"]["count"]) == ([1], [4])
    assert [each.dt.day for each in series["exdate"].dts] == [15]


def test_an_import_that_regroups_tells_and_keeps_the_past(office, running):
    with on(17):
        import_files(office, csv_files({"students": "student,groups\nS1,1B"}), into=str(running.id))
    assert weeks("S1") == "A8 A15 B22 B29" and "Biology is on the agenda" in told(by_code(Student, "S1"))[-1]


def test_regrouping_a_finished_semester_changes_no_agenda(office, running):
    student = by_code(Student, "S1")
    with time_machine.travel(date(2091, 6, 1)):
        regroup_students(office, running, [student], [group(running, "1A")], "leave")
    assert weeks("S1") == "A8 A15 A22 A29" and len(told(student)) == 1
