"""A student on a phone registers for a seminar, is sent back once, and finds the date and the panel."""

from playwright.sync_api import expect

from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.services.exams import registrations
from portal.services.exams.progress import read_thesis_progress
from tests import factories
from tests.browser.visitor import words
from tests.exams.thesis_factories import coded, supervised_thesis

PANEL = {"D1": "Dr. Bayu Aji, M.Si.", "D2": "Citra Dewi, M.Sc.", "D3": "Eka Putri, M.T.", "D4": "Fajar"}


def test_from_registering_to_the_date_and_the_panel(office, phone_of):
    for code, name in PANEL.items():
        coded(Lecturer, code, name=name, chair=code == "D3")
    coded(Room, "R1", name="Ruang Sidang")
    thesis = supervised_thesis("S1", ("D1",), title="Pewarnaan graf", fields=["Graf"])
    exam_round = factories.open_round("Ujian skripsi Januari 2091", starts=(480,))
    phone = phone_of(factories.user("s1", student="S1"))

    phone.follow("Register")
    phone.press("Send the registration")
    phone.sees("Upload this document.")
    phone.attach()
    expect(phone.main.locator(".file-field span")).to_have_text("draft.pdf")
    phone.press("Send the registration")
    phone.sees("Waits for the approval of %(name)s", name=PANEL["D1"])

    db.session.expire_all()
    registration = read_thesis_progress(thesis).registration
    registrations.approve_registration(office, registration.id, thesis.supervisors[0].id)
    registrations.return_registration(office, registration.id, "Lembar pengesahan belum ada.")
    phone.menu("Thesis")
    phone.sees("Lembar pengesahan belum ada.")
    phone.follow("Correct the registration")
    phone.attach("lengkap.pdf")
    phone.press("Send the registration")
    phone.sees("Waits for the office to verify it")

    db.session.expire_all()
    registrations.verify_registrations(office, [registration.id])
    factories.published(office, exam_round, first=True)
    phone.menu("Notices")
    phone.go(phone.main.get_by_role("link", name="Senin, 8 Januari 2091, 08:00–09:30, Ruang Sidang"))
    phone.menu("Thesis")
    chair = f"{PANEL['D3']} {words('Chair')}"
    for fact in ("Senin, 8 Januari 2091", "08:00–09:30", "Ruang Sidang", chair, *PANEL.values()):
        expect(phone.main.locator(".own-exam")).to_contain_text(fact)
