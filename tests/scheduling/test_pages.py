import re
from io import BytesIO

import pytest
from sqlalchemy import event, select

from portal.models.database import db
from portal.models.plans import Plan
from portal.services.imports.preview import import_case
from portal.settings import MAX_UPLOAD_BYTES
from tests import factories

MARKUP = "<b x=1>{a}%(b)s"
PAGES = [
    "/schedules",
    "/schedules?archived=1",
    "/schedules/{0}",
    "/schedules/{1}",
    "/schedules/{1}?version=published",
    "/schedules/{1}?lecturer=D1",
    "/schedules/{2}",
    "/schedules/{0}/details",
    "/schedules/{1}/details",
    "/import",
    "/accounts/lecturers",
    "/accounts/students",
    "/accounts/staff",
    "/accounts/staff/new",
    "/agenda",
    "/week?day=2091-01-08",
    "/notices",
]


def uploads(tables):
    return [(BytesIO(content), name) for name, content in factories.csv_files(tables)]


@pytest.fixture
def everyone(office, client_of):
    """An administrator who lectures, in a faculty that has markup wherever text can be typed."""
    people = {"lecturers": f"lecturer,name\nD1,{MARKUP}\nD2,", "rooms": f"room\n{MARKUP}\nR2"}
    classes = f"class,course,credits,lecturers,groups\nK1,{MARKUP},1,D1,G{MARKUP}"
    factories.published(office, factories.semester(office, MARKUP, classes=classes, **people))
    exams = factories.exam_round(
        office,
        MARKUP,
        sessions="date,start,end\n2091-01-09,08:00,09:00",
        students=f"student,name\nS1,{MARKUP}\nS2,{MARKUP}",
        defenses=f"defense,student,title,stage,supervisors,seats,semester\nU1,S1,{MARKUP},{MARKUP},D1,1,9\nU2,S2,,,D1,1,8",
        **people,
    )
    factories.published(office, exams)
    factories.draft(exams)
    factories.exam_round(office)
    return client_of(factories.user("all", "administrator", lecturer="D1"))


@pytest.mark.parametrize("language", ["id", "en"])
def test_every_page_is_plain_safe_and_self_contained(everyone, client_of, language):
    everyone.submit("/language", language=language)
    plans = db.session.scalars(select(Plan.id).order_by(Plan.id)).all()
    for url in (each.format(*plans) for each in PAGES):
        response = everyone.get(url)
        assert (url, response.status_code) == (url, 200)
        assert f'<html lang="{language}">' in response.text
        assert "<b x=1>" not in response.text, url
        assert not re.search(r"(?i)\b(solver|ILP|weights?|infeasible|bobot)\b", response.text), url
        assert not re.search(
            r'<style|\s(style|on\w+)=|<script(?![^>]*src="/)|(src|href)="(http|//)', response.text
        )
        assert "unsafe" not in response.headers["Content-Security-Policy"]
    for reader in (everyone, client_of(factories.user("sari", student="S1"))):
        agenda = reader.get("/agenda").text
        assert "&lt;b x=1&gt;{a}%(b)s" in agenda and "<b x=1>" not in agenda


def test_odd_addresses_get_a_page_and_not_a_crash(everyone):
    odd = {
        "/schedules?page=-3": 200,
        "/schedules/1?day=never&room=%00&endpoint=x&plan_id=7&_method=x": 200,
        "/week?day=9999-12-31": 200,
        "/week?day=soon": 200,
        "/accounts/students?search=%25&page=99999999999999999999": 200,
        "/schedules/99999999999999999999": 404,
        "/schedules/1/generate": 405,
        "/activate/unknown": 409,
    }
    assert {url: everyone.get(url).status_code for url in odd} == odd


@pytest.mark.sqlite_only
def test_indonesian_reaches_forms_faults_dates_and_error_pages(everyone):
    everyone.submit("/language", language="id")
    assert "Wajib diisi." in everyone.submit("/schedules/1/details").text
    assert "Isian paling banyak 200 karakter." in everyone.submit("/schedules/1/details", name="x" * 201).text
    faulty = uploads(factories.ROUND | {"sessions": "date,start,end\n2091-01-08,10:00,09:00"})
    assert "sessions.csv, baris 2, kolom end" in everyone.submit("/import", files=faulty).text
    assert "Selasa, 9 Januari 2091" in everyone.get("/agenda").text
    assert "Halaman ini tidak ada" in everyone.get("/nowhere").text


def test_a_chosen_language_follows_the_account(office, client_of):
    client_of(office).submit("/language", language="id")
    assert "Belum ada jadwal" in client_of(office).get("/schedules").text


def test_a_form_with_a_mistake_keeps_what_was_typed(office, client_of):
    plan = factories.semester(office)
    typed = {"name": "New name", "first_day": "2091-03-01", "last_day": "2091-02-01"}
    response = client_of(office).submit(f"/schedules/{plan.id}/details", **typed)
    assert (response.status_code, plan.name) == (422, "Semester")
    assert all(f'value="{value}"' in response.text for value in typed.values())
    assert re.findall(r'is-invalid" id="(\w+)"', response.text) == ["last_day"]


def test_a_refused_publication_names_the_clash_and_offers_the_way_out(office, client_of):
    draft = factories.draft(factories.exam_round(office))
    factories.published(office, factories.semester(office))
    response = client_of(office).submit(f"/schedules/{draft.plan_id}/versions/{draft.id}/publish")
    assert response.status_code == 409
    assert "D1: booked twice on Monday, 8 January 2091 at 08:30" in response.text
    assert "Repair</button>" in response.text


def test_an_administrator_adds_staff_who_choose_their_own_password(app, client_of):
    root = client_of(factories.user("root", "administrator"))
    typed = {"name": "Budi", "username": "Budi", "role": "office"}
    link = re.search(r"/activate/[\w-]+", root.submit("/accounts/staff/new", **typed).text)[0]
    assert "already has this username" in root.submit("/accounts/staff/new", **typed).text
    budi = client_of(None)
    assert "differ" in budi.submit(link, password=factories.PASSWORD, repeat="other").text
    assert "What to do next" in budi.submit(link, password=factories.PASSWORD, repeat=factories.PASSWORD).text
    assert budi.get("/accounts/staff/new").status_code == 404


def test_too_large_an_upload_is_told_the_limit(office, client_of):
    files = [(BytesIO(bytes(MAX_UPLOAD_BYTES + 1)), "rooms.csv")]
    response = client_of(office).submit("/import", files=files)
    assert (response.status_code, "at most 20 MB" in response.text, factories.count(Plan)) == (413, True, 0)


@pytest.mark.sqlite_only
def test_a_grid_takes_no_query_for_each_row(office, client_of):
    client, queries = client_of(office), []
    plan = import_case(office, "Untirta", factories.example_files("untirta"))
    factories.draft(plan, first=True)
    url = f"/schedules/{plan.id}"
    event.listen(db.engine, "before_cursor_execute", lambda *call: queries.append(call[2]))
    assert client.get(url).status_code == 200
    assert len(queries) < 60  # for 90 meetings, and the check of the draft against today's data


def test_a_browser_keeps_the_styles_for_a_while_and_a_page_not_at_all(office, client_of):
    client = client_of(office)
    style, page = (client.get(each).headers for each in ("/static/portal.css", "/schedules"))
    assert (style["Cache-Control"], style.get("Vary")) == ("private, max-age=600", None)
    assert page["Cache-Control"] == "no-store"
