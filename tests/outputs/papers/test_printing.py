"""What the papers say, read back from the files that the office downloads."""

import re
from datetime import date
from html import unescape
from io import BytesIO

import pytest
from pypdf import PdfReader

from portal.documents.pdf.frame import Frame
from portal.documents.pdf.schedule import Entry, schedule
from portal.documents.pdf.typesetting import Head, Paper, pdf_of
from portal.documents.pdf.wording import Wording
from portal.models.database import db
from portal.services.outputs.papers.letters import issue_letters
from portal.services.outputs.papers.stationery import set_letterhead
from portal.services.plans.versions import find_published
from tests import factories
from tests.exams.marks_factories import closed, held_exam
from tests.exams.thesis_factories import supervised_thesis
from tests.outputs.papers.conftest import DEAN, letters
from tests.pdfs import lacking, pages_of, text_of

SARI = ("Sari", "007", "Graf Berarah", "8 Januari 2091", "Dr. Ani, M.T.", "Budi")
SAYS = {
    "schedule": ("JADWAL UJIAN", *SARI, "08.30–10.00", "Aula", "Tono"),
    "invitation": ("Undangan Seminar Hasil", *SARI, "08.30–10.00 WIB", "Aula"),
    "assignment": ("SURAT TUGAS", *SARI, "NIP 001987"),
    "minutes": ("BERITA ACARA SEMINAR HASIL", *SARI, "coret yang tidak perlu"),
    "attendance": ("DAFTAR HADIR", *SARI, "Nama hadirin"),
    "scores": ("LEMBAR PENILAIAN", *SARI, "A mulai 80"),
    "revisions": ("LEMBAR REVISI", *SARI, "Batas revisi"),
    "fees": ("REKAPITULASI", "Dr. Ani, M.T. NIP 001987 Seminar Hasil – – 2 2", "Citra"),
}


@pytest.mark.sqlite_only
def test_each_paper_has_the_letterhead_its_number_the_signer_and_its_facts(plan, client):
    client.submit(f"/schedules/{plan.id}/papers")
    for kind, facts in SAYS.items():
        letter = letters(kind)[0]
        text = text_of(client.get(f"/letters/{letter.id}.pdf").data)
        frame = ("FAKULTAS TEKNIK", "Jalan Contoh 1", "Ambon,", letter.number, DEAN.name, f"NIP {DEAN.nip}")
        assert lacking(text, *frame, *facts, f"http://localhost/verify/{letter.token}") == [], kind
        assert ("Tono" in text) == (kind == "schedule")


def test_a_whole_round_is_one_file_in_order_and_so_is_one_kind(office, plan, client):
    issued = issue_letters(office, plan.id)

    def numbers_in(address):
        found = (re.search(r"Nomor (\d+/\w+) Pindai", page)[1] for page in pages_of(client.get(address).data))
        return list(dict.fromkeys(found))

    assert numbers_in(f"/schedules/{plan.id}/papers.pdf") == [each.number for each in issued]
    assert len(issued) == 14
    assert numbers_in(f"/schedules/{plan.id}/papers.pdf?kind=invitation") == ["002/UND", "008/UND"]


@pytest.mark.sqlite_only
def test_the_papers_of_a_closed_exam_hold_its_marks(office, stationery, client):
    exam = held_exam(supervised_thesis())
    closed(office, exam, "minor_revision", score=73.25)
    issue_letters(office, defense_id=exam.id)
    text = text_of(client.get(f"/exams/{exam.id}/papers.pdf").data)
    assert lacking(text, "73,25 (B)", "Lulus dengan revisi minor", "Redraw figure 2.", "Jumlah 73,25") == []


@pytest.mark.sqlite_only
def test_users_text_stays_text(office, stationery, client):
    text = '#panic("x") *a* _b_ $c$ <d> @e \\f {nama} // g'
    exam = held_exam(supervised_thesis(title=text + "\x07" + "w" * 200))
    exam.student.name = 'Ni "Luh"\r\nX: #h(1em)'
    db.session.commit()
    set_letterhead(office, "= [FAKULTAS] `x`", "", "Ambon")
    client.submit("/letters/wording/invitation", title="Hal", opening="#lorem(3) {judul}")
    issue_letters(office, defense_id=exam.id, kind="invitation")

    response = client.get(f"/exams/{exam.id}/papers.pdf")

    parts = (f"#lorem(3) {text}", "w" * 200, exam.student.name, "= [FAKULTAS] `x`")
    assert lacking(text_of(response.data), *parts) == []
    assert response.headers["Content-Disposition"] == 'attachment; filename="Undangan Ni Luh X h(1em).pdf"'


def test_a_timetable_is_signed_as_a_whole_and_has_working_copies_by_filter(office, stationery, client):
    classes = "class,course,credits,lecturers,groups,weeks\nK1,Algebra,1,D1,1A,odd\nK2,Logic,1,D2,1B,"
    plan = factories.semester(office, classes=classes)
    published, _ = factories.published(office, plan, first=True), factories.draft(plan, first=True)
    (letter,) = issue_letters(office, plan.id)

    def copy_from(page):
        link = re.search(r'href="([^"]+schedule\.pdf[^"]*)"', client.get(page).text)[1]
        return text_of(client.get(unescape(link)).data)

    signed = text_of(client.get(f"/letters/{letter.id}.pdf").data)
    assert lacking(signed, "JADWAL KULIAH", "Senin", "minggu ganjil", "Algebra", "Logic", DEAN.name) == []
    words = ("Algebra", "Logic", "DRAF", DEAN.name)
    assert lacking(copy_from(f"/schedules/{plan.id}?group=1B"), *words) == ["Algebra", DEAN.name]
    assert lacking(copy_from(f"/schedules/{plan.id}?group=1B&lecturer=D1"), *words[:2]) == list(words[:2])
    assert lacking(copy_from(f"/schedules/{plan.id}/versions/{published.id}"), *words) == list(words[2:])


@pytest.mark.parametrize(("size", "millimetres"), [("A4", 297), ("F4", 330)])
def test_long_names_and_titles_leave_each_sheet_on_one_page(office, stationery, client, size, millimetres):
    title = "Analisis Pengaruh Penjadwalan Produksi terhadap Ketepatan Waktu Pengiriman Barang " * 3
    exam = held_exam(supervised_thesis(title=title), examiners=("D3", "D4", "D5"))
    exam.student.name = "Anak Agung Istri Sri Wahyuni Kusumawardhani Putri"
    for seat in find_published(exam.plan).placements[0].seats:
        seat.lecturer.name = "Prof. Dr. Ir. H. Muhammad Abdurrahman Wiranatakusumah, S.T., M.Eng.Sc., IPU."
        seat.lecturer.nip = DEAN.nip
    db.session.commit()
    set_letterhead(office, "KEMENTERIAN\nUNIVERSITAS\nFAKULTAS", "Jalan Contoh 1\nTelepon 0", "Ambon", size)
    issue_letters(office, defense_id=exam.id)

    content = client.get(f"/exams/{exam.id}/papers.pdf").data

    assert ["KEMENTERIAN" in page for page in pages_of(content)] == [True] * 11
    assert round(PdfReader(BytesIO(content)).pages[0].mediabox.height / 72 * 25.4) == millimetres


def test_a_signature_never_stands_alone_on_a_page():
    frame = Frame(Wording("Jadwal"), date(2091, 1, 8), signer=DEAN)
    entries = [Entry("Mon", 480, 530, "", f"K{n:02}", "Algebra", ()) for n in range(32)]
    papers = [
        Paper(Head(), schedule(frame, "timetable", "", entries[:n]), landscape=True) for n in range(20, 32)
    ]
    signed = [page for page in pages_of(pdf_of(papers, "")) if DEAN.name in page]
    assert ["Algebra" in page for page in signed] == [True] * 12
    assert min(page.count("Algebra") for page in signed) == 1


@pytest.mark.parametrize(("zone", "name"), [("Asia/Jayapura", "WIT"), ("Asia/Dili", "Asia/Dili")])
def test_an_invitation_gives_the_time_zone_of_its_round(office, plan, client, zone, name):
    plan.time_zone = zone
    db.session.commit()
    first, _ = issue_letters(office, plan.id, kind="invitation")
    assert f"08.30–10.00 {name}" in text_of(client.get(f"/letters/{first.id}.pdf").data)
