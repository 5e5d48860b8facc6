from datetime import timedelta

import pytest
from sqlalchemy import select

from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.common.faculty import list_active_stages, today
from portal.services.common.files import Upload
from portal.services.common.notices import count_unread
from portal.services.exams.registrations import (
    approve_registration,
    correct_registration,
    return_registration,
    verify_registrations,
    withdraw_registration,
)
from portal.services.exams.requirements import keep_documents
from portal.services.exams.theses import read_office_queue
from portal.services.exams.titles import assign_supervisors, submit_title
from portal.services.outputs.todo import read_todo
from tests.exams import thesis_factories
from tests.exams.thesis_factories import bare_round, coded, supervised_thesis


@pytest.fixture
def approved(send, supervisors):
    registration = send()
    for each in supervisors:
        approve_registration(each, registration.id, each.lecturer_id)
    return registration


def replace_document(student, registration):
    better = {registration.stage.documents[0].id: Upload("better.pdf", b"%PDF-1.7 better")}
    keep_documents(student, registration.thesis_id, registration.stage, better)
    correct_registration(student, registration.id, registration.round_id)


@pytest.mark.sqlite_only
def test_it_reaches_the_office_after_every_supervisor(office, send, supervisors):
    registration, (first, second) = send(), supervisors
    for _double_click in range(2):
        approve_registration(first, registration.id, first.lecturer_id)
    assert [read_todo(each.lecturer).registrations for each in supervisors] == [[], [registration]]
    assert (
        verify_registrations(office, [registration.id])[0],
        count_unread(second),
        count_unread(office),
    ) == (0, 1, 0)
    approve_registration(second, registration.id, second.lecturer_id)
    assert (read_office_queue(office).registrations, count_unread(office)) == (1, 1)


def test_a_stage_that_needs_no_approval_goes_straight_to_the_office(send):
    list_active_stages()[0].needs_approval = False
    db.session.commit()
    assert send().state == "with_office"


def test_one_supervisor_cannot_approve_for_the_other_but_the_office_can(office, student, send, supervisors):
    registration, lecturer_id = send(), supervisors[1].lecturer_id
    for outsider in (student, supervisors[0]):
        with pytest.raises(NotAllowedError):
            approve_registration(outsider, registration.id, lecturer_id)
    approve_registration(office, registration.id, lecturer_id)
    entry = db.session.scalars(select(AuditEntry).filter_by(action="registration.approve")).one()
    assert (entry.user, entry.on_behalf_of, registration.approvals[0].given_by) == (office, "D2", office)


@pytest.mark.sqlite_only
def test_verifying_in_bulk_passes_over_one_that_was_just_withdrawn(office, student, january, approved):
    other = thesis_factories.registration(supervised_thesis("S2"), january)
    withdraw_registration(student, approved.id)
    count, passed_over = verify_registrations(office, [approved.id, other.id])
    assert (count, len(passed_over), other.defense.plan, approved.defense) == (1, 1, january, None)
    assert verify_registrations(office, [other.id]) == (0, [])


def test_what_the_office_returned_goes_straight_back_to_it(office, student, approved):
    verify_registrations(office, [approved.id])
    return_registration(office, approved.id, "The scan is unreadable.")
    assert (approved.state, approved.defense) == ("returned", None)
    replace_document(student, approved)
    assert (approved.state, [each.file.name for each in approved.documents]) == (
        "with_office",
        ["better.pdf"],
    )


def test_a_document_that_nobody_asked_for_is_approved_again(student, approved):
    replace_document(student, approved)
    assert (approved.state, approved.approvals) == ("with_supervisors", [])


def test_whoever_registered_in_time_can_correct_after_the_deadline(office, student, january, approved):
    january.deadline = today() - timedelta(2)
    db.session.commit()
    return_registration(office, approved.id, "Sign it.")
    correct_registration(student, approved.id, january.id)
    assert (approved.state, approved.round) == ("with_office", january)


def test_but_not_once_the_round_has_begun(office, student, january, approved):
    january.deadline, january.first_day = today() - timedelta(7), today()
    db.session.commit()
    return_registration(office, approved.id, "Sign it.")
    with pytest.raises(RefusedError, match="closed on"):
        correct_registration(student, approved.id, january.id)
    correct_registration(student, approved.id, bare_round("February").id)
    assert (approved.state, approved.round.name) == ("with_office", "February")


def test_a_new_title_is_approved_again(thesis, student, approved):
    submit_title(student, thesis.student_id, "Something else", ["Algebra"])
    assert (approved.state, approved.approvals) == ("with_supervisors", [])


@pytest.mark.sqlite_only
def test_only_the_office_changes_a_verified_title_and_the_exam_follows(office, thesis, student, approved):
    verify_registrations(office, [approved.id])
    with pytest.raises(RefusedError, match="only the office"):
        submit_title(student, thesis.student_id, "Something else", ["Algebra"])
    submit_title(office, thesis.student_id, "Something else", ["Algebra"])
    assign_supervisors(office, thesis.id, [coded(Lecturer, "D3").id])
    supervising = [each.code for each in approved.defense.lecturers_as("supervisor")]
    assert (approved.state, approved.defense.title, supervising) == ("verified", "Something else", ["D3"])


@pytest.mark.sqlite_only
def test_a_new_supervisor_must_approve_and_a_dropped_one_need_not(office, thesis, approved):
    kept, new = thesis.supervisors[0], coded(Lecturer, "D3")
    assign_supervisors(office, thesis.id, [kept.id, new.id])
    assert (approved.state, approved.yet_to_approve) == ("with_supervisors", [new])
    assign_supervisors(office, thesis.id, [kept.id])
    assert approved.state == "with_office"


@pytest.mark.sqlite_only
def test_a_round_tells_what_the_office_can_verify_from_what_is_still_on_its_way(office, client_of):
    plan = bare_round()
    for student, state in {"S7": "with_office", "S8": "with_supervisors", "S9": "returned"}.items():
        thesis_factories.registration(supervised_thesis(student), plan, state)
    page = client_of(office).get(f"/schedules/{plan.id}").text
    assert "Ready for you to verify: 1. Still with the supervisors or the student: 2." in page
