"""From uploaded tables to a lecturer's and a student's phone, through the pages alone."""

import re
import shutil
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import press
from tests.factories import EXAMPLES, PASSWORD

MONDAY = date.today() + timedelta(days=14 - date.today().weekday())


def choose_password(page):
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The password again").fill(PASSWORD)
    press(page, "Save and sign in")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()


@pytest.fixture
def office(office, page_of):
    return page_of(office)


def upload(office, name, files):
    office.get_by_role("link", name="Schedules", exact=True).click()
    office.get_by_role("link", name="Import files").click()
    office.get_by_label("Files", exact=True).set_input_files(files)
    press(office, "Read the files")
    if name:
        office.get_by_label("Name of the schedule").fill(name)
        press(office, "Confirm the import")


def publish(office):
    press(office, "Publish")
    expect(office.get_by_role("status")).to_contain_text("Published.")


def phone_of(office, new_page, kind, code):
    office.get_by_role("link", name="Accounts", exact=True).click()
    office.get_by_role("link", name=kind).click()
    office.get_by_role("listitem").filter(has_text=code).get_by_role("button").click()
    phone = new_page(width=360)
    phone.goto(office.locator(".slip code").inner_text())
    choose_password(phone)
    expect(
        phone.get_by_role("heading", name="Your thesis" if kind == "Students" else "Your agenda")
    ).to_be_visible()
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360
    return phone


def test_an_exam_round(office, new_page, tmp_path):
    case = shutil.copytree(EXAMPLES / "pattimura-one-day", tmp_path / "case")
    sessions = (case / "sessions.csv").read_text().replace("2027-01-11", MONDAY.isoformat())
    (case / "sessions.csv").write_text(sessions.replace("08:00", "eight"))
    upload(office, None, sorted(case.glob("*.csv")))
    expect(office.get_by_role("alert")).to_contain_text("sessions.csv, row 2, column start")

    (case / "sessions.csv").write_text(sessions)
    upload(office, "January exams", sorted(case.glob("*.csv")))
    office.get_by_role("button", name="Generate").dblclick()
    expect(office.locator("#next-step")).to_contain_text("7 of 10 exams have a place")
    expect(office.locator("#left-out")).to_contain_text(re.compile("D09|D06"))
    expect(office.locator(".event")).to_have_count(7)
    exam = office.locator(".event").first.inner_text()
    student, time, supervisor = (re.search(each, exam)[0] for each in (r"S\d\d", r"\d\d:\d\d", r"D\d\d"))

    lecturer = phone_of(office, new_page, "Lecturers", supervisor)
    expect(lecturer.get_by_text("Nothing is coming up")).to_be_visible()
    office.get_by_role("link", name="Schedules").click()
    office.get_by_role("link", name="Review").click()
    publish(office)
    lecturer.reload()
    expect(lecturer.locator(".duty").filter(has_text=student)).to_contain_text("You supervise")
    own_exam = phone_of(office, new_page, "Students", student).locator(".own-exam")
    for fact in (f"Monday, {MONDAY.day} {MONDAY:%B %Y}", time, supervisor):
        expect(own_exam).to_contain_text(fact)


def test_a_timetable(office, new_page, tmp_path):
    case = shutil.copytree(EXAMPLES / "ipb", tmp_path / "case")
    (case / "students.csv").write_text("student,name,groups\nG541,Sari,shared\n")
    with (case / "settings.csv").open("a") as settings:
        settings.write(
            f"first_day,{date.today() - timedelta(weeks=2)}\nlast_day,{date.today() + timedelta(weeks=20)}\n"
        )
    upload(office, "Odd semester", shutil.make_archive(tmp_path / "ipb", "zip", tmp_path, "case"))
    press(office, "Generate")
    expect(office.locator("#next-step")).to_contain_text("Every meeting has a place (12)")
    expect(office.get_by_role("columnheader")).to_have_text(["Time", "R1", "R2"])
    office.get_by_label("Group").select_option("shared")
    expect(office.get_by_role("columnheader")).to_have_text(
        ["Time", "Monday", "Tuesday", "Wednesday", "Thursday"]
    )
    classes = office.locator(".event strong").all_inner_texts()
    publish(office)

    next_duty = phone_of(office, new_page, "Lecturers", "D1").locator(".duty:not(.off)").first
    expect(next_duty).to_contain_text(re.compile("M1.*Up next.*You teach", re.S))
    student = phone_of(office, new_page, "Students", "G541")
    student.get_by_role("link", name="Week", exact=True).click()
    expect(student.get_by_role("heading", name="Your week")).to_be_visible()
    while student.get_by_text("Holiday:").count():  # no class meets on one
        with student.expect_navigation():
            student.get_by_label("The week after").click()
    expect(student.locator(".duty")).to_have_count(len(classes))
    assert sorted(student.locator(".duty .time + div > strong").all_inner_texts()) == sorted(classes)


def test_watching_and_stopping(office):
    upload(office, "A month", sorted((EXAMPLES / "month").glob("*.csv")))
    press(office, "Generate")
    expect(office.locator("#placed")).to_contain_text("60 of 60 placed")
    best = office.locator("#best-so-far")
    best.get_by_role("link", name="Wed").click()
    expect(best.locator("[aria-current]")).to_contain_text("Wed")
    expect(best.locator(".event").first).to_be_visible()
    press(office, "Stop and keep the best so far")
    expect(office.locator("#next-step")).to_contain_text("Every exam has a place (60)")
    expect(office.get_by_role("button", name="Publish")).to_be_visible()
