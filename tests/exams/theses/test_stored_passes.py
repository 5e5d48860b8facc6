"""A pass and a graduation are facts, whatever becomes of the faculty's stages."""

import sqlite3
import zipfile
from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import select

from portal.models.database import db
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import list_active_stages, today
from portal.services.exams.archiving import set_thesis_archived
from portal.services.exams.progress import has_graduated, read_thesis_progress
from portal.services.exams.results import close_exam, reopen_exam
from portal.services.exams.theses import finish_thesis, record_earlier_passes
from portal.services.outputs.concerns import count_by_stage, list_near_limit
from portal.services.records.editing import act_on_records, add_record, change_record
from portal.settings import Settings
from portal.web.app import create_app
from tests.admin.upkeep.freezing import KEPT
from tests.asking import agree, asked, told
from tests.common.tabs import Tab
from tests.exams.marks_factories import closed, held_exam, signed_off
from tests.exams.thesis_factories import registration, supervised_thesis
from tests.factories import by_code


def record(office, thesis, *codes):
    record_earlier_passes(office, thesis.id, {by_code(Stage, code).id: today() for code in codes})
    return thesis


def ahead(thesis):
    return [stage.code for stage in read_thesis_progress(thesis).ahead]


def finished(office):
    return count_by_stage(office)[-1].total


def move(office, code, position):
    change_record(office, "stages", by_code(Stage, code).id, {"position": str(position)})


def add(office, position):
    add_record(office, "stages", {"code": "extra", "name": "Extra", "position": str(position)})


def act(office, action, code):
    act_on_records(office, "stages", action, [by_code(Stage, code).id])


@pytest.mark.parametrize(
    ("change", "after_proposal", "after_results"),
    [
        (lambda office: move(office, "proposal", 4), "progress results final", "final"),
        (lambda office: move(office, "final", 1), "final progress results", "final"),
        (lambda office: move(office, "progress", 4), "results final progress", "final"),
        (lambda office: add(office, 1), "progress results final", "final"),
        (lambda office: add(office, 3), "progress extra results final", "final"),
        (lambda office: add(office, 5), "progress results final extra", "final extra"),
        (lambda office: act(office, "archive", "results"), "progress final", "final"),
        (lambda office: act(office, "archive", "final"), "progress results", ""),
        (lambda office: act(office, "delete", "progress"), "results final", "final"),
    ],
)
def test_a_change_of_stages_alters_only_what_lies_ahead(
    office, client_of, change, after_proposal, after_results
):
    theses = [record(office, supervised_thesis(code), code) for code in ("proposal", "results", "final")]
    change(office)
    assert [" ".join(ahead(each)) for each in theses] == [after_proposal, after_results, ""]
    assert [read_thesis_progress(each).graduated for each in theses] == [False, False, True]
    assert finished(office) == 1
    assert client_of(office).get("/theses/1").text.count(": passed</span>") == 1


def test_a_stage_moved_behind_a_student_must_still_be_passed(office, thesis):
    record(office, thesis, "results")
    move(office, "final", 1)
    add(office, 1)
    assert (ahead(thesis), finished(office)) == (["final"], 0)
    closed(office, held_exam(thesis))
    assert finished(office) == 1


def test_a_registration_goes_on_and_its_pass_skips_nothing(office, thesis):
    exam = held_exam(thesis)
    move(office, "proposal", 4)
    closed(office, exam)
    assert (ahead(thesis), finished(office)) == (["progress", "results", "final"], 0)


def test_a_stage_archived_and_restored_is_as_before(office, thesis):
    record(office, thesis, "progress")
    for code in ("proposal", "progress", "results"):
        act(office, "archive", code)
        act(office, "restore", code)
        assert ahead(thesis) == ["results", "final"]


def test_the_office_says_that_a_thesis_with_no_stage_left_is_finished(office, thesis, client_of):
    record(office, thesis, "results")
    with pytest.raises(RefusedError, match="still has a stage"):
        finish_thesis(office, thesis.id)
    act(office, "archive", "final")
    client = client_of(office)
    assert all("/theses/1/finish" in client.get(url).text for url in ("/theses", "/theses/1"))
    for _ in range(2):
        assert "recorded as finished" in client.submit("/theses/1/finish").text
    assert (finished(office), sum("Congratulations" in each for each in told(thesis.student))) == (1, 1)


@pytest.mark.parametrize("what", ["thesis", "student"])
def test_archived_graduates_stay_finished(office, thesis, client_of, what):
    record(office, thesis, "final").student.cohort = "2001"
    db.session.commit()
    if what == "thesis":
        set_thesis_archived(office, thesis.id, True)
    else:
        act_on_records(office, "students", "archive", [thesis.student_id])
    client = client_of(office)
    assert (finished(office), list_near_limit(office, today(), 1, 5).total) == (1, 0)
    assert thesis.title in client.get("/theses?show=graduated").text
    assert "No student is without a title" in client.get("/theses?show=untitled").text


def test_reopening_undoes_the_graduation_that_rested_on_it(office, thesis):
    exam = held_exam(record(office, thesis, "results"))
    closed(office, exam)
    move(office, "final", 1)
    reopen_exam(office, exam.id, "A slip")
    assert finished(office) == 0
    close_exam(office, exam.id, "failed")
    assert (ahead(thesis), finished(office)) == (["final"], 0)


def test_only_the_pass_that_a_graduation_rests_on_undoes_it(office, thesis):
    record(office, thesis, "proposal", "results", "final")
    add(office, 5)
    record(office, thesis, "results", "final")
    assert finished(office) == 1
    act(office, "archive", "final")
    record(office, thesis, "results")
    assert finished(office) == 1  # a form that does not name the archived stage leaves it
    record_earlier_passes(
        office, 1, {by_code(Stage, "results").id: today(), by_code(Stage, "final").id: None}
    )
    assert (ahead(thesis), finished(office)) == (["extra"], 0)


def test_an_earlier_pass_does_not_skip_an_unsigned_revision(office, thesis):
    exam = held_exam(record(office, thesis, "proposal"))
    closed(office, exam, "major_revision")
    with pytest.raises(RefusedError, match="Seminar Progres must be signed off"):
        record(office, thesis, "proposal", "results")
    record_earlier_passes(office, thesis.id, {list_active_stages()[0].id: today() - timedelta(9)})
    signed_off(office, exam)
    assert ahead(record(office, thesis, "proposal", "results")) == ["final"]


def test_the_office_is_asked_first_and_students_are_told(office, thesis, client_of):
    client, graduate = client_of(office), record(office, supervised_thesis("S2"), "final")
    page = client.submit("/records/stages/new", code="extra", name="Extra", position=5, seats=3, agreed="")
    assert "Theses under way: 1 (S1)" in asked(page)
    assert (len(list_active_stages()), told(thesis.student)) == (4, [])
    agree(client, page)
    assert told(thesis.student)[0].endswith("Ujian Sarjana, Extra.")
    assert not any("stages have changed" in each for each in told(graduate.student))
    page = client.submit("/records/stages/ticked", action="delete", ids=by_code(Stage, "extra").id, agreed="")
    assert "Theses under way: 1" in asked(page)
    assert all('name="agreed"' in client.get(f"/records/stages{end}").text for end in ("", "/new", "/1"))


def test_only_a_change_that_touches_a_thesis_asks(office, thesis, january, client_of):
    registration(thesis, january)
    client, fields = client_of(office), {"name": "Sempro", "position": 1, "agreed": ""}
    assert asked(client.submit("/records/stages/1", seats=3, **fields)) == ""
    assert "Registered for Sempro: S1" in asked(client.submit("/records/stages/1", seats=2, **fields))


def test_the_graduates_of_the_first_release_stay_graduates(tmp_path):
    with zipfile.ZipFile(KEPT / "0.1.0.zip") as archive:
        archive.extractall(tmp_path)
    with closing(sqlite3.connect(tmp_path / "sidang.sqlite3")) as old, old:
        examined = (
            "defenses JOIN results ON defense_id = defenses.id WHERE stage_id = 4 AND cleared_on NOT NULL"
        )
        shown = {each for (each,) in old.execute(f"SELECT thesis_id FROM {examined}")}
        old.execute("INSERT INTO earlier_passes VALUES (9999, 1, 4, '2020-01-01', 1)")
    with create_app(Settings(data=tmp_path), demo=True).app_context():
        assert shown and 1 not in shown
        assert set(db.session.scalars(select(Thesis.id).where(has_graduated()))) == {1, *shown}
        db.session.close()
        db.engine.dispose()


def test_the_home_page_leads_to_the_theses_with_no_stage_left(office, client_of):
    left = record(office, supervised_thesis("S1"), "results")
    record(office, supervised_thesis("S2"), "proposal")
    record(office, supervised_thesis("S3"), "final")
    client = client_of(office)
    assert "no stage left" not in client.get("/office").text
    act(office, "archive", "final")
    home = client.get("/office").text
    assert "Theses with no stage left: 1" in home and "/theses?show=no_stage_left" in home
    listed = Tab(client, "/theses?show=no_stage_left")
    assert [code for code in ("S1", "S2", "S3") if f"Thesis of {code}" in listed.text] == ["S1"]
    assert "No thesis waits" in listed.send("/finish").text and left.final_stage_id
    assert "no stage left" not in client.get("/office").text
