from datetime import timedelta

import pytest
from sqlalchemy import select

from portal.models.database import db
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.common.faculty import list_active_stages, today
from portal.services.exams.progress import has_graduated, is_at_stage, read_thesis_progress
from portal.services.exams.theses import record_earlier_passes
from tests.exams.marks_factories import closed, held_exam, signed_off


def standing(thesis):
    """By the objects, and checked against the queries that the lists use."""
    stage = read_thesis_progress(thesis).stage
    matched = [
        each
        for each in list_active_stages()
        if db.session.scalar(select(Thesis).where(is_at_stage(each.id, list_active_stages())))
    ]
    assert matched == ([stage] if stage else [])
    assert (
        bool(db.session.scalar(select(Thesis).where(has_graduated())))
        == read_thesis_progress(thesis).graduated
    )
    return stage and stage.code


@pytest.mark.sqlite_only
def test_a_stage_is_done_only_once_its_revision_is_signed_off(office, thesis):
    defense = held_exam(thesis)
    closed(office, defense, "minor_revision")
    assert standing(thesis) == "proposal"
    signed_off(office, defense)
    assert standing(thesis) == "progress"


@pytest.mark.sqlite_only
def test_a_student_graduates_after_the_last_stage(office, thesis):
    record_earlier_passes(office, thesis.id, {list_active_stages()[2].id: today()})
    assert standing(thesis) == "final"
    closed(office, held_exam(thesis))
    assert (standing(thesis), read_thesis_progress(thesis).graduated) == (None, True)


@pytest.mark.sqlite_only
def test_a_stage_added_or_archived_later_sends_nobody_back(office, thesis):
    closed(office, held_exam(thesis))
    list_active_stages()[1].archived = True
    db.session.add(Stage(code="colloquium", position=0))
    db.session.commit()
    assert standing(thesis) == "results"


def test_only_the_office_records_an_earlier_pass_and_can_take_it_back(office, thesis, student):
    passed = {list_active_stages()[0].id: today()}
    with pytest.raises(NotAllowedError):
        record_earlier_passes(student, thesis.id, passed)
    record_earlier_passes(office, thesis.id, passed)
    assert standing(thesis) == "progress"
    record_earlier_passes(office, thesis.id, {})
    assert standing(thesis) == "proposal"


@pytest.mark.parametrize(("days_ago", "reason"), [((-1,), "still to come"), ((1, 5), "before that of")])
def test_earlier_passes_are_in_the_past_and_in_order(office, thesis, days_ago, reason):
    days = {
        stage.id: today() - timedelta(ago) for stage, ago in zip(list_active_stages(), days_ago, strict=False)
    }
    with pytest.raises(RefusedError, match=reason):
        record_earlier_passes(office, thesis.id, days)
    assert standing(thesis) == "proposal"


def test_an_earlier_pass_cannot_overtake_a_registration(office, thesis, send):
    with pytest.raises(RefusedError, match="Withdraw the registration"):
        record_earlier_passes(office, thesis.id, {send().stage_id: today()})
