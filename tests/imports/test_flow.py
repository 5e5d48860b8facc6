from io import BytesIO

import pytest
from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.plans import Plan
from portal.models.uploads import Import, ImportFile
from portal.services.common.errors import RefusedError
from portal.services.imports.preview import StalePreviewError, confirm_import, preview_import
from portal.services.records.editing import change_record
from tests import factories
from tests.factories import ROUND, SEMESTER, by_code, count, csv_files
from tests.imports.import_factories import confirmed, import_files, import_table, pending_import


def sent(tables):
    return [(BytesIO(content), name) for name, content in csv_files(tables)]


def test_nothing_is_stored_before_the_confirmation_and_a_double_click_stores_once(office, client_of):
    client = client_of(office)
    page, again = (client.submit("/import", files=sent(ROUND)) for _ in range(2))
    assert (page.request.path, count(Plan), count(Lecturer)) == (again.request.path, 0, 0)
    for _ in range(2):
        done = confirmed(client, page, name="January", **{"shown-name": ""})
        assert (
            done.request.path == f"/schedules/{db.session.scalar(select(Plan.id))}" and "January" in done.text
        )
    assert (count(Plan), count(Lecturer), count(ImportFile)) == (1, 2, 0)


@pytest.mark.parametrize("tables", [ROUND, SEMESTER])
def test_importing_twice_changes_nothing(office, tables):
    first, second = (import_files(office, csv_files(tables)) for _ in range(2))
    assert (second.plan, second.changes.added, second.changes.changed, count(Plan)) == (first.plan, 0, 0, 1)


def test_the_preview_shows_old_and_new_and_a_blank_wipes_nothing(office, client_of):
    import_table(office, "lecturers", "l.csv", b"lecturer,name,rank,email\nD1,Eka,Lektor,eka@example.org")
    client = client_of(office)
    page = client.submit("/import", cells="lecturer\tname\trank\r\nD1\t\t<b>Guru Besar")
    assert ">Lektor</td>" in page.text and ">&lt;b&gt;Guru Besar</td>" in page.text
    assert "Added: 0. Changed: 1." in confirmed(client, page).text
    eka = by_code(Lecturer, "D1")
    assert (eka.name, eka.rank, eka.email) == ("Eka", "<b>Guru Besar", "eka@example.org")


def test_a_preview_goes_stale_only_if_what_it_showed_has_changed(office):
    import_table(office, "lecturers", "l.csv", b"lecturer,name,rank\nD1,Eka,Lektor\nD2,Dwi,")
    pending = pending_import(office, [("l.csv", b"lecturer,rank\nD1,Guru Besar\nD3,Lektor")])
    stamp = preview_import(office, pending).fingerprint
    change_record(office, "lecturers", by_code(Lecturer, "D2").id, {"rank": "Lektor"})
    assert preview_import(office, pending).fingerprint == stamp
    change_record(office, "lecturers", by_code(Lecturer, "D1").id, {"rank": "Lektor Kepala"})
    with pytest.raises(StalePreviewError):
        confirm_import(office, pending, stamp)
    assert (by_code(Lecturer, "D1").rank, count(Lecturer)) == ("Lektor Kepala", 2)


def test_an_import_is_its_uploaders_own_and_can_be_dropped(office, client_of):
    client, other = client_of(office), client_of(factories.user("other", "office"))
    url = client.submit("/import", files=sent(ROUND)).request.path
    other.submit(f"{url}/cancel")
    assert (other.get(url).status_code, count(Import)) == (404, 1)
    client.submit(f"{url}/cancel")
    assert (count(Import), count(ImportFile)) == (0, 0)


@pytest.mark.sqlite_only
def test_odd_choices_and_large_pastes_give_no_server_error(office, client_of):
    client = client_of(office)
    assert "Choose a file" in client.submit("/import").text
    assert client.submit("/import", cells="room\n" + "\n" * 600_000 + "R1").status_code == 200
    url = client.submit("/import?into=x&table=x", files=sent(SEMESTER)).request.path
    odd = dict.fromkeys(
        ("table-0", "header-0", "column-1-0", "into", "programme", "asked", "same-0"), "9" * 30
    )
    for fields in (odd, {"first_day": "9999-12-31"}, {"first_day": "2091-02-01", "last_day": "2091-01-01"}):
        assert client.submit(url, confirm="x", **fields).status_code == 422
    assert count(Plan) == 0


def test_a_coordinator_imports_into_their_own_programme_only(office):
    import_table(office, "students", "s.csv", b"student,programme\nS8,TI\nS9,SI")
    own = by_code(Programme, "TI")
    coordinator = factories.user("kaprodi", "coordinator", programme=own)
    plan = import_files(coordinator, csv_files(ROUND)).plan
    assert (plan.programme, by_code(Student, "S1").programme, by_code(Lecturer, "D1").programmes) == (
        own,
        own,
        ["TI"],
    )
    with pytest.raises(RefusedError, match="S9 is not only in a programme"):
        import_files(coordinator, csv_files({"defenses": "defense,student,seats\nU2,S9,0"}))


@pytest.mark.sqlite_only
def test_a_coordinator_adds_only_their_classes_to_the_facultys_semester(office):
    plan = factories.semester(office, classes="class,programme,credits\nK1,SI,1\nK2,TI,1")
    coordinator = factories.user("kaprodi", "coordinator", programme=by_code(Programme, "TI"))
    into = str(plan.id)
    assert (
        import_files(coordinator, csv_files({"classes": "class,credits\nK3,1"}), into=into).changes.added == 1
    )
    for tables in (
        {"classes": "class,credits\nK1,2"},
        {"periods": "period,start,end\n1,10:00,11:00"},
        {"availability": "who,day,level\n*,Mon,no"},
    ):
        with pytest.raises(RefusedError):
            import_files(coordinator, csv_files(tables), into=into)
