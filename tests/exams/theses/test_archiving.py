"""A thesis, a round or a person is archived, and nobody is stranded."""

import pytest
from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Student
from portal.models.notices import Notice
from portal.services.common.errors import RefusedError
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.published import list_published_exams
from portal.services.exams.results import reopen_exam
from portal.services.exams.theses import find_current_thesis
from portal.services.exams.titles import submit_title
from portal.services.records.editing import act_on_records
from portal.services.scheduling.details import set_archived
from tests import factories
from tests.exams.marks_factories import closed, held_exam
from tests.exams.thesis_factories import registration


def test_a_student_starts_again_from_the_first_stage(office, thesis, student, client_of):
    client, waiting = client_of(office), registration(thesis, None)
    assert "Withdraw the registration" in client.submit("/theses/1/archive").text
    client.submit(f"/registrations/{waiting.id}/withdraw")
    exam = held_exam(thesis, days_ago=1)
    assert "waits to be closed" in client.submit("/theses/1/archive").text
    closed(office, exam)
    assert "This thesis is archived" in client.submit("/theses/1/archive").text
    listed = [thesis.title in client.get(url).text for url in ("/theses", "/theses?show=archived")]
    assert listed == [False, True]
    assert "Start with a title" in client_of(student).get("/thesis").text

    second = submit_title(student, student.student_id, "Another", ["Algebra"])
    assert read_thesis_progress(second).stage == exam.stage
    assert "has begun another thesis" in client.submit("/theses/1/restore").text
    client.submit(f"/theses/{second.id}/archive")
    client.submit("/theses/1/restore")
    assert find_current_thesis(student.student) is thesis


@pytest.mark.sqlite_only
def test_a_round_is_archived_only_once_its_held_exams_are_closed(office, thesis):
    exam = held_exam(thesis, days_ago=1)
    with pytest.raises(RefusedError, match="Close these exams first: S1"):
        set_archived(office, exam.plan, True)
    assert not exam.plan.archived
    closed(office, exam)
    set_archived(office, exam.plan, True)
    with pytest.raises(RefusedError, match="Restore the round"):
        reopen_exam(office, exam.id, "A wrong mark")


def test_archiving_a_round_cancels_an_exam_to_come_and_carries_it(office, thesis, january):
    exam = held_exam(thesis, days_ago=-5)
    set_archived(office, exam.plan, True)
    assert read_thesis_progress(thesis).registration.defense.plan is january


@pytest.mark.parametrize("action", ["archive", "delete"])
def test_archiving_a_person_says_that_their_account_is_open(office, student, action):
    assert "still open: 1" in str(act_on_records(office, "students", action, [student.student_id]))
    assert "still open" not in str(act_on_records(office, "lecturers", action, [1]))


@pytest.mark.parametrize(("days_ago", "state"), [(-5, "withdrawn"), (1, "verified")])
def test_archiving_a_student_withdraws_an_exam_unless_it_was_held(office, thesis, days_ago, state):
    exam = held_exam(thesis, days_ago=days_ago)
    registration, examiner = (
        read_thesis_progress(thesis).registration,
        list_published_exams(exam.plan)[0].seats[-1].lecturer,
    )
    act_on_records(office, "students", "archive", [thesis.student_id])
    told = db.session.scalars(select(Notice.message).where(Notice.lecturer_id == examiner.id))
    cancelled = any("is cancelled" in each["template"] for each in told)
    assert (registration.state, cancelled, len(list_published_exams(exam.plan))) == (
        state,
        days_ago < 0,
        days_ago > 0,
    )


@pytest.mark.sqlite_only
def test_archiving_a_student_takes_them_out_of_an_uploaded_round(office):
    plan = factories.published(office, factories.exam_round(office)).plan
    act_on_records(office, "students", "archive", [factories.by_code(Student, "S1").id])
    assert list_published_exams(plan) == []
