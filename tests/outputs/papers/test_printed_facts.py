"""A letter is void once a fact that it prints has changed. A closed exam's is replaced only on purpose."""

import hashlib
import json
from dataclasses import replace

import pytest

from portal.documents.pdf.frame import Official
from portal.documents.pdf.wording import USUAL
from portal.models.activities import Class, Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.services.bookings.absences import report_absence
from portal.services.exams.substitutes import replace_examiner
from portal.services.outputs.papers.letters import issue_letters, verify_letter
from portal.services.outputs.papers.stationery import set_signer, set_wording
from tests import factories
from tests.bookings.absences import cases
from tests.exams.marks_factories import closed, held_exam
from tests.exams.thesis_factories import supervised_thesis
from tests.outputs.papers.conftest import letters

PLACED = ["schedule", "invitation", "assignment", "minutes", "attendance"]


def void():
    db.session.commit()
    return [each.kind for each in letters() if not verify_letter(each.token).is_current]


@pytest.fixture
def exams(office, stationery):
    plan = cases.put_out(office, factories.exam_round(office, **cases.ROUND), cases.EXAM)
    factories.by_code(Room, "R1").link = "https://meet.example.org/old"
    db.session.commit()
    return plan


@pytest.mark.parametrize(
    ("model", "code", "change", "voided"),
    [
        (Room, "R1", {"link": "https://meet.example.org/new"}, ["invitation"]),
        (Room, "R1", {"link": ""}, ["invitation"]),
        (Room, "R1", {"name": "Aula"}, PLACED),
        (Defense, "U1", {"title": "Trees"}, [*PLACED, "scores", "revisions"]),
        (Lecturer, "D2", {"name": "Dr. Dwi"}, []),
    ],
)
def test_only_the_letters_that_print_a_changed_fact_are_void(
    office, exams, client, model, code, change, voided
):
    issue_letters(office, exams.id)
    for column, value in change.items():
        setattr(factories.by_code(model, code), column, value)
    assert void() == voided
    assert client.get("/letters").text.count("No longer valid") == len(voided)
    if voided:
        assert [each.kind for each in issue_letters(office, exams.id)] == voided
        assert "No longer valid" not in client.get("/letters").text


def test_a_new_time_zone_voids_the_papers_that_give_hours(office, exams):
    issue_letters(office, exams.id)
    exams.time_zone = "Asia/Jayapura"
    assert void() == PLACED[1:]


def test_a_timetable_is_void_once_a_class_has_other_credits(office, stationery):
    plan = cases.put_out(office, factories.semester(office, **cases.SEMESTER), *cases.LESSONS)
    issue_letters(office, plan.id)
    assert void() == []
    factories.by_code(Class, "K1").credits = 3
    assert void() == ["schedule"]


def test_a_later_hour_voids_a_sheet_only_if_the_offices_wording_gives_it(office, exams):
    set_wording(office, "scores", replace(USUAL["scores"], opening="Pukul {waktu}"))
    issue_letters(office, exams.id)
    cases.put_out(office, exams, replace(cases.EXAM, start=600, end=690))
    assert void() == [*PLACED, "scores"]


def test_a_letter_with_the_first_releases_fingerprint_holds(office, exams):
    issue_letters(office, defense_id=(at := cases.first_of(exams)).activity_id)
    panel = sorted((seat.lecturer_id, seat.role, seat.chairs) for seat in at.seats)
    place = [at.activity_id, ["2091-01-08", 480, 570, "every"], at.room_id, panel]
    basis = json.dumps([[place, at.activity.thesis_id, None, ""], None])
    for letter in letters():
        letter.fingerprint = hashlib.sha256(basis.encode()).hexdigest()
    assert (void(), issue_letters(office, defense_id=at.activity_id)) == ([], [])


def test_a_replacement_prompts_the_office_until_it_reissues(office, exams, client):
    issue_letters(office, exams.id)
    key, prompt = cases.duty_of("D3", exams), "Letters that are no longer valid"
    assert prompt not in client.get("/office/letters").text
    report_absence(office, key, "Ill")
    replace_examiner(office, key, factories.by_code(Lecturer, "D5").id)
    assert f"{prompt}: 8" in client.get("/office/letters").text
    assert prompt not in (home := client.get("/office").text) and 'hx-get="/office/letters"' in home
    assert f"{prompt}: 6" in client.get(f"/exams/{key.activity_id}").text
    client.submit(f"/schedules/{exams.id}/papers")
    assert prompt not in client.get("/office/letters").text


def test_a_closed_exams_letters_are_replaced_only_on_purpose(office, stationery, client):
    exam = held_exam(supervised_thesis(), days_ago=1)
    closed(office, exam)
    signed, url = issue_letters(office, defense_id=exam.id), f"/schedules/{exam.plan_id}/papers"
    exam.student.name, exam.student.programme.name = "Sari", "Informatika"
    db.session.commit()
    set_signer(office, None, Official("Wati", "", "Dekan"))
    for address, fields in (
        (url, {}),
        (url, {"kind": "minutes"}),
        (url, {"restyle": 1}),
        (f"/exams/{exam.id}/papers", {}),
    ):
        client.submit(address, **fields)
    assert void() == [] and [each for each in letters() if each.defense_id] == signed
    assert "Replace for closed exams (1)" in client.get(url).text

    client.submit(url, kind="minutes", filed=1)
    client.submit(f"/exams/{exam.id}/papers", kind="scores")
    assert void() == ["minutes", "scores"]
