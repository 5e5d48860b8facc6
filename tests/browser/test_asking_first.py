"""The question before a save that changes what is published, on a page and in the sheet."""

from playwright.sync_api import expect

from portal.models.database import db
from portal.models.faculty import Room, Student
from tests import factories
from tests.asking import told
from tests.factories import by_code

GROUPS = 5


def test_going_back_keeps_what_was_typed_and_going_on_saves_it(office, page_of):
    factories.published(office, factories.exam_round(office, rooms="room\nR1"), first=True)
    room = by_code(Room, "R1")
    page = page_of(office, f"/records/rooms/{room.id}")
    page.get_by_label("Name", exact=True).fill("Aula")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="No, go back").click()
    expect(page.get_by_label("Name", exact=True)).to_have_value("Aula")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("main")).to_contain_text("the room is now Aula, not R1")
    page.get_by_role("button", name="Yes, go on").click()
    expect(page.get_by_role("status")).to_have_text("Saved.")
    db.session.expire_all()
    assert room.name == "Aula"


def test_the_sheet_saves_a_published_classs_group_only_once_agreed(office, page_of):
    plan = factories.semester(office, students="student,groups\nS1,1A")
    factories.published(office, plan, first=True)
    page, student = page_of(office, f"/schedules/{plan.id}/classes"), by_code(Student, "S1")
    cell = page.locator(".sheet tbody tr").first.locator("td").nth(GROUPS)
    questions = []

    def answer(dialog):
        questions.append(dialog.message)
        dialog.accept() if questions[1:] else dialog.dismiss()

    page.on("dialog", answer)
    cell.click()
    page.keyboard.type("1B\n")
    expect(page.locator("[data-status]")).to_contain_text("Cells not saved: 1.")
    expect(cell).to_have_text("1B")
    assert "no longer on the agenda of S1" in questions[0] and len(told(student)) == 1
    page.get_by_role("button", name="Go to a mistake").click()
    page.keyboard.press("F2")
    page.keyboard.press("Enter")
    expect(page.locator("[data-status]")).to_contain_text("Everything is saved.")
    assert len(questions) == len(told(student)) == 2
