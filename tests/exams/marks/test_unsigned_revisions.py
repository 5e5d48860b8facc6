"""A revision that is not signed off keeps its notes, and its place in the student's way."""

import pytest

from portal.services.common.errors import RefusedError
from portal.services.exams.results import find_aftermath, hand_in_revision
from portal.services.records.editing import act_on_records
from tests import factories
from tests.common.tabs import Tab
from tests.exams.marks_factories import closed, held_exam, signed_off
from tests.exams.thesis_factories import PDF, supervised_thesis


@pytest.fixture
def exam(office):
    exam = held_exam(supervised_thesis(supervisors=["D1"]))
    closed(office, exam, "minor_revision")
    hand_in_revision(office, exam.id, PDF)
    return exam


@pytest.fixture
def tabs(office, exam, client_of):
    own = Tab(client_of(factories.user("d1", lecturer="D1")), "/exams/1")
    return own, Tab(client_of(office), "/exams/1/members/1")


def answer_of(exam):
    signer = next(each for each in find_aftermath(exam).signers if each.lecturer.code == "D1")
    return signer.state, signer.answer.note


def test_a_second_note_replaces_only_one_that_was_read(exam, tabs):
    own, offices = tabs
    assert own.send("/return", note="Fix table 3.")["note"] == "Fix table 3."
    assert own.send("/return", note="Fix table 3.").status == 200
    refused = offices.send("/return", note="Add a summary.")
    assert "saved meanwhile is “Fix table 3.”" in refused.text and refused["note"] == "Add a summary."
    assert answer_of(exam) == ("returned", "Fix table 3.")
    refused.send("/return")
    assert answer_of(exam) == ("returned", "Add a summary.")


def test_nobody_signs_off_past_a_note_that_they_never_read(exam, tabs):
    own, offices = tabs
    own.send("/return", note="Fix table 3.")
    refused = offices.send("/sign")
    assert "has changed" in refused.text and answer_of(exam) == ("returned", "Fix table 3.")
    assert [refused.send("/sign").status for _ in range(2)] == [200, 200]
    assert answer_of(exam) == ("signed", "")


def test_a_stage_is_not_archived_from_under_a_revision(office, exam):
    with pytest.raises(RefusedError, match="revision"):
        act_on_records(office, "stages", "archive", [exam.stage_id])
    signed_off(office, exam)
    act_on_records(office, "stages", "archive", [exam.stage_id])
    assert exam.stage.archived
