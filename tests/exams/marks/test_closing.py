from datetime import timedelta

import pytest
from sqlalchemy import select

from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.marks import MarkSheet
from portal.models.notices import Notice
from portal.models.results import Result
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.common.faculty import list_active_stages, today
from portal.services.exams.marks import list_criteria, load_exam
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.results import close_exam, find_aftermath, hand_in_revision, reopen_exam
from tests import factories
from tests.exams.marks_factories import closed, held_exam, marked
from tests.exams.thesis_factories import PDF, registration, supervised_thesis


@pytest.mark.sqlite_only
def test_the_chair_closes_and_the_student_moves_on(office, exam, people):
    marked(office, exam, 75)
    with pytest.raises(NotAllowedError):
        close_exam(people["D4"], exam.id, "passed")
    result = close_exam(people["D3"], exam.id, "passed")
    assert (result.mean, result.letter, result.cleared_on) == (75, "B", today())
    assert load_exam(office, exam.id).registration.state == "examined"
    assert read_thesis_progress(exam.thesis).stage == list_active_stages()[1]
    assert close_exam(people["D3"], exam.id, "passed") is result
    with pytest.raises(RefusedError, match="is closed"):
        marked(office, exam, 90)


def test_no_marks_before_the_day(office):
    with pytest.raises(RefusedError, match="not held until"):
        marked(office, held_exam(supervised_thesis(), days_ago=-1))


@pytest.mark.sqlite_only
def test_a_failing_mean_cannot_pass(office, exam):
    with pytest.raises(RefusedError, match="below the pass mark"):
        closed(office, exam, "minor_revision", 59.99)
    result = close_exam(office, exam.id, "failed")
    assert (result.letter, result.cleared_on, result.revision_due) == ("E", None, None)


@pytest.mark.sqlite_only
def test_a_member_without_marks_must_be_called_absent_and_signs_nothing(office, exam, people):
    marked(office, exam, notes="Shorten it.", only=("D1", "D2", "D3"))
    with pytest.raises(RefusedError, match="Wait for the marks of D4"):
        close_exam(office, exam.id, "major_revision")
    result = close_exam(office, exam.id, "major_revision", [people["D4"].lecturer_id])
    assert (result.mean, result.revision_due) == (80, today() + timedelta(days=30))
    assert {signer.lecturer.code for signer in find_aftermath(exam).signers} == {"D1", "D2", "D3"}


def test_a_student_who_did_not_appear_fails_with_no_mean(office):
    exam = held_exam(supervised_thesis(), days_ago=1)
    result = close_exam(office, exam.id, "did_not_appear")
    assert (result.outcome, result.mean, result.letter) == ("failed", None, "")


def test_a_panel_keeps_the_criteria_that_it_began_with(office, exam):
    marked(office, exam, only=("D1",))
    before = list_criteria(load_exam(office, exam.id))
    exam.stage.criteria[0].name, exam.stage.criteria[0].weight = "Other", 99
    exam.stage.criteria[1].archived = True
    db.session.commit()
    marked(office, exam)
    for sheet in db.session.scalars(select(MarkSheet)):
        assert [(m.name, m.weight) for m in sheet.marks] == [(m.name, m.weight) for m in before]


def test_the_record_says_who_marked_for_whom(office, exam):
    marked(office, marked(office, exam, only=("D4",)), only=("D4",))
    entry = db.session.scalars(select(AuditEntry).where(AuditEntry.action == "marks.give")).one()
    assert (entry.user, entry.on_behalf_of) == (office, "D4")


def test_an_uploaded_exam_has_one_overall_mark_and_any_examiner_closes_it(office):
    plan = factories.exam_round(office, sessions="date,start,end\n2024-01-08,08:30,10:00")
    defense = factories.published(office, plan, first=True).placements[0].activity
    assert [measure.name for measure in list_criteria(load_exam(office, defense.id))] == [""]
    marked(office, defense, 61)
    assert close_exam(factories.user("d2", lecturer="D2"), defense.id, "passed").letter == "C"


def test_passing_the_last_stage_finishes_the_thesis(office):
    closed(office, held_exam(supervised_thesis(), stage=list_active_stages()[-1]))
    last = db.session.scalar(select(Notice).where(Notice.student_id.is_not(None)).order_by(Notice.id.desc()))
    assert "finished every stage" in last.message["template"]


def test_the_office_reopens_with_a_reason_and_the_marks_stay(office, exam, people):
    closed(office, exam)
    with pytest.raises(NotAllowedError):
        reopen_exam(people["D3"], exam.id, "A slip")
    with pytest.raises(RefusedError, match="Say why"):
        reopen_exam(office, exam.id, " ")
    reopen_exam(office, exam.id, "A slip")
    assert (factories.count(Result), factories.count(MarkSheet)) == (0, 4)
    assert read_thesis_progress(exam.thesis).registration.state == "verified"


@pytest.mark.sqlite_only
def test_no_reopening_once_the_student_has_registered_again(office, exam):
    closed(office, exam)
    registration(exam.thesis, None)
    with pytest.raises(RefusedError, match="gone on"):
        reopen_exam(office, exam.id, "A slip")


@pytest.mark.sqlite_only
def test_no_reopening_once_a_revision_is_in(office, exam):
    closed(office, exam, "minor_revision")
    hand_in_revision(office, exam.id, PDF)
    with pytest.raises(RefusedError, match="handed in"):
        reopen_exam(office, exam.id, "A slip")
