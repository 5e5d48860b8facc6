from datetime import date

import pytest

from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Holiday, Lecturer, Programme, Room, Student
from portal.models.files import StoredFile
from portal.models.registrations import Document, Registration
from portal.models.stages import Criterion, Stage
from portal.models.theses import Thesis
from portal.services.common.dates import read_holidays, store_holiday_years
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.common.faculty import list_active_stages
from portal.services.records.editing import act_on_records, add_record, change_record, list_records
from tests import factories
from tests.factories import by_code, count
from tests.imports.import_factories import import_table


def names(user, kind, **wanted):
    return [str(row.cells[0]) for row in list_records(user, kind, wanted).rows.items]


def add(user, kind, code, **typed):
    return add_record(user, kind, {"code": code, "name": code, **typed})


def order():
    return [(stage.position, stage.code) for stage in list_active_stages()]


def test_a_new_portal_has_four_stages_with_criteria_and_documents(app):
    assert order() == [(1, "proposal"), (2, "progress"), (3, "results"), (4, "final")]
    for stage in list_active_stages():
        assert [criterion.weight for criterion in stage.criteria] == [30, 20, 50] and stage.documents


def test_an_uploaded_stage_is_matched_or_kept_out_of_the_order(office):
    before = order()
    rows = "U1,final,0\nU2,seminar  HASIL,0\nU3,Ujian Meja,0\nU4,viva,0\nU5,Viva,0"
    factories.exam_round(office, defenses=f"defense,stage,seats\n{rows}")
    stages = [by_code(Defense, f"U{number}").stage.code for number in range(1, 6)]
    assert (stages, order()) == (["final", "results", "final", "viva", "viva"], before)
    act_on_records(office, "stages", "restore", [by_code(Stage, "viva").id])
    assert order() == [*before, (5, "viva")]


def test_stages_close_ranks_when_one_is_added_moved_or_removed(office):
    assert len(add(office, "stages", "title", position="1").criteria) == 3
    change_record(office, "stages", by_code(Stage, "results").id, {"position": "99"})
    act_on_records(office, "stages", "delete", [by_code(Stage, "progress").id])
    assert order() == [(1, "title"), (2, "proposal"), (3, "final"), (4, "results")]
    with pytest.raises(RefusedError, match="at least one stage"):
        act_on_records(office, "stages", "archive", [stage.id for stage in list_active_stages()])
    assert len(order()) == 4


def test_a_stage_stays_while_somebody_is_registered_for_it(office):
    stage = by_code(Stage, "proposal")
    db.session.add(Registration(thesis=Thesis(student=Student(code="S1")), stage=stage, state="with_office"))
    db.session.commit()
    with pytest.raises(RefusedError, match="still registered"):
        act_on_records(office, "stages", "archive", [stage.id])


def test_a_stage_keeps_one_criterion(office):
    with pytest.raises(RefusedError, match="at least one criterion"):
        act_on_records(office, "criteria", "delete", [each.id for each in by_code(Stage, "final").criteria])
    assert count(Criterion) == 12


def test_a_document_that_was_uploaded_keeps_its_name(office):
    required = by_code(Stage, "proposal").documents[0]
    file = StoredFile(
        key="k", name="a.pdf", media_type="application/pdf", size=1, digest="", uploaded_by=office
    )
    db.session.add(
        sent := Document(thesis=Thesis(student=Student(code="S1")), requirement=required, file=file)
    )
    db.session.commit()
    change_record(office, "documents", required.id, {"name": "Proposal"})
    assert sent.requirement.name == "Naskah proposal"
    assert names(office, "documents", stage=str(required.stage_id)) == ["Proposal"]


def test_what_is_in_use_is_archived_and_the_rest_deleted(office):
    factories.exam_round(office)
    used, unused = by_code(Lecturer, "D1"), add(office, "lecturers", "D9")
    done = act_on_records(office, "lecturers", "delete", [used.id, unused.id])
    assert str(done) == "Deleted: 1. In use, and so archived instead: 1."
    assert (names(office, "lecturers"), names(office, "lecturers", archived="1")) == (["D2"], ["D1"])
    with pytest.raises(RefusedError, match="Restore it instead"):
        add(office, "lecturers", "D1")
    act_on_records(office, "lecturers", "restore", [used.id])
    assert names(office, "lecturers") == ["D1", "D2"]


def test_a_programme_that_only_a_room_names_is_in_use_and_then_not_offered(office):
    programme = add(office, "programmes", "TI")
    room = add(office, "rooms", "R1", programmes=["TI"])
    act_on_records(office, "programmes", "delete", [programme.id])
    assert programme.archived
    assert change_record(office, "rooms", room.id, {"programmes": ["TI"], "kind": "lab"}).kind == "lab"
    with pytest.raises(RefusedError, match="Not a valid choice"):
        add(office, "rooms", "R2", programmes=["TI"])


def test_search_and_filters_narrow_together(office):
    add(office, "programmes", "TI"), add(office, "programmes", "SI")
    add(office, "lecturers", "D1", name="Dr. Ani Wijaya", expertise="data; optimasi")
    add(office, "lecturers", "D2", name="Budi Wijaya", expertise="data", programmes=["SI"], chair=True)
    assert names(office, "lecturers", search="wijaya ANI") == ["Dr. Ani Wijaya"]
    assert names(office, "lecturers", field="data", programme="TI") == ["Dr. Ani Wijaya"]
    assert names(office, "lecturers", only="chair", field="no such") == ["Budi Wijaya"]
    assert names(office, "lecturers", search="%") == []


@pytest.mark.parametrize(
    ("kind", "field", "typed"),
    [
        ("rooms", "link", "javascript:alert(1)"),
        ("rooms", "link", "https://["),
        ("rooms", "capacity", "100001"),
        ("rooms", "code", "a;b"),
        ("lecturers", "max_in_row", "0"),
        ("lecturers", "email", "a@b.test, c@d.test"),
        ("lecturers", "name", " "),
        ("students", "gpa", "4,01"),
        ("students", "programme_id", "7"),
        ("stages", "seats", "21"),
    ],
)
def test_a_bad_value_is_refused_at_its_field(office, kind, field, typed):
    with pytest.raises(RefusedError) as refused:
        add_record(office, kind, {"code": "X", "name": "X", field: typed})
    assert refused.value.field == field


def test_a_coordinator_keeps_their_own_programmes_records_only(office):
    own, other = add(office, "programmes", "TI"), add(office, "programmes", "SI")
    coordinator = factories.user("kaprodi", "coordinator", programme=own)
    theirs = add(office, "students", "S2", programme_id=str(other.id))
    shared = add(office, "rooms", "Aula")
    mine = add(coordinator, "students", "S1", programme_id=str(own.id))
    add(coordinator, "rooms", "Lab", programmes=["TI"])
    assert (names(coordinator, "students"), names(coordinator, "rooms")) == (["S1"], ["Lab"])
    for kind, record in (("students", theirs), ("rooms", shared), ("programmes", own)):
        with pytest.raises(NotAllowedError):
            change_record(coordinator, kind, record.id, {"name": "Taken"})
    for attempt in (
        lambda: act_on_records(coordinator, "students", "delete", [theirs.id]),
        lambda: change_record(coordinator, "students", mine.id, {"programme_id": ""}),
        lambda: add(coordinator, "rooms", "Shared"),
        lambda: import_table(coordinator, "students", "s.csv", b"student,programme\nS2,TI"),
        lambda: import_table(coordinator, "students", "s.csv", b"student,programme\nS3,SI"),
    ):
        with pytest.raises(RefusedError):
            attempt()
    assert (theirs.programme, mine.programme, count(Student), count(Room)) == (other, own, 2, 2)


def test_a_coordinator_cannot_redirect_a_lecturers_password_links(office):
    coordinator = factories.user("kaprodi", "coordinator", programme=add(office, "programmes", "TI"))
    lecturer = add(coordinator, "lecturers", "D1", programmes=["TI"], email="eka@example.org")
    factories.user("eka", lecturer="D1")
    change_record(coordinator, "lecturers", lecturer.id, {"quota": "5", "email": "eka@example.org"})
    for attempt in (
        lambda: change_record(coordinator, "lecturers", lecturer.id, {"email": "me@example.org"}),
        lambda: import_table(coordinator, "lecturers", "l.csv", b"lecturer,email\nD1,me@example.org"),
    ):
        with pytest.raises(RefusedError, match="only the office"):
            attempt()
    assert (lecturer.quota, lecturer.email) == (5, "eka@example.org")


def test_holidays_come_from_the_calendar_and_a_removed_one_stays_removed(office):
    december = date(2026, 12, 1), date(2026, 12, 31)
    assert list(read_holidays(*december)) == [date(2026, 12, 24), date(2026, 12, 25)]  # with joint leave
    store_holiday_years(2026, 2026)
    act_on_records(
        office, "holidays", "delete", [db.session.query(Holiday).filter_by(day=date(2026, 12, 24)).one().id]
    )
    add_record(office, "holidays", {"day": "2026-12-28", "name": "Dies Natalis"})
    read_holidays(date(2025, 1, 1), date(2027, 12, 31))
    assert list(read_holidays(*december)) == [date(2026, 12, 25), date(2026, 12, 28)]
    with pytest.raises(RefusedError, match="in the list already"):
        add_record(office, "holidays", {"day": "2040-08-17", "name": "Merdeka"})


def test_a_table_adds_and_updates_and_changes_nothing_the_second_time(office):
    programme = add(office, "programmes", "TI", name="Teknik Industri")
    add(office, "students", "S1", email="s1@example.org")
    table = b"student;name;programme;gpa;email\nS1;Sari;teknik industri;3,45;\nS2;Budi;SI;;"
    first, second = (import_table(office, "students", "any name.csv", table) for _ in range(2))
    assert (first.added, first.changed, second.added, second.changed) == (2, 1, 0, 0)  # Budi and SI
    sari = by_code(Student, "S1")
    assert (sari.name, sari.gpa, sari.email, sari.programme) == ("Sari", 3.45, "s1@example.org", programme)
    assert by_code(Student, "S2").programme == by_code(Programme, "SI")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [("D2,,\nD2,,", "row 3"), ("D2,,\nD3,,101", "column max_per_day"), ("D2,,\nD1,456,", "has the NIP")],
)
def test_a_table_with_a_fault_stores_nothing(office, rows, fault):
    add(office, "lecturers", "D1", nip="123")
    with pytest.raises(RefusedError, match=fault):
        import_table(office, "lecturers", "dosen.csv", f"lecturer,nip,max_per_day\n{rows}".encode())
    assert count(Lecturer) == 1
