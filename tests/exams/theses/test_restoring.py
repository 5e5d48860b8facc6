"""Archiving a student or a round asks first and says what is so. Restoring brings back what it can."""

from datetime import date

import pytest
import time_machine

from portal.models.faculty import Lecturer, Room, Student
from portal.services.exams.published import list_published_exams
from portal.services.exams.registrations import return_registration
from portal.services.plans.placements import get_position
from portal.services.plans.versions import find_draft, find_published
from portal.services.records.editing import act_on_records
from portal.services.scheduling.details import set_archived
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.asking import agree, asked, told
from tests.exams.thesis_factories import (
    bare_round,
    coded,
    registration,
    supervised_thesis,
    verified_registration,
)
from tests.factories import by_code


@pytest.fixture
def candidate(office, thesis, january):
    """Published in January's only session and room."""
    coded(Room, "R1")
    for code in ("D3", "D4", "D5"):
        coded(Lecturer, code)
    registered = verified_registration(thesis, january)
    factories.published(office, january, first=True)
    return registered


def act(office, action, student="S1"):
    return str(act_on_records(office, "students", action, [by_code(Student, student).id]))


def positions(plan):
    return [(get_position(each), each.chair) for each in list_published_exams(plan)]


def test_archiving_a_student_asks_and_restoring_brings_the_exam_back(office, client_of, candidate, january):
    client, before, student = client_of(office), positions(january), candidate.thesis.student
    page = client.submit("/records/students/ticked", action="archive", ids=student.id, agreed="")
    assert "registration of S1 for Seminar Proposal is withdrawn" in asked(page)
    assert "The exam of S1 on" in asked(page) and positions(january) == before and not student.archived
    agree(client, page)
    assert (positions(january), candidate.state) == ([], "withdrawn")

    page = client.submit("/records/students/ticked", action="restore", ids=student.id, agreed="")
    assert "The exam of S1 is published again" in page.text
    assert (positions(january), candidate.state) == (before, "verified")
    assert all("new for you" in told(each)[-1] for each in (student, by_code(Lecturer, "D3")))
    assert act(office, "restore") == "Restored: 1."


def test_a_place_that_was_given_away_is_not_booked_twice(office, candidate, january):
    act(office, "archive")
    verified_registration(supervised_thesis("S2"), january)
    factories.published(office, january, first=True)
    assert "former place of S1 no longer holds" in act(office, "restore")
    assert [each.activity.label for each in list_published_exams(january)] == ["S2"]
    assert candidate.state == "verified" and not candidate.defense.archived


def test_an_open_draft_gets_the_exam_back_too(office, candidate, january):
    factories.draft(january, first=True)
    act(office, "archive")
    act(office, "restore")
    publish(office, january.whole, find_draft(january.whole).id)
    assert len(list_published_exams(january)) == 1


def test_after_its_round_the_registration_goes_to_the_next(office, candidate, january):
    act(office, "archive")
    february = bare_round("February", date(2091, 2, 12))
    with time_machine.travel(date(2091, 1, 20)):
        assert "S1 is a candidate of “February”" in act(office, "restore")
    assert candidate.defense.plan is february and list_published_exams(january) == []


def test_a_returned_registration_comes_back_with_its_note_and_documents(office, send):
    sent = send()
    return_registration(office, sent.id, "Page 3")
    act(office, "archive")
    act(office, "restore")
    assert (sent.state, sent.note, len(sent.documents)) == ("returned", "Page 3", 1)


def test_a_registration_stays_withdrawn_beside_a_newer_one(office, candidate, thesis, january):
    act(office, "archive")
    registration(thesis, january)
    assert "stays withdrawn" in act(office, "restore") and candidate.state == "withdrawn"


def test_an_imported_exam_is_cancelled_with_a_notice_and_comes_back(office):
    plan = factories.published(office, factories.exam_round(office)).plan
    before = positions(plan)
    act(office, "archive")
    assert "Your exam in “Round” is cancelled." in told(by_code(Student, "S1"))
    assert "published again" in act(office, "restore") and positions(plan) == before


def test_archiving_a_published_round_asks_and_tells_the_truth_once(office, client_of, candidate, january):
    client, student, examiner = client_of(office), candidate.thesis.student, by_code(Lecturer, "D3")
    bare_round("February", date(2091, 2, 12))
    earlier = len(told(student)), len(told(examiner))
    page = client.submit(f"/schedules/{january.id}/archive", agreed="")
    assert "is cancelled" in asked(page) and "S1 is carried to “February”" in asked(page)
    assert not january.archived
    agree(client, page)
    agree(client, page)
    ((to_student,), (to_examiner,)) = told(student)[earlier[0] :], told(examiner)[earlier[1] :]
    assert "“January” is called off" in to_student and "no place" not in to_student
    assert "is cancelled" in to_examiner and january.archived


@pytest.mark.parametrize("make", [factories.exam_round, factories.semester])
def test_archiving_and_restoring_a_plan_ask_and_tell(office, client_of, make):
    plan, client = factories.published(office, make(office)).plan, client_of(office)
    for action, words in (("archive", "no longer takes place"), ("restore", "now takes place")):
        page = client.submit(f"/schedules/{plan.id}/{action}", agreed="")
        assert words in asked(page) and plan.archived == (action == "restore")
        agree(client, page)
        assert words in told(by_code(Lecturer, "D1"))[-1]


def test_a_restored_round_has_no_exam_of_a_student_archived_meanwhile(office):
    plan = factories.published(office, factories.exam_round(office)).plan
    set_archived(office, plan, True)
    act(office, "archive")
    set_archived(office, plan, False)
    assert list_published_exams(plan) == []


@pytest.mark.parametrize(
    ("deadline", "takes_them"), [(date(2090, 12, 10), False), (date(2090, 12, 26), True)]
)
def test_an_earlier_round_gets_an_archived_ones_candidates_only_while_it_is_open(
    office, candidate, january, deadline, takes_them
):
    december = bare_round("December", date(2090, 12, 30), deadline)
    with time_machine.travel("2090-12-25"):
        set_archived(office, january, True)
    assert candidate.round is (december if takes_them else None)


def test_a_round_archived_by_mistake_gets_its_exams_back_as_the_question_says(
    office, client_of, candidate, january
):
    client, before, address = client_of(office), positions(january), f"/schedules/{january.id}"
    first = find_published(january)
    page = client.submit(f"{address}/archive", agreed="")
    assert asked(page).startswith("Candidates who leave “January”: 1. Restoring it does not bring")
    agree(client, page)
    assert "Take them back" in client.submit(f"{address}/restore", agreed="").text
    client.submit(f"{address}/take-back")
    client.submit(f"{address}/versions/{first.id}/restore")
    publish(office, january.whole, find_draft(january.whole).id)
    assert positions(january) == before
