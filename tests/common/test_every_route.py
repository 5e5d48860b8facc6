"""Promises that hold on every route of a thesis's way, so a new route is held to them at once."""

import re
from datetime import date, timedelta
from html import unescape

import pytest
from sqlalchemy import func, select

from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Room
from portal.services.common.faculty import today
from portal.services.common.files import Upload
from portal.services.exams.logs import SupervisionMeeting, log_meeting
from portal.services.exams.results import close_exam, hand_in_revision
from tests import factories
from tests.common.routes import PUBLIC, requests_to, send
from tests.exams.marks_factories import exam_with_document, held_exam, marked
from tests.exams.thesis_factories import bare_round, coded, registration, supervised_thesis

pytestmark = pytest.mark.sqlite_only

SECRETS = (b"73.25", b"Redraw figure", b"%PDF-1.4", b"%PDF-revised", b"Method")


def everything_seen(app, client):
    """By looking. The areas' own tests try each change as an outsider."""
    wanted = requests_to(app, lambda rule: rule.endpoint not in PUBLIC)
    return b"".join(send(client, method, url).data for method, url in wanted if method == "GET")


@pytest.mark.parametrize("who", ["student", "lecturer", "coordinator", "office"])
def test_no_route_shows_an_outsider_a_mark_a_document_or_a_revision(app, office, client_of, who):
    thesis = supervised_thesis()
    exam = exam_with_document(thesis, factories.user("s1", student="S1"), "published")
    close_exam(office, marked(office, exam, 73.25, "Redraw figure 2.").id, "minor_revision")
    hand_in_revision(office, exam.id, Upload("new.pdf", b"%PDF-revised\n%%EOF\n"))
    other = supervised_thesis("S2", ["D9"], "P2")
    held_exam(other, examiners=("D8",))
    if who == "office":  # which shows that the walk can find each of them
        seen = everything_seen(app, client_of(office))
        assert [each for each in SECRETS if each not in seen] == []
        return
    roles = [who] if who == "coordinator" else []
    person = {"student": {"student": "S2"}, "lecturer": {"lecturer": "D8"}}.get(who, {})
    client = client_of(factories.user("x", *roles, programme=other.student.programme, **person))
    seen = everything_seen(app, client)
    assert [each for each in SECRETS if each in seen] == []


REGISTERS = ("lecturers", "students", "rooms", "programmes", "stages", "criteria", "documents", "holidays")
FORMS = [
    *(f"/records/{kind}/new" for kind in REGISTERS),
    *("/records/lecturers/1", "/records/settings", "/accounts/staff/new", "/accounts/lecturers/1"),
    *("/theses/title/1", "/theses/2/return", "/theses/1/supervisors", "/theses/2/earlier-passes"),
    *("/theses/1/supervision", "/supervision/1", "/supervision/1/return", "/registrations/1/return"),
    "/rounds/new",
]
VALID = {
    "weight": "10",
    "day": "2091-03-05",
    "position": "9",
    "stage_1": str(date.today() - timedelta(days=9)),
}


def rows_stored():
    return {
        name: db.session.scalar(select(func.count()).select_from(table))
        for name, table in Base.metadata.tables.items()
    }


def fields_of(page):
    """What a browser would send of the page's first form, and which of it can be typed."""
    form = re.search(r'<form[^>]*method="post".*?</form>', page.partition("<main")[2], re.S)[0]
    sent, typed = {}, []
    for tag in re.findall(r"<input[^>]*>", form):
        given = {key: unescape(value) for key, value in re.findall(r'([\w-]+)="([^"]*)"', tag)}
        if given["type"] != "checkbox" or "checked" in tag:
            sent.setdefault(given["name"], []).append(given.get("value", ""))
        typed += [] if given["type"] in ("checkbox", "hidden") else [given["name"]]
    for name, text in re.findall(r'<textarea[^>]* name="(\w+)"[^>]*>(.*?)</textarea>', form, re.S):
        sent[name], typed = [unescape(text).strip()], [*typed, name]
    for name, options in re.findall(r'<select[^>]* name="(\w+)"[^>]*>(.*?)</select>', form, re.S):
        values = re.findall(r'selected value="([^"]*)"', options) or re.findall(r'value="([^"]+)"', options)
        sent[name] = values[:1]
    return sent, typed


def test_every_form_keeps_a_mistake_and_takes_a_double_click(app, client_of):
    root, thesis = factories.user("root", "administrator"), supervised_thesis()
    supervised_thesis("S2", supervisors=())
    log_meeting(
        root, thesis.id, SupervisionMeeting(thesis.supervisors[0].id, today() - timedelta(days=1), "Method")
    )
    registration(thesis, bare_round())
    coded(Room, "R1")
    client = client_of(root)
    for url in FORMS:
        sent, typed = fields_of(client.get(url).text)
        if typed:
            wrong = {name: [f"<{name}>"] for name in typed[:-1]} | {typed[-1]: ["x" * 3000]}
            page = client.post(url, data=sent | wrong)
            assert (page.status_code, 'aria-invalid="true"' in page.text) == (422, True), url
            assert fields_of(page.text)[0].items() >= wrong.items(), url
        words = [name for name in typed if name in ("code", "name", "username", "note", "summary")]
        right = sent | dict.fromkeys(words, "new") | {name: VALID[name] for name in typed if name in VALID}
        assert client.post(url, data=right).status_code in (200, 302), url
        once = rows_stored()
        assert client.post(url, data=right).status_code < 500, url
        assert rows_stored() == once, url
