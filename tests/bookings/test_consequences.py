"""A save that changes agendas asks first, and then tells those affected."""

from datetime import date

import pytest
import time_machine

from portal.models.faculty import Lecturer, Student
from portal.services.scheduling.details import change_details
from tests import factories
from tests.asking import agree, asked, told
from tests.factories import by_code


@pytest.fixture
def semester(office):
    classes = "class,course,credits,lecturers,groups,weeks\nK1,Algebra,1,D1,1A,odd"
    plan = factories.semester(office, classes=classes)
    factories.published(office, plan)
    return plan


@pytest.fixture
def exams(office):
    plan = factories.exam_round(office)
    factories.published(office, plan)
    return plan


def save_details(client, plan, **fields):
    return client.submit(f"/schedules/{plan.id}/details", **{"name": plan.name, "time_zone": ""} | fields)


def test_a_rounds_time_zone_is_saved_only_once_agreed_and_told_once(office, client_of, exams):
    client, student = client_of(office), by_code(Student, "S1")
    page = save_details(client, exams, time_zone="Asia/Jayapura", agreed="")
    assert "are now in WIT, not" in asked(page) and "Lecturers who will be told: 2. Students: 1." in asked(
        page
    )
    assert (exams.time_zone, len(told(student))) == ("", 1)
    agree(client, page)
    agree(client, page)
    assert exams.time_zone == "Asia/Jayapura"
    assert len(told(student)) == 2 and "are now in WIT" in told(student)[-1]


def test_a_request_without_the_field_saves_at_once_and_still_tells(office, client_of, exams):
    save_details(client_of(office), exams, time_zone="Asia/Jayapura")
    assert exams.time_zone == "Asia/Jayapura" and "WIT" in told(by_code(Lecturer, "D2"))[-1]


def test_a_save_that_changes_no_agenda_asks_nothing(office, client_of, exams):
    assert not asked(save_details(client_of(office), exams, name="Renamed", agreed=""))
    assert exams.name == "Renamed" and len(told(by_code(Student, "S1"))) == 1


def test_it_asks_again_when_the_consequences_have_changed(office, client_of, exams):
    client = client_of(office)
    page = save_details(client, exams, time_zone="Asia/Jayapura", agreed="")
    change_details(office, exams, exams.name, time_zone="Asia/Makassar")
    again = agree(client, page)
    assert "Something has changed since you were asked" in again.text and exams.time_zone == "Asia/Makassar"


@pytest.mark.parametrize("page", ["details", "periods"])
def test_a_first_day_that_flips_odd_and_even_weeks_names_the_dates(office, client_of, semester, page):
    client = client_of(office)
    fields = {"name": "S", "time_zone": "", "days": "Mon", "periods": "08:00-09:00", "agreed": ""}
    question = client.submit(
        f"/schedules/{semester.id}/{page}", first_day="2091-01-08", last_day="2091-01-26", **fields
    )
    assert "Algebra at 08:00 now takes place on" in asked(question) and "past" not in asked(question)
    assert semester.first_day == date(2091, 1, 1)
    agree(client, question)
    assert semester.first_day == date(2091, 1, 8)
    assert "now takes place on 2091-01-08; 2091-01-22." in told(by_code(Lecturer, "D1"))[-1]


def test_a_running_semesters_first_day_says_that_it_rewrites_the_past(office, client_of, semester):
    with time_machine.travel(date(2091, 1, 17)):
        days = {"first_day": "2091-01-08", "last_day": "2091-01-26"}
        page = save_details(client_of(office), semester, agreed="", **days)
    assert "This rewrites the past" in asked(page)


def test_a_long_question_is_folded_but_for_who_is_told(office, client_of):
    classes = ["class,credits,lecturers", *(f"K{number},1,D{number}" for number in range(20))]
    plan = factories.published(
        office, factories.semester(office, classes="\n".join(classes)), first=True
    ).plan
    page = client_of(office).submit(f"/schedules/{plan.id}/archive", agreed="")
    assert asked(page).endswith("Lecturers who will be told: 20. Students: 0.")
    assert "Further consequences: 8" in page.text and page.text.count("no longer takes place") == 20
