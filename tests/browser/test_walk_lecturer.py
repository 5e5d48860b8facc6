"""A lecturer on a phone: tomorrow's duties, a day away, an approval, marks and a revision."""

from datetime import timedelta

from playwright.sync_api import expect
from sqlalchemy import select

from portal.models.availability import Availability
from portal.models.database import db
from portal.services.common.faculty import today
from portal.services.exams.results import find_aftermath, hand_in_revision
from tests import factories
from tests.browser.visitor import words
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import PDF, bare_round, registration, supervised_thesis


def test_a_lecturers_day(office, phone_of):
    exam = marked(office, held_exam(supervised_thesis("S1", ("D1",))), 70, only=("D1",))
    held_exam(supervised_thesis("S2", ("D1",)), ("D4", "D3"), days_ago=-1)
    asking = registration(supervised_thesis("S3", ("D3",)), bare_round("Periode 1"), "with_supervisors")
    phone = phone_of(factories.user("d3", lecturer="D3"))

    tomorrow = phone.main.locator(f"h2:has-text('{words('Tomorrow')}') + .duty")
    for fact in ("08:00", "S2", words("You examine")):
        expect(tomorrow).to_contain_text(fact)

    phone.menu("Away")
    phone.follow("The month after")
    away = today().replace(day=1) + timedelta(days=45)
    day = phone.main.locator(f"button[value='{away}']")
    for pressed in ("true", "false", "true"):
        phone.go(day)
        expect(day).to_have_attribute("aria-pressed", pressed)
    assert db.session.scalars(select(Availability.days)).all() == [[str(away)]]

    phone.menu("To do")
    phone.press("Approve")
    db.session.expire_all()
    assert asking.state == "with_office"

    phone.follow("Give marks")
    expect(phone.main.get_by_placeholder("0–100")).to_have_count(3)
    for box in phone.main.get_by_placeholder("0–100").all():
        box.fill("82,5")
    phone.field("What to revise").fill("Perbaiki gambar 2.")
    phone.press("Save the marks")
    expect(phone.main).to_contain_text("76,25 · B")

    phone.main.locator("#close summary").press("Enter")
    phone.field("Passed with minor revision").check()
    phone.press("Close and tell the student")
    expect(phone.main.locator(".invalid-feedback")).to_contain_text("D4")  # who has given no marks
    expect(phone.main.locator(".invalid-feedback")).to_be_in_viewport()
    phone.main.get_by_label("D4").check()
    phone.press("Close and tell the student")

    db.session.expire_all()
    hand_in_revision(office, exam.id, PDF)
    phone.menu("To do")
    phone.press("Sign off")
    phone.sees("Nothing waits on you")
    db.session.expire_all()
    assert (find_aftermath(exam).result.outcome, find_aftermath(exam).result.mean) == (
        "minor_revision",
        76.25,
    )
