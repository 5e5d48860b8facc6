from io import BytesIO

import pytest
from sqlalchemy import event, select

from portal.models.database import db
from portal.models.faculty import Faculty, Lecturer, Room
from portal.models.stages import Criterion
from portal.services.common.dates import store_holiday_years
from portal.services.common.faculty import current_faculty
from portal.services.outputs.dashboard import read_first_steps
from portal.services.records.editing import REGISTERS
from portal.services.records.fields import format_record
from portal.services.records.settings import SETTINGS
from tests import factories
from tests.factories import by_code, count
from tests.imports.import_factories import confirmed, import_table


def test_every_register_has_its_pages_for_the_office_alone(office, client_of):
    factories.exam_round(office, rooms="room,programmes\nR1,TI")
    factories.semester(office)
    store_holiday_years(2027, 2027)
    import_table(office, "students", "s.csv", b"student,programme\nS1,TI")
    client, lecturer = client_of(office), client_of(factories.user("eka", lecturer="D1"))
    odd = "?search=%00%25&programme=x&stage=-1&year=9&page=99999999999999999999&archived=1"
    for kind, register in REGISTERS.items():
        first = db.session.scalar(select(register.model.id))
        for url in (f"/records/{kind}{rest}" for rest in ("", odd, "/new", f"/{first}")):
            assert (client.get(url).status_code, lecturer.get(url).status_code) == (200, 404), url


def test_every_mistake_is_marked_and_what_was_typed_stays(office, client_of):
    client = client_of(office)
    page = client.submit("/records/lecturers/new", code="D1", name="<b>Ani", quota="many", email="ani")
    assert (page.status_code, page.text.count('aria-invalid="true"')) == (422, 2)
    assert 'value="many"' in page.text and 'value="&lt;b&gt;Ani"' in page.text
    for _ in range(2):
        client.submit("/records/lecturers/new", code="D1", name="Ani", quota="8", chair="y")
    lecturer = by_code(Lecturer, "D1")
    assert (count(Lecturer), lecturer.quota, lecturer.chair, lecturer.examines) == (1, 8, True, False)


def test_a_criterion_is_added_and_changed(office, client_of):
    client = client_of(office)
    assert "10 of 110" in client.submit("/records/criteria/new", stage_id="1", name="Sikap", weight="10").text
    assert "already" in client.submit("/records/criteria/1", name="Sikap", weight="20").text
    client.submit("/records/criteria/1", name="Naskah", weight="20")
    assert (db.session.get(Criterion, 1).name, db.session.get(Criterion, 1).weight) == ("Naskah", 20)


def test_a_table_is_uploaded_and_its_rows_are_acted_on_in_bulk(office, client_of):
    client = client_of(office)
    page = client.submit("/import?table=rooms", files=(BytesIO(b"room,colour\nR1,red\nR2,"), "ruang.csv"))
    assert "colour" in page.text
    page = confirmed(client, page)
    assert "Added: 2" in page.text and page.request.path == "/records/rooms"
    bulk = {"action": "delete", "next": "/records/rooms?search=R"}
    assert "Tick at least one" in client.submit("/records/rooms/ticked", **bulk).text
    page = client.submit("/records/rooms/ticked", ids=[by_code(Room, "R1").id, "x", "9" * 30], **bulk)
    assert (page.request.args["search"], count(Room)) == ("R", 1)


@pytest.mark.sqlite_only
def test_a_lists_queries_do_not_grow_with_its_rows(office, client_of):
    client, queries, counts = client_of(office), [], []
    event.listen(db.engine, "before_cursor_execute", lambda *args: queries.append(args))
    for size in (2, 60):
        rows = "".join(f"\nS{number},P{number}" for number in range(size))
        import_table(office, "students", "s.csv", f"student,programme{rows}".encode())
        queries.clear()
        page = client.get("/records/students")
        client.get("/accounts/students")
        counts.append(len(queries))
    assert counts[0] == counts[1] and "Page 1 of 2" in page.text


def test_the_settings_page_has_every_setting():
    kept_by_the_portal = {"sends_mail", "writes", "edition", "id", "is_demo", "holiday_years"}
    assert {field.name for field in SETTINGS} == set(Faculty.__table__.columns.keys()) - kept_by_the_portal


def save_settings(client, **changes):
    return client.submit(
        "/records/settings", **format_record(current_faculty(), SETTINGS) | {"name": "FT"} | changes
    )


def test_settings_are_typed_as_the_office_writes_them(office, client_of):
    save_settings(client_of(office), session_starts="13.00, 07.30", grades="b 70; A 85; AB 77,5")
    faculty = current_faculty()
    assert (faculty.session_starts, faculty.grades) == ([450, 780], {"A": 85, "AB": 77.5, "B": 70})


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"session_minutes": "120"}, "would not be over by 09:30"),
        ({"session_starts": ";"}, "is not a time"),
        ({"prayer_end": ""}, "Give both times"),
        ({"grades": "A 80; B 80"}, "repeats"),
        ({"exam_days": []}, "required"),
        ({"time_zone": "Mars/Olympus"}, "Not a valid choice"),
    ],
)
@pytest.mark.sqlite_only
def test_settings_that_cannot_work_are_refused(office, client_of, changes, told):
    assert told in save_settings(client_of(office), **changes).text
    assert current_faculty().name == ""


@pytest.mark.sqlite_only
def test_the_first_steps_are_ticked_from_the_records_and_then_go(office):
    assert not any(read_first_steps(office).values())
    plan = factories.exam_round(office)
    done = [step for step, ticked in read_first_steps(office).items() if ticked]
    assert done == ["lecturers", "students", "round", "candidate"]
    factories.published(office, plan, first=True)
    assert (read_first_steps(office)["exams"], read_first_steps(office)["timetable"]) == (True, False)
    afternoons = factories.semester(office, periods="period,start,end\n1,13:00,14:00")
    factories.published(office, afternoons, first=True)
    assert read_first_steps(office) == {}
