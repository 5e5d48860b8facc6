"""No notice leads nowhere, no correction looks sent, and no NIM gives away another programme's student."""

import re
from datetime import timedelta
from io import BytesIO

import pytest
from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.notices import Notice
from portal.models.stages import Stage
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import today
from portal.services.common.notices import is_addressed_to
from portal.services.exams.corrections import remove_marks, seat_substitute
from portal.services.exams.logs import SupervisionMeeting, log_meeting
from portal.services.exams.rounds import RoundTerms, SessionGrid, open_round
from portal.services.exams.theses import record_earlier_passes
from portal.services.exams.titles import assign_supervisors, submit_title
from tests import factories
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import PDF, coded
from tests.imports.import_factories import pending_import


def follow_notices(user, client):
    """The pages to which the user's notices lead, which their emails link to as well."""
    links = db.session.scalars(select(Notice.link).where(is_addressed_to(user), Notice.link != "")).all()
    pages = [client.get(link, follow_redirects=True) for link in links]
    assert {page.status_code for page in pages} == {200}
    return [page.text for page in pages]


def test_a_dropped_supervisor_is_told_why_a_notice_leads_no_further(
    office, thesis, student, supervisors, send, client_of
):
    dropped, staying = supervisors
    log_meeting(student, thesis.id, SupervisionMeeting(dropped.lecturer_id, today(), "Method"))
    send()
    assign_supervisors(office, thesis.id, [staying.lecturer_id])
    submit_title(student, student.student_id, "A later title", ["Algebra"])
    client = client_of(dropped)
    pages = follow_notices(dropped, client)
    assert sum("no longer concerns you" in page for page in pages) == 2
    assert not any("A later title" in page for page in pages)
    assert client.submit(f"/registrations/1/approve/{dropped.lecturer_id}").status_code == 404
    assert (
        client_of(factories.user("other", lecturer=coded(Lecturer, "D7").code)).get("/theses/1").status_code
        == 404
    )


def test_so_is_a_replaced_examiner(office, thesis, client_of):
    exam = marked(office, held_exam(thesis, days_ago=1), only=["D4"])
    examiner = factories.user("d4", lecturer="D4")
    remove_marks(office, exam.id, examiner.lecturer_id, "Absent")
    seat_substitute(office, exam.id, examiner.lecturer_id, coded(Lecturer, "D9").id)
    assert "no longer concerns you" in follow_notices(examiner, client_of(examiner))[0]


def test_so_is_a_clerk_who_has_left_the_office(office, student, client_of):
    submit_title(factories.user("s2", student=coded(Student, "S2").code), 2, "Graphs", ["Algebra"])
    office.roles = []
    db.session.commit()
    assert "no longer concerns you" in follow_notices(office, client_of(office))[0]


def test_a_correction_with_a_refused_document_says_that_nothing_was_sent(
    office, thesis, student, send, january, client_of
):
    record_earlier_passes(office, thesis.id, {factories.by_code(Stage, "results").id: today()})
    registration, client = send(), client_of(student)
    good, bad = (f"document_{each.id}" for each in registration.stage.documents)
    files = {good: (BytesIO(PDF.content + b"%2"), "newer.pdf"), bad: (BytesIO(b"words"), "bad.pdf")}
    page = client.submit("/registrations/1/correct", round=january.id, **files).text
    assert "This correction has not been sent" in page
    assert re.findall(r"Kept, not sent yet|Sent earlier", page) == ["Kept, not sent yet", "Sent earlier"]
    assert "were not sent: Naskah skripsi" in client.get("/thesis").text
    assert "were not sent" not in client.submit("/registrations/1/correct", round=january.id).text
    assert registration.documents[0].file.name == "newer.pdf"


def test_a_round_does_not_open_with_a_deadline_that_has_passed(office):
    grid = SessionGrid(today() + timedelta(7), today() + timedelta(20), (480,), 90)
    sessions = frozenset((day, 480) for day in grid.days)
    with pytest.raises(RefusedError, match="nobody could register") as refused:
        open_round(office, RoundTerms("Late", grid, sessions, today() - timedelta(1)))
    assert refused.value.field == "deadline"
    assert open_round(office, RoundTerms("In time", grid, sessions, today())).deadline == today()


@pytest.fixture
def coordinator(app):
    coded(Student, "2201", name="Rahasia", programme=coded(Programme, "P2"))
    return factories.user("coordinator", "coordinator", programme=coded(Programme, "P1"))


@pytest.mark.parametrize("archived", [False, True])
def test_a_taken_nim_names_its_student_only_to_those_who_manage_them(
    office, coordinator, client_of, archived
):
    factories.by_code(Student, "2201").archived = archived
    db.session.commit()
    fields = {"code": "2201", "name": "Other", "programme_id": coded(Programme, "P1").id}
    page = client_of(coordinator).submit("/records/students/new", **fields).text
    assert ("outside your programme" in page, "Rahasia" in page) == (True, False)
    assert "Rahasia" in client_of(office).submit("/records/students/new", **fields).text


@pytest.mark.parametrize(
    "url", ["/theses?show=untitled&", "/records/students?", "/accounts/students?", "/outbox/unsent?"]
)
def test_no_search_finds_them(coordinator, client_of, url):
    page = client_of(coordinator).get(f"{url}search=2201")
    assert (page.status_code, "Rahasia" in page.text) == (200, False)


@pytest.mark.parametrize(
    "tables",
    [
        {"students": "student,name\n2201,Other"},
        factories.ROUND | {"defenses": "defense,student,supervisors,seats\nU1,2201,D1,0"},
        factories.ROUND | {"defenses": "No,NIM,Nama,Pembimbing 1,Judul\n1,2201,Other,Budi,Graphs"},
        factories.ROUND | {"availability": "who,day,level\n2201,2091-01-08,no"},
        factories.SEMESTER | {"availability": "who,day,level\n2201,Mon,no"},
    ],
)
def test_nor_does_an_import(coordinator, client_of, tables):
    pending = pending_import(coordinator, factories.csv_files(tables))
    page = client_of(coordinator).get(f"/import/{pending.id}", follow_redirects=True)
    assert (page.status_code, "2201" in page.text, "Rahasia" in page.text) == (200, True, False)
