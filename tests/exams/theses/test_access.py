"""Nobody reaches another's thesis or documents through a URL."""

import pytest

from portal.models.audit import AuditEntry
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Room
from portal.models.registrations import Document
from portal.models.versions import Placement
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.requirements import keep_documents
from tests import factories
from tests.common.routes import requests_to, send
from tests.exams.marks_factories import closed, exam_with_document, held_exam, marked
from tests.exams.thesis_factories import PDF, coded, registration, supervised_thesis

OURS = ("theses", "titles", "logs", "registering", "registrations", "documents")


def reached(app, client):
    """The addresses about one row that do not answer "not found"."""
    wanted = requests_to(app, lambda rule: rule.arguments and rule.endpoint.split(".")[0] in OURS)
    return {url for method, url in wanted if send(client, method, url).status_code != 404}


@pytest.mark.parametrize("who", ["student", "lecturer", "examiner of a draft", "coordinator"])
def test_an_outsider_reaches_nothing(app, thesis, student, client_of, who):
    exam_with_document(thesis, student, "draft" if "draft" in who else "published")
    other = supervised_thesis("S2", ["D9"], "P2")
    outsider = {
        "student": lambda: factories.user("x", student="S2"),
        "lecturer": lambda: factories.user("x", lecturer="D9"),
        "examiner of a draft": lambda: factories.user("x", lecturer="D3"),
        "coordinator": lambda: factories.user("x", "coordinator", programme=other.student.programme),
    }[who]()
    client, decisions = client_of(outsider), factories.count(AuditEntry)
    assert reached(app, client) == set()
    assert client.submit("/registrations/verify", ids=1).status_code == 404
    for page in ("/theses", "/registrations?state=verified", "/supervision", "/thesis"):
        assert "Thesis of S1" not in client.get(page).text
    assert factories.count(AuditEntry) == decisions


@pytest.mark.sqlite_only
def test_a_published_panel_reads_the_registration_and_nothing_else(app, office, thesis, student, client_of):
    defense = exam_with_document(thesis, student, "published")
    client = client_of(factories.user("x", lecturer="D3"))
    assert reached(app, client) == {"/registrations/1", "/documents/1"}
    closed(office, defense)
    defense.plan.archived = True
    db.session.commit()
    assert client.get("/documents/1").data == PDF.content


@pytest.mark.sqlite_only
def test_a_document_is_a_download_for_its_own_people(thesis, student, supervisors, client_of):
    exam_with_document(thesis, student, "draft")
    coordinator = factories.user("x", "coordinator", programme=coded(Programme, "P1"))
    for reader in (student, supervisors[0], coordinator):
        with client_of(reader).get("/documents/1") as response:
            assert response.data == PDF.content
            assert response.headers["Content-Disposition"] == "attachment; filename=draft.pdf"


def test_a_supervisor_cannot_read_what_is_not_sent_yet(thesis, student, supervisors, client_of):
    stage = read_thesis_progress(thesis).stage
    keep_documents(student, thesis.id, stage, {stage.documents[0].id: PDF})
    assert factories.count(Document) == 1
    assert client_of(supervisors[0]).get("/documents/1").status_code == 404


@pytest.mark.parametrize(("state", "shown"), [("draft", False), ("published", True)])
@pytest.mark.sqlite_only
def test_the_student_sees_the_panel_only_once_it_is_published(thesis, student, client_of, state, shown):
    coded(Lecturer, "D3", name="Dr. Penguji")
    held_exam(thesis, days_ago=-5, state=state)
    for address in ("/thesis", "/registrations/1"):
        page = client_of(student).get(address).text
        assert ['Dr. Penguji <span class="state">Chair' in page, "08:00–09:30" in page] == [shown, shown]


def test_staff_who_study_do_not_decide_their_own_matters(office, thesis, january, client_of):
    client, own = client_of(factories.user("both", "office", student="S1")), registration(thesis, january)
    assert "Thesis of S1" not in client.get("/registrations").text
    assert client.submit("/registrations/verify", ids=own.id).status_code == 404
    for path in (
        "registrations/1/approve/1",
        "theses/1/supervisors",
        "theses/1/earlier-passes",
        "theses/1/archive",
    ):
        assert client.submit(f"/{path}").status_code == 404, path
    client.submit("/registrations/1/withdraw")
    assert own.state == "withdrawn"

    exam = marked(office, held_exam(thesis), 73.25)
    assert "73.25" not in client.get(f"/exams/{exam.id}").text
    for path in ("members/1", "close"):
        assert client.submit(f"/exams/{exam.id}/{path}").status_code == 404, path


def test_the_exams_page_links_to_its_documents_and_its_online_room(thesis, student, client_of):
    exam = exam_with_document(thesis, student, "draft")
    placement = db.session.get(Placement, 1)
    placement.room = coded(Room, "Online", link="https://meet.example.org/a")
    db.session.commit()
    version = placement.version
    version.state, version.number, version.published_at = "published", 1, utc_now()
    db.session.commit()
    examiner, link = client_of(factories.user("x", lecturer="D3")), 'href="https://meet.example.org/a"'
    page = examiner.get(f"/exams/{exam.id}").text
    assert (link in page, 'href="/documents/1"' in page) == (True, True)
    assert link in client_of(student).get("/thesis").text
