import re
from datetime import date
from html import unescape
from pathlib import Path

import pytest
from flask import template_rendered

import portal.web
from portal.models.database import db
from portal.models.faculty import Programme, Student
from portal.services.admin.demo.filling import add_stationery
from portal.services.bookings.away import mark_away
from portal.services.common.faculty import today
from portal.services.common.notices import count_unread
from portal.services.exams.logs import SupervisionMeeting, log_meeting
from portal.services.outputs.papers.letters import issue_letters
from portal.services.records.editing import REGISTERS
from tests import factories
from tests.common.routes import PUBLIC, requests_to
from tests.exams.marks_factories import held_exam
from tests.exams.thesis_factories import coded, supervised_thesis
from tests.workbooks import parts_of, sheets_of

TEMPLATES = Path(portal.web.__file__).parent / "templates"
EXPORTS = {str(path.relative_to(TEMPLATES / "exports")) for path in TEMPLATES.glob("exports/**/[a-z]*.html")}


def link_on(client, address):
    found = re.search(r'data-export href="([^"]+)"', client.get(address).text)
    return found and address.partition("?")[0] + unescape(found[1])


def rows_of(client, address):
    """Of the first sheet that the page's own link gives, by header."""
    headers, *rows = next(iter(sheets_of(client.get(link_on(client, address)).data).values()))
    return [dict(zip(headers, row, strict=True)) for row in rows]


def test_every_list_that_runs_to_several_pages_has_its_columns():
    paged = {
        str(p.relative_to(TEMPLATES))
        for p in TEMPLATES.glob("*/**/[a-z]*.html")
        if "{{ paging(" in p.read_text()
    }
    assert paged - EXPORTS == {
        "teaching/timetables/sections.html"
    }  # a student's picker; their agenda exports


def test_every_list_exports_for_those_who_may_see_it_and_for_nobody_else(app, office, client_of):
    exam = held_exam(supervised_thesis(), days_ago=-3)
    log_meeting(office, exam.thesis_id, SupervisionMeeting(exam.thesis.supervisors[0].id, today(), "Method"))
    semester = factories.semester(office, rooms="room\nR1")
    factories.published(office, semester, first=True)
    factories.draft(semester, first=True)
    mark_away(office, exam.thesis.supervisors[0], (date(2091, 2, 1), date(2091, 2, 2)))
    add_stationery(office)
    issue_letters(office, exam.plan_id)
    client = client_of(factories.user("both", "office", lecturer="D1"))
    outsider = client_of(factories.user("s", student=supervised_thesis("S2").student.code))
    walked = [url for method, url in requests_to(app, lambda r: r.endpoint not in PUBLIC) if method == "GET"]
    walked += [url.replace("/schedules/1", f"/schedules/{semester.id}") for url in walked]
    walked += [f"/schedules/{semester.id}/versions/compare?old=2&new=3"]
    walked += [f"/records/{kind}" for kind in REGISTERS]
    walked += ["/free/rooms?day=2091-01-09&start=08.00&end=09.00", "/free/times?day=2091-01-09&lecturers=1"]
    used = set()

    def note(_, template, **rest):
        used.add(template.name)

    with template_rendered.connected_to(note, app):
        for address in dict.fromkeys(
            each for each in walked if not re.search(r"\.[a-z]+$|^/letters/(wording|letterhead)", each)
        ):
            if link := link_on(client, address):
                assert all(rows[0][0] for rows in sheets_of(client.get(link).data).values()), address
                assert outsider.get(link).status_code == outsider.get(address).status_code, address
    assert {name for name in EXPORTS if f"exports/{name}" not in used} == set()


@pytest.mark.parametrize(
    ("address", "column"), [("/records/students", "student"), ("/accounts/students", "Code")]
)
def test_an_export_has_the_lists_filter_and_all_its_pages(office, client_of, address, column):
    own, other = coded(Programme, "P1"), coded(Programme, "P2")
    db.session.add_all(Student(code=f"{n:03}", name="Sari", programme=own) for n in range(120))
    db.session.add_all(
        [Student(code="A", name="Tono", programme=own), Student(code="B", name="Sari", programme=other)]
    )
    client = client_of(factories.user("k", "coordinator", programme=own))

    rows = rows_of(client, f"{address}?search=sari&page=2")

    assert [row[column] for row in rows] == [f"{n:03}" for n in range(120)]
    assert "Page 1 of 3" in client.get(f"{address}?page=0").text


@pytest.mark.sqlite_only
def test_cells_are_text_numbers_and_dates_in_the_readers_language(office, client_of):
    exam = held_exam(supervised_thesis("007", title='=1+1 <b>&amp; "x"'), days_ago=-3)
    client = client_of(office)
    client.submit("/language", language="id")

    (thesis,), (plan,) = rows_of(client, "/theses"), rows_of(client, "/schedules")

    assert (thesis["NIM"], thesis["Judul"], thesis["Pembimbing"]) == ("007", exam.title, "D1; D2")
    assert (plan["Hari pertama"], plan["Jumlah kelas atau ujian"]) == (exam.plan.first_day, 1)
    assert isinstance(plan["Hari pertama"], date)
    assert "<f" not in parts_of(client.get("/theses?format=xlsx").data)["xl/worksheets/sheet1.xml"]


def test_the_sheet_of_classes_exports_the_rows_that_its_filter_shows(office, client_of):
    plan = factories.semester(
        office, classes="class,course,credits,lecturers\nK1,Algebra,1,D1\nK2,Logic,1,D1"
    )
    rows = rows_of(client_of(office), f"/schedules/{plan.id}/classes?search=d1+LOG")
    assert [row["Code"] for row in rows] == ["K2"]


def test_exporting_notices_does_not_mark_them_read(office, client_of):
    factories.published(office, factories.exam_round(office), first=True)
    user = factories.user("eka", lecturer="D1")
    assert len(sheets_of(client_of(user).get("/notices?format=xlsx").data)["Notices"]) == 2
    assert count_unread(user) == 1
