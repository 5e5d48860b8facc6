import io
import re
from datetime import timedelta

import pytest
from sqlalchemy import event

from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.files import StoredFile
from portal.models.registrations import Registration
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.services.common.faculty import list_active_stages, today
from portal.services.exams.logs import list_logs
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.theses import find_current_thesis, record_earlier_passes
from tests import factories
from tests.exams.marks_factories import closed, held_exam
from tests.exams.thesis_factories import PDF, coded, registration, supervised_thesis

MARKUP, AS_TEXT = "<b>x</b>", "&lt;b&gt;x&lt;/b&gt;"


def file(content=PDF.content, name="naskah.pdf"):
    return io.BytesIO(content), name


def test_a_title_is_returned_corrected_and_given_supervisors(office, client_of):
    wished = coded(Lecturer, "D1", expertise=["Algebra"], quota=1)
    own = coded(Student, "S1")
    phone, desk = client_of(factories.user("sari", student="S1")), client_of(office)
    assert "Start with a title" in phone.get("/", follow_redirects=True).text
    address, typed = f"/theses/title/{own.id}", {"title": MARKUP, "fields": "Algebra", "wish_1": wished.id}
    for mistake, reason in [({"wish_2": wished.id}, "chosen twice"), ({"fields": "Alchemy"}, "these fields")]:
        refused = phone.submit(address, **typed | mistake)
        assert (refused.status_code, reason in refused.text, AS_TEXT in refused.text) == (422, True, True)
    for _double_click in range(2):
        page = phone.submit(address, **typed).text
    assert (factories.count(Thesis), AS_TEXT in page, MARKUP in page) == (1, True, False)

    desk.submit("/theses/1/return", note="Too wide.")
    assert "Too wide." in phone.get("/thesis").text
    assert AS_TEXT not in desk.get("/theses?show=unassigned").text
    phone.submit(address, **typed)
    assert AS_TEXT in desk.get("/theses?show=unassigned").text

    supervised_thesis("S2", ["D1"])
    assert "no room left" in desk.submit("/theses/1/supervisors", supervisor_1=wished.id).text
    desk.submit("/theses/1/supervisors", supervisor_1=wished.id, beyond_quota="y")
    assert find_current_thesis(own).supervisors == [wished]


def test_a_meeting_is_returned_corrected_and_approved(office, thesis, student, supervisors, client_of):
    phone, typed = client_of(student), {"lecturer": 1, "held_on": f"{today():%d/%m/%Y}", "summary": MARKUP}
    refused = phone.submit("/theses/1/supervision", **typed | {"held_on": today() + timedelta(1)})
    assert ("still to come" in refused.text, AS_TEXT in refused.text) == (True, True)
    for _double_click in range(2):
        assert phone.submit("/theses/1/supervision", **typed).status_code == 200
    assert "logged already" in phone.submit("/theses/1/supervision", **typed | {"summary": "More"}).text
    assert factories.count(SupervisionLog) == 1

    for outsider in (student, supervisors[1]):
        assert client_of(outsider).submit("/supervision/1/approve").status_code == 404
    client_of(supervisors[0]).submit("/supervision/1/return", note="Say more.")
    assert "Say more." in phone.get("/thesis").text
    phone.submit("/supervision/1", **typed | {"summary": "More"})
    assert "Entered by office for D1" in client_of(office).submit("/supervision/1/approve").text
    assert phone.submit("/supervision/1/remove").status_code == 409
    assert [(log.state, log.summary) for log in list_logs(thesis)] == [("approved", "More")]


def test_a_refused_form_keeps_the_good_file(app, office, thesis, student, january, client_of):
    record_earlier_passes(office, thesis.id, {list_active_stages()[2].id: today()})
    stage, phone = read_thesis_progress(thesis).stage, client_of(student)
    first, second = (f"document_{each.id}" for each in stage.documents)
    address = f"/theses/1/register/{stage.id}"
    refused = phone.submit(address, round=january.id, **{first: file(), second: file(b"MZ", "a.pdf")})
    assert (refused.status_code, "not accepted" in refused.text, "naskah.pdf" in refused.text) == (
        422,
        True,
        True,
    )
    for _double_click in range(2):
        page = phone.submit(address, round=january.id, **{second: file()}).text
    assert ("already registered" in page, "Waits for the approval of D2" in page) == (True, True)
    on_disk = list((app.config["SETTINGS"].data / "documents").iterdir())
    assert (factories.count(Registration), factories.count(StoredFile), len(on_disk)) == (1, 2, 2)


def test_several_documents_of_the_largest_size_go_at_once(office, thesis, january, client_of):
    record_earlier_passes(office, thesis.id, {list_active_stages()[2].id: today()})
    stage = read_thesis_progress(thesis).stage
    files = {f"document_{each.id}": file(PDF.content.ljust(10 * 2**20)) for each in stage.documents}
    page = client_of(office).submit(f"/theses/1/register/{stage.id}", round=january.id, **files).text
    assert "Entered by office for S1" in page


@pytest.mark.parametrize("nonsense", ["", "x", "-1", "9" * 30, "²", "\0"])
def test_nonsense_is_refused_without_harm(office, thesis, january, client_of, nonsense):
    desk = client_of(office)
    names = ("round", "lecturer", "held_on", "supervisor_1", "supervisor_2", "fields", "document_1", "ids")
    for address in ("title/1", "1/supervision", "1/supervisors", "1/register/1"):
        assert desk.submit(f"/theses/{address}", **dict.fromkeys(names, nonsense)).status_code == 422
    query = dict.fromkeys(("search", "programme", "stage", "page", "show", "state"), nonsense)
    for address in ("/theses", "/registrations"):
        assert desk.get(address, query_string=query).status_code in (200, 404)


def test_a_carried_registration_says_so(thesis, student, client_of):
    registration(thesis, None, "verified").times_carried = 1
    db.session.commit()
    assert "is carried over" in client_of(student).get("/thesis").text


@pytest.mark.sqlite_only
def test_the_home_page_shows_the_outcome_and_what_follows(office, thesis, student, january, client_of):
    phone = client_of(student)
    closed(office, held_exam(thesis, days_ago=3), "failed", 40)
    assert "Next: register for Seminar Proposal" in phone.get("/thesis").text
    closed(office, held_exam(thesis), "minor_revision")
    page = phone.get("/thesis").text
    assert ("Redraw figure 2." in page, "Next: register" in page, page.count("Panel, documents")) == (
        True,
        False,
        2,
    )


def test_the_list_says_where_each_thesis_stands(office, thesis, january, client_of):
    held_exam(thesis, days_ago=1)
    held_exam(supervised_thesis("S2"), days_ago=-1, state="draft")
    registration(supervised_thesis("S3"), january)
    supervised_thesis("S4", [])
    badges = re.findall(r'class="state \w*">([^<]+)', client_of(office).get("/theses").text)
    assert badges == ["Scheduled", "Verified", "With the office", "Needs supervisors"]


def test_the_office_searches_and_filters(office, thesis, client_of):
    other = supervised_thesis("S2", ["D7"], "P2", title="Graphs")
    record_earlier_passes(office, other.id, {list_active_stages()[0].id: today()})
    desk = client_of(office)
    for query in ("search=graph", "search=D7", f"programme={other.student.programme_id}", "stage=2"):
        page = desk.get(f"/theses?{query}").text
        assert ("Graphs" in page, "Thesis of S1" in page) == (True, False), query


@pytest.mark.sqlite_only
@pytest.mark.parametrize("address", ["/theses", "/registrations", "/supervision", "/theses/1/supervisors"])
def test_more_rows_take_no_more_queries(thesis, january, client_of, address):
    client, queries, counts = client_of(factories.user("both", "office", lecturer="D1")), [], []
    event.listen(db.engine, "before_cursor_execute", lambda *_: queries.append(1))
    for codes in ("A", "BCDE"):
        for code in codes:
            registration(supervised_thesis(code, ["D1", f"D{code}"], code), january)
        queries.clear()
        assert client.get(address).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
