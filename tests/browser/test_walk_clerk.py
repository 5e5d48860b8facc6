"""A clerk, from an empty portal and her own files to a published semester and printed letters."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser import clerks_files as files
from tests.browser.visitor import Visitor, setup_link_in, words
from tests.english import is_english
from tests.pdfs import text_of
from tests.servers import running

MONDAY = date.today() - timedelta(days=date.today().weekday())


class Clerk(Visitor):
    def bring_in(self, file):
        self.menu("Home")
        self.follow("Import files")
        self.attach(*file)
        self.press("Read the files")

    def name_semester(self, label, name, first_day):
        self.field(label).fill(name)
        self.field("First day of teaching").fill(str(first_day))
        self.field("Last day of teaching").fill(str(first_day + timedelta(weeks=16)))

    def wait_for_draft(self):
        expect(self.button("Publish")).to_be_visible()
        self.page.wait_for_load_state()
        self.look()

    def register_for(self, student):
        self.follow("Register a student yourself")
        self.follow("Enter a title for them")
        self.go(self.main.get_by_role("listitem").filter(has_text=student).get_by_role("link"))
        self.field("Title").fill("Pewarnaan graf untuk jadwal ujian")
        self.field("Graf").check()
        self.field("Wished supervisor %(place)d", place=1).select_option(label="Dr. Dodi Hakim · Graf")
        self.press("Send the title")
        self.follow("Assign supervisors")
        self.press("Assign")
        self.follow("Register")
        self.attach()
        self.press("Send the registration")
        self.press("Approve for them")
        self.press("Verify")

    def exam_day(self):
        return self.main.locator("h2.d-print-block").text_content().strip()

    def mark_away(self, lecturer, day):
        self.menu("Home")
        self.follow("Lecturers' time away")
        self.follow(lecturer)
        while not (button := self.main.get_by_role("button", name=day)).count():
            self.follow("The month after")
        self.go(button)

    def fill_in_stationery(self):
        self.follow("Fill in the letterhead first.")
        self.field("City").fill("Makassar")
        self.press("Save")
        self.follow("Say who signs the letters first.")
        self.field("Name, with titles").fill("Dr. Gita Permata")
        self.field("Official position").fill("Wakil Dekan")
        self.press("Save")


@pytest.fixture
def clerk(new_page, tmp_path):
    with running(["serve", "--data", tmp_path / "data"], tmp_path, ready="/setup/") as (_, printed):
        yield Clerk(new_page(), setup_link_in(printed), audited=True)


def test_from_an_empty_portal_to_printed_letters(clerk):
    clerk.set_up("Fakultas MIPA")
    for people in (files.STAFF, files.STUDENTS):
        clerk.bring_in(people)
        clerk.press("Confirm the import")

    clerk.bring_in(files.TIMETABLE)
    clerk.name_semester("Name of the schedule", "Semester lalu", MONDAY - timedelta(weeks=52))
    clerk.press("Confirm the import")
    clerk.sees("This semester has ended.")
    clerk.follow("Start a semester from it")
    clerk.name_semester("Name of the semester", "Semester berjalan", MONDAY)
    expect(clerk.main.locator(".in-words").first).to_contain_text("Senin, ")
    clerk.press("Start the semester")
    clerk.follow("Periods")
    expect(clerk.field("Friday prayer")).to_have_value("11:30-13:00")
    clerk.menu("Home")
    expect(clerk.main).not_to_contain_text("Semester lalu")
    clerk.press("Generate")
    clerk.wait_for_draft()
    expect(clerk.main.locator("#next-step")).to_contain_text("(10)")
    clerk.press("Publish")

    clerk.follow("Give people their accounts")
    clerk.press("Links for all without a password")
    expect(clerk.main.locator(".slip")).to_have_count(6)
    clerk.sees("What the administrator must do")  # since the links lead to this computer

    clerk.menu("Schedules")
    clerk.follow("Open an exam round")
    clerk.press("Open the round")
    clerk.register_for("Sari Wulandari")
    clerk.menu("Home")
    clerk.press("Generate")
    clerk.wait_for_draft()

    clerk.mark_away("Dr. Dodi Hakim", first_day := clerk.exam_day())
    clerk.menu("Schedules")
    clerk.follow("Review")
    expect(clerk.main.locator("#attention")).to_contain_text("Dr. Dodi Hakim (0004048204)")
    expect(clerk.button("Publish")).to_have_count(0)
    clerk.press("Repair")
    clerk.wait_for_draft()
    assert (day := clerk.exam_day()) != first_day
    clerk.press("Publish")

    clerk.main.get_by_text(words("Print and download")).press("Enter")
    schedule = text_of(clerk.download("The schedule as PDF"))
    clerk.follow("Print the letters")
    clerk.fill_in_stationery()
    clerk.press("Issue all that are due (%(count)d)", count=8)
    letters = text_of(clerk.download("Download all as PDF"))
    for printed in (schedule, letters):
        assert all(fact in printed for fact in (day, "Sari Wulandari", "Dodi Hakim")), printed
        assert not is_english(printed)
    assert "Dr. Gita Permata" in letters
