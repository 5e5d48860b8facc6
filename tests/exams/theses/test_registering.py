from datetime import datetime, time, timedelta

import pytest

from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.registrations import Registration
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import list_active_stages, today
from portal.services.exams import requirements
from portal.services.exams.logs import SupervisionMeeting, approve_log, list_logs, log_meeting
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.published import find_registration_placement
from portal.services.exams.registrations import (
    correct_registration,
    submit_registration,
    withdraw_registration,
)
from portal.services.exams.theses import record_earlier_passes
from tests import factories
from tests.exams.marks_factories import closed, held_exam
from tests.exams.thesis_factories import bare_round, coded


def test_a_stage_cannot_be_skipped(send):
    with pytest.raises(RefusedError, match="must pass Seminar Proposal before Seminar Progres"):
        send(list_active_stages()[1])


def test_nobody_registers_twice(send):
    send()
    with pytest.raises(RefusedError, match="already registered for Seminar Proposal"):
        send()
    assert factories.count(Registration) == 1


@pytest.mark.sqlite_only
def test_an_exam_from_an_upload_counts_as_registered(office, send):
    factories.published(office, factories.exam_round(office), first=True)
    with pytest.raises(RefusedError, match="already have an exam on 2091-01-08"):
        send()


def test_the_deadline_is_the_last_day_to_register_but_a_form_on_its_way_is_taken(send, thesis, monkeypatch):
    closed, midnight = bare_round(deadline=today() - timedelta(1)), datetime.combine(today(), time())
    monkeypatch.setattr(requirements, "now", lambda: midnight + timedelta(minutes=5))
    with pytest.raises(RefusedError, match="closed on"):
        send(exam_round=closed)
    monkeypatch.setattr(requirements, "now", lambda: midnight - timedelta(seconds=1))
    assert closed in requirements.list_open_rounds(thesis.student)
    monkeypatch.setattr(requirements, "now", lambda: midnight + timedelta(minutes=4))
    assert closed not in requirements.list_open_rounds(thesis.student)
    assert send(exam_round=closed).state == "with_supervisors"


def test_a_correction_on_its_way_at_midnight_is_taken_too(send, student, monkeypatch):
    registration, closed = send(), bare_round("February", deadline=today() - timedelta(1))
    monkeypatch.setattr(requirements, "now", lambda: datetime.combine(today(), time(0, 4)))
    correct_registration(student, registration.id, closed.id)
    assert registration.round is closed


def test_another_programmes_round_is_not_open(send):
    with pytest.raises(RefusedError, match="Choose one of the open rounds"):
        send(exam_round=bare_round(programme=coded(Programme, "P2")))
    assert send(exam_round=bare_round(programme=coded(Programme, "P1"))).round.programme.code == "P1"


def test_every_document_is_required(thesis, student, january):
    stage = list_active_stages()[0]
    with pytest.raises(RefusedError) as refusal:
        submit_registration(student, thesis.id, stage.id, january.id)
    assert refusal.value.field == f"document_{stage.documents[0].id}"


def test_a_refusal_lists_everything_that_is_missing(office, thesis, send):
    first, second = list_active_stages()[:2]
    record_earlier_passes(office, thesis.id, {first.id: today()})
    second.least_meetings, second.least_credits, second.least_gpa, second.least_days_since_last = (
        2,
        120,
        2.75,
        7,
    )
    thesis.student.gpa, thesis.supervisions = 2.5, []
    db.session.commit()
    with pytest.raises(RefusedError) as refusal:
        send()
    assert [str(each) for each in refusal.value.details] == [
        "Supervisors assigned by the office",
        "At least 120 credits (now: not recorded yet; ask the office)",
        "A GPA of at least 2.75 (now: 2.50)",
        "Approved supervision meetings for this stage: 0 of 2",
        f"7 days since the last stage: from {today() + timedelta(7)}",
    ]


def test_only_approved_meetings_since_the_last_stage_count(office, thesis, student, send):
    first, second = list_active_stages()[:2]
    second.least_meetings, second.least_days_since_last = 1, 7
    db.session.commit()
    record_earlier_passes(office, thesis.id, {first.id: today() - timedelta(7)})
    for ago in (2, 9):
        log_meeting(
            student,
            thesis.id,
            SupervisionMeeting(thesis.supervisors[0].id, today() - timedelta(ago), "Method"),
        )
    recent, old = list_logs(thesis)
    approve_log(office, old.id)
    with pytest.raises(RefusedError, match="0 of 1"):
        send()
    approve_log(office, recent.id)
    assert send().stage == second


@pytest.mark.sqlite_only
def test_a_failed_stage_is_taken_again(office, thesis, send):
    closed(office, held_exam(thesis), "failed", 40)
    assert send().stage.code == "proposal"


@pytest.mark.parametrize("stage", [0, 1])
@pytest.mark.sqlite_only
def test_an_open_revision_blocks_every_stage(office, thesis, send, stage):
    closed(office, held_exam(thesis), "major_revision")
    with pytest.raises(RefusedError, match="revision for Seminar Proposal must be signed off"):
        send(list_active_stages()[stage])


def test_withdrawing_keeps_the_documents_for_the_next_try(thesis, student, january, send):
    first = send()
    withdraw_registration(student, first.id)
    withdraw_registration(student, first.id)
    second = submit_registration(student, thesis.id, first.stage_id, january.id)
    assert (first.state, len(first.documents), len(second.documents)) == ("withdrawn", 0, 1)


def test_only_the_office_withdraws_a_published_exam(office, thesis, student):
    defense = held_exam(thesis, days_ago=-5)
    registration = read_thesis_progress(thesis).registration
    with pytest.raises(RefusedError, match="only the office"):
        withdraw_registration(student, registration.id)
    withdraw_registration(office, registration.id)
    assert (registration.state, find_registration_placement(registration), defense.archived) == (
        "withdrawn",
        None,
        True,
    )


def test_a_failure_cannot_be_withdrawn(office, thesis):
    defense = held_exam(thesis)
    registration = read_thesis_progress(thesis).registration
    closed(office, defense, "failed", 40)
    with pytest.raises(RefusedError, match="has been held"):
        withdraw_registration(office, registration.id)
