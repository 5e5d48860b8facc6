"""A person's copy of their data, and what is left once they are anonymised."""

import json
import zipfile
from io import BytesIO

import pytest
from sqlalchemy import select

from portal.documents.pdf.frame import Official
from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.letters import Letter
from portal.models.marks import Mark
from portal.models.notices import Notice
from portal.services.accounts.roles import set_accounts_closed
from portal.services.admin.anonymising import Scrubber, anonymise_person
from portal.services.admin.personal_data import load_person
from portal.services.common.faculty import today
from portal.services.common.transaction import transaction
from portal.services.exams.logs import SupervisionMeeting, log_meeting
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.requirements import attach_documents, keep_documents
from portal.services.exams.results import close_exam
from portal.services.exams.titles import submit_title
from portal.services.outputs.papers.letters import issue_letters
from portal.services.outputs.papers.stationery import set_letterhead, set_signer
from portal.services.records.editing import act_on_records, change_record
from tests import factories
from tests.bookings.absences.cases import EXAM, ROUND, stored_draft
from tests.exams.marks_factories import held_exam, marked, signed_off
from tests.exams.thesis_factories import PDF, coded, supervised_thesis
from tests.factories import PASSWORD, by_code
from tests.imports.import_factories import pending_import

NIM, LECTURER = "20910042", "Dr. Ir. Wira Contoh, M.T."
OF_STUDENT = (
    NIM,
    "Sári",
    "Sary",
    "sari@campus",
    "0812000",
    "On rivers",
    "On lakes",
    "Her method",
    "Her figure",
)


@pytest.fixture
def root(app):
    return factories.user("root", "administrator")


@pytest.fixture
def graduate(root):
    """With a name and a title that were changed on the way, letters, marks and a revision."""
    coded(Lecturer, "WCT", name=LECTURER, nip="199001012091", expertise=["Algebra"])
    thesis = supervised_thesis(NIM, ["WCT"])
    student, account = thesis.student, factories.user(NIM, student=NIM)
    change_record(root, "students", student.id, {"name": "Sary Contoh", "email": "sari@campus.invalid"})
    submit_title(root, student.id, "On lakes", ["Algebra"])
    change_record(root, "students", student.id, {"name": "Sári Contoh", "phone": "0812000111"})
    submit_title(root, student.id, "On rivers", ["Algebra"])
    log_meeting(account, thesis.id, SupervisionMeeting(thesis.supervisors[0].id, today(), "Her method"))
    exam = held_exam(thesis, days_ago=3)
    keep_documents(account, thesis.id, exam.stage, {exam.stage.documents[0].id: PDF})
    with transaction():
        attach_documents(read_thesis_progress(thesis).registration)
    close_exam(root, marked(root, exam, 73.25, "Her figure, as Wira Contoh said").id, "minor_revision")
    signed_off(root, exam)
    set_letterhead(root, "Fakultas Contoh", "", "Kota Contoh")
    set_signer(root, None, Official("Dekan Contoh", "", "Dekan"))
    issue_letters(root, exam.plan_id)
    return account


def places_of(*texts):
    """Every column of the whole database that holds one of them."""
    return {
        f"{table.name}.{name}"
        for table in Base.metadata.sorted_tables
        for row in db.session.execute(select(table)).mappings()
        for name, value in row.items()
        if any(text.casefold() in str(value).casefold() for text in texts)
    }


def let_go(root, kind, person):
    act_on_records(root, kind, "archive", [person.id])
    set_accounts_closed(root, kind, [person.id], True)


def unpacked(response):
    archive = zipfile.ZipFile(BytesIO(response.data))
    return json.loads(archive.read("data.json")), [archive.read(name) for name in archive.namelist()[1:]]


def test_a_student_gets_their_records_and_files_and_only_the_office_the_marks(root, graduate, client_of):
    supervised_thesis("S2", ["WCT"], title="Of somebody else")
    own, files = unpacked(client_of(graduate).submit("/my-data"))
    assert (own["students"][0]["phone"], own["theses"][0]["title"]) == ("0812000111", "On rivers")
    assert (own["supervision_logs"][0]["lecturer"], own["placements"][0]["start"]) == (LECTURER, "08:00")
    assert (own["results"][0]["letter"], files) == ("B", [PDF.content] * 2)
    for hidden in ("73.25", "somebody else", graduate.password_hash, graduate.session_key):
        assert hidden not in str(own)
    by_office, _ = unpacked(client_of(root).submit(f"/accounts/students/{graduate.student_id}/export"))
    assert {each["score"] for each in by_office["marks"]} == {73.25}


def test_a_copy_holds_no_draft_and_no_mark_of_its_reader(root, graduate, office, client_of):
    stored_draft(factories.exam_round(office, **ROUND), EXAM)
    client = client_of(office)
    assert (
        "placements"
        not in unpacked(client.submit(f"/accounts/lecturers/{by_code(Lecturer, 'D2').id}/export"))[0]
    )
    address = f"/accounts/lecturers/{by_code(Lecturer, 'WCT').id}/export"
    assert "marks" in unpacked(client.submit(address))[0]
    student, graduate.student = graduate.student, None
    db.session.commit()
    office.student = student
    db.session.commit()
    assert "marks" not in unpacked(client.submit(address))[0]
    assert client.submit(f"/accounts/staff/{root.id}/export").status_code == 404


def test_nothing_names_a_student_afterwards_and_the_pages_still_open(app, root, graduate, client_of):
    client, student = client_of(root), graduate.student
    address = f"/accounts/students/{student.id}/data"
    pending_import(root, [("students.csv", f"student,name\n{NIM},Sari".encode())])
    assert "Archive their record first" in client.submit(address, current=PASSWORD).text
    let_go(root, "students", student)
    assert "not your current password" in client.submit(address, current="wrong").text
    copies = {"letters.content", "audit_entries.subject_name", "audit_entries.details", "notices.message"}
    assert places_of(*OF_STUDENT) >= copies
    counts = [factories.count(model) for model in (Mark, Letter)]

    assert "This person is anonymised." in client.submit(address, current=PASSWORD).text
    assert places_of(*OF_STUDENT) == set()
    assert list((app.config["SETTINGS"].data / "documents").iterdir()) == []
    assert [factories.count(model) for model in (Mark, Letter)] == counts
    for url in ("/theses/1", "/exams/1", "/registrations/1", "/schedules/1", "/accounts/trail", "/letters"):
        assert student.code in client.get(url).text, url
    assert client.get("/letters/2.pdf").data.startswith(b"%PDF")


def test_nothing_names_a_lecturer_afterwards_and_the_student_keeps_their_history(root, graduate):
    lecturer, account = by_code(Lecturer, "WCT"), factories.user("wira.c", "office", lecturer="WCT")
    let_go(root, "lecturers", lecturer)
    assert places_of("Wira") >= {"letters.content", "mark_sheets.notes", "audit_entries.on_behalf_of"}
    anonymise_person(root, load_person(root, "lecturers", lecturer.id), PASSWORD)
    assert (places_of("Wira", "199001012091", "'WCT'"), account.roles, account.password_hash) == (
        set(),
        [],
        None,
    )
    assert all(places_of(text) for text in OF_STUDENT)


def test_a_namesake_keeps_their_name(root, graduate):
    other = supervised_thesis("20910043", ["WCT"])
    change_record(root, "students", other.student_id, {"name": "Sári Contoh"})
    issue_letters(root, held_exam(other, days_ago=2).plan_id)
    theirs = (
        select(Letter.content).where(Letter.plan_id == 2),
        select(Notice.id).filter_by(student=other.student),
    )
    before = [db.session.scalars(query).all() for query in theirs]
    let_go(root, "students", graduate.student)
    anonymise_person(root, load_person(root, "students", graduate.student_id), PASSWORD)
    assert [db.session.scalars(query).all() for query in theirs] == before
    assert by_code(Student, "20910043").name == "Sári Contoh"
    assert "Sári" not in str(db.session.scalars(select(Letter.content).where(Letter.plan_id == 1)).all())


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("Budi, Budi Santoso and Budiman", "X, Budi Santoso and Budiman"),
        ("budi daya", "budi daya"),
        ("SITI AMINAH (A1)", "X (A1)"),
        (
            ["A1", {"template": "Budi", "values": {"who": "Budi"}}],
            ["X", {"template": "Budi", "values": {"who": "X"}}],
        ),
    ],
)
def test_only_whole_names_are_replaced(text, left):
    assert Scrubber(dict.fromkeys(("Budi", "Siti Aminah", "A1"), "X"), ["Budi Santoso"])(text) == left


@pytest.mark.sqlite_only
def test_a_copy_has_the_notices_in_its_readers_language(graduate, client_of):
    client = client_of(graduate)
    client.submit("/language", language="id")
    messages = [each["message"] for each in unpacked(client.submit("/my-data"))[0]["notices"]]
    assert "Hasil ujian Anda sudah keluar." in messages


def test_a_boards_decisions_lose_only_the_lecturers_own_code(root):
    def decisions(code):
        panel = [code, "Budi Santoso"]
        pins = [["2091-01-08", 480, "Budi", panel]]
        return {"1": {"pins": pins, "fixed": panel, "unfixed": panel, "revision": 0}, "2": {"lifted": []}}

    lecturer = coded(Lecturer, "Budi")
    draft = stored_draft(factories.exam_round(root, **ROUND), EXAM)
    draft.decisions = decisions("Budi")
    db.session.commit()
    let_go(root, "lecturers", lecturer)
    anonymise_person(root, load_person(root, "lecturers", lecturer.id), PASSWORD)
    db.session.expire_all()
    assert lecturer.code != "Budi" and draft.decisions == decisions(lecturer.code)
