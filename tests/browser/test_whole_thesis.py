"""One student from an empty portal to graduation: the office on a laptop, everyone else on a phone."""

import sqlite3
from contextlib import closing
from datetime import date

import pytest
from playwright.sync_api import expect
from sqlalchemy import Date

from portal.models.base import Base
from tests.browser.visitor import Visitor, setup_link_in, words
from tests.servers import running

LECTURERS = ("Bayu", "Citra", "Dewi", "Eka", "Fajar")  # the first two supervise, and only Dewi can chair
TABLES = {
    "Add the lecturers": "lecturer,name,expertise,chair\n"
    + "\n".join(f"{name},{name},Aljabar,{'yes' if name == 'Dewi' else 'no'}" for name in LECTURERS),
    "Add the rooms": "room,link\nDaring,https://meet.example.org/sidang",
    "Add the students": f"student,name,programme,cohort\n2201,Sari,MAT,{date.today().year - 4}",
}


class Faculty:
    def __init__(self, new_page, setup_link, data):
        self.new_page, self.data = new_page, data
        self.office = office = Visitor(new_page(), setup_link)
        office.set_up("Fakultas MIPA")
        self.enter_records()
        office.menu("Home")
        office.follow("Hand out accounts")
        self.lecturers = dict(zip(LECTURERS, self.activated(), strict=True))
        office.follow("Accounts")
        office.follow("Students")
        (self.student,) = self.activated()

    def enter_records(self):
        office = self.office
        office.follow("Add the programmes")
        office.follow("Add a programme")
        office.field("Code").fill("MAT")
        office.field("Name").fill("Matematika")
        office.press("Save")
        for step, table in TABLES.items():
            office.menu("Home")
            office.follow(step)
            office.follow("Import files")
            office.attach("table.csv", table.encode())
            office.press("Read the files")
            office.press("Confirm the import")

    def activated(self):
        self.office.press("Links for all without a password")
        links = self.office.main.locator(".slip code").all_inner_texts()
        phones = [Visitor(self.new_page(width=360), link) for link in links]
        for phone in phones:
            phone.choose_password()
        return phones

    def agree_on_title(self):
        student, supervisor = self.student, self.lecturers["Bayu"]
        student.follow("Submit a title")
        student.field("Title").fill("Pewarnaan graf untuk jadwal ujian")
        student.field("Aljabar").check()
        for place, name in enumerate(LECTURERS[:2], 1):
            student.field("Wished supervisor %(place)d", place=place).select_option(label=f"{name} · Aljabar")
        student.press("Send the title")
        self.office.menu("Home")
        self.office.follow("Assign supervisors")
        self.office.follow("Assign supervisors")
        self.office.press("Assign")
        student.menu("Thesis")
        student.follow("Log a meeting")
        student.field("What was discussed, and what is next?").fill("Rumusan masalah")
        student.press("Send to the supervisor")
        supervisor.menu("To do")
        supervisor.press("Approve")

    def register(self, stage, round_name):
        self.office.menu("Home")
        self.office.follow("Open a round")
        self.office.main.locator("[name=name]").fill(round_name)
        self.office.press("Open the round")
        self.student.menu("Thesis")
        self.student.sees("Next: register for %(stage)s", stage=stage)
        self.student.follow("Register")
        self.student.attach()
        self.student.press("Send the registration")
        for name in LECTURERS[:2]:
            self.lecturers[name].menu("To do")
            self.lecturers[name].press("Approve")

    def return_and_correct(self):
        self.office.menu("Home")
        self.office.follow("Verify")
        self.office.follow("Return with a note")
        self.office.field("What must be corrected?").fill("Lembar pengesahan belum ada.")
        self.office.press("Return to the student")
        self.student.menu("Thesis")
        self.student.sees("Lembar pengesahan belum ada.")
        self.student.follow("Correct the registration")
        self.student.attach(name="lengkap.pdf")
        self.student.press("Send the registration")

    def schedule(self):
        office = self.office
        office.menu("Home")
        office.follow("Verify")
        office.press("Verify")
        office.menu("Home")
        office.press("Generate")
        office.sees("Only the office sees this draft.")
        self.student.menu("Thesis")
        expect(self.student.main).not_to_contain_text("Dewi")
        office.press("Publish")
        self.student.menu("Thesis")
        for name in LECTURERS:
            expect(self.student.main.locator(".own-exam")).to_contain_text(name)
        expect(self.student.main.locator("a[href='https://meet.example.org/sidang']")).to_be_visible()

    def let_the_round_pass(self):
        """Every stored day moves back by whole weeks. The portal's clock is left alone."""
        with closing(sqlite3.connect(self.data / "sidang.sqlite3", timeout=60)) as database, database:
            (last,) = database.execute("SELECT max(day) FROM placements").fetchone()
            weeks = (date.fromisoformat(last) - date.today()).days // 7 + 2
            tables = [table for table in Base.metadata.tables.values() if "holiday" not in table.name]
            days = [(t.name, column.name) for t in tables for column in t.c if isinstance(column.type, Date)]
            for table, column in [*days, ("placements", "day")]:
                database.execute(f"UPDATE {table} SET {column} = date({column}, '-{7 * weeks} days')")

    def examine(self, mark, verdict, notes=""):
        self.let_the_round_pass()
        for member in self.lecturers.values():
            member.menu("To do")
            member.follow("Give marks")
            for box in member.main.get_by_placeholder("0–100").all():
                box.fill(mark)
            member.field("What to revise").fill(notes)
            member.press("Save the marks")
        chair = self.lecturers["Dewi"]
        chair.menu("To do")
        chair.follow("Close the exam")
        chair.field(verdict).check()
        chair.press("Close and tell the student")
        self.student.menu("Thesis")
        self.student.sees(verdict)

    def revise(self):
        self.student.attach(name="revisi.pdf")
        self.student.press("Send to the panel")
        for member in self.lecturers.values():
            member.menu("To do")
            member.press("Sign off")
            member.sees("Nothing waits on you")


@pytest.fixture
def faculty(new_page, tmp_path):
    with running(["serve", "--data", tmp_path / "data"], tmp_path, ready="/setup/") as (_, printed):
        yield Faculty(new_page, setup_link_in(printed), tmp_path / "data")


def test_one_student_goes_through_all_four_stages(faculty):
    faculty.agree_on_title()

    faculty.register("Seminar Proposal", "Periode 1")
    faculty.return_and_correct()
    faculty.schedule()
    faculty.examine("82,5", "Passed")

    faculty.register("Seminar Progres", "Periode 2")
    faculty.schedule()
    faculty.examine("45", "Not passed")
    faculty.student.sees("The last attempt was not passed, so this stage must be taken again.")

    for stage, round_name in (("Seminar Progres", "Periode 3"), ("Seminar Hasil", "Periode 4")):
        faculty.register(stage, round_name)
        faculty.schedule()
        faculty.examine("75", "Passed")

    faculty.register("Ujian Sarjana", "Periode 5")
    faculty.schedule()
    faculty.examine("88", "Passed with minor revision", "Perbaiki gambar 2.")
    faculty.student.sees("Perbaiki gambar 2.")
    expect(faculty.student.main).not_to_contain_text(words("The thesis is finished"))
    faculty.revise()

    faculty.student.menu("Thesis")
    faculty.student.sees("The thesis is finished")
    faculty.office.menu("Theses")
    faculty.office.follow("Graduated")
    faculty.office.sees("Sari")
