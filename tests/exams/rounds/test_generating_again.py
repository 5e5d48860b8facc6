from dataclasses import replace
from datetime import date, timedelta

import pytest
from sqlalchemy import delete, update

from portal.models.database import db
from portal.models.faculty import Holiday
from portal.models.plans import ExamSession
from portal.models.versions import Placement
from portal.services.common.dates import read_holidays
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty, today
from portal.services.common.transaction import transaction
from portal.services.exams.candidates import gather_waiting, take_back_carried
from portal.services.exams.obstacles import describe_short_notice, list_changed_exams
from portal.services.exams.panels import set_examiners
from portal.services.exams.review import review_round
from portal.services.exams.rounds import build_usual_terms, change_round, read_round_terms
from portal.services.exams.rounds import open_round as open_by_form
from portal.services.plans.placements import get_position
from portal.services.plans.versions import find_published
from portal.services.scheduling.details import set_archived
from portal.services.scheduling.generating import request_draft
from portal.services.scheduling.publishing import publish
from tests.exams.rounds.faculty import candidate, staff, told
from tests.factories import draft, open_round, published

FEBRUARY = date(2091, 2, 12)


def round_from(offset, **arguments):
    """Around today, whatever holidays the real calendar has."""
    read_holidays(today() - timedelta(9), today() + timedelta(9))
    db.session.execute(delete(Holiday))
    return open_round(day=today() + timedelta(offset), **arguments)


def move_to_the_past(version):
    """As if its exams' day had come and gone."""
    yesterday = (today() - timedelta(1)).isoformat()
    db.session.execute(update(Placement).where(Placement.version_id == version.id).values(day=yesterday))
    db.session.commit()


@pytest.fixture
def crowded(app):
    """One session, two candidates."""
    staff()
    plan = open_round(starts=[480])
    return plan, candidate(plan, "S1", cohort="2087"), candidate(plan, "S2", cohort="2084")


@pytest.mark.sqlite_only
def test_a_late_registration_moves_nobody(office):
    staff(4)
    plan = open_round(starts=[570, 660])
    candidate(plan, "S1")
    first = published(office, plan)
    plan.sessions.append(ExamSession(day=plan.first_day, start=480, end=570))
    plan.sessions.append(ExamSession(day=plan.first_day, start=390, end=480))
    late = candidate(plan, "S2")
    assert review_round(plan, first).waiting == [late.defense]
    second = draft(plan)
    assert [each.activity for each in list_changed_exams(second)] == [late.defense]
    assert second.placements[0].chair is first.placements[0].chair


@pytest.mark.sqlite_only
def test_nothing_is_placed_in_the_past(office):
    staff()
    plan = round_from(-1, days=3, starts=[0])
    for code in ("S1", "S2"):
        candidate(plan, code)
    assert [each.day for each in draft(plan).placements] == [(today() + timedelta(1)).isoformat()]


@pytest.mark.sqlite_only
@pytest.mark.parametrize("latecomers", [[], ["S2"]])
def test_a_held_exam_stays_even_if_its_examiner_has_left(office, latecomers):
    staff()
    plan = round_from(-1, days=3, starts=[0])
    candidate(plan, "S1")
    first = published(office, plan)
    move_to_the_past(first)
    (held,) = first.placements
    held.chair.archived = True
    for code in latecomers:
        candidate(plan, code)
    second = published(office, plan)
    assert (get_position(second.placements[0]), second.placed) == (get_position(held), 1 + len(latecomers))


def test_a_draft_cannot_move_an_exam_that_was_held_meanwhile(office):
    staff()
    plan = round_from(1)
    candidate(plan)
    first, pending = published(office, plan), draft(plan)
    move_to_the_past(first)
    with pytest.raises(RefusedError, match="has been held"):
        publish(office, plan.whole, pending.id)


def test_short_notice_is_about_what_publishing_would_announce(office):
    staff()
    plan = round_from(2)
    candidate(plan)
    version = draft(plan)
    assert "less than 3 days ahead: 1" in str(describe_short_notice(version))
    current_faculty().notice_days = 2
    assert describe_short_notice(version) is None
    current_faculty().notice_days = 3
    publish(office, plan.whole, version.id)
    assert describe_short_notice(draft(plan)) is None


@pytest.mark.sqlite_only
def test_who_has_studied_less_is_carried_to_the_open_round_once(office, crowded):
    plan, junior, senior = crowded
    following = open_round("February", FEBRUARY)
    version = draft(plan)
    assert junior.round is plan
    publish(office, plan.whole, version.id)
    published(office, plan)
    assert (senior.round, junior.round, junior.defense.plan) == (plan, following, following)
    assert junior.times_carried == 1
    (notice,) = told(junior.thesis.student)
    assert "carried to “February”" in notice


def test_with_no_round_open_they_wait_for_one(office, crowded):
    plan, junior, _ = crowded
    published(office, plan)
    with transaction():
        gather_waiting(office)
    assert (junior.round, junior.defense, junior.state) == (None, None, "verified")
    following = open_by_form(office, build_usual_terms(FEBRUARY))
    assert junior.defense.plan is following
    assert told(junior.thesis.student)[-1] == "Your exam is now entered in “Ujian skripsi Februari 2091”."


@pytest.mark.sqlite_only
def test_the_office_makes_room_and_takes_them_back(office, crowded):
    plan, junior, _ = crowded
    following = open_round("February", FEBRUARY)
    published(office, plan)
    plan.sessions.append(ExamSession(day=plan.first_day, start=570, end=660))
    take_back_carried(office, plan)
    assert published(office, plan).placed == 2
    assert (junior.round, junior.times_carried, draft(following).total) == (plan, 0, 0)


@pytest.mark.sqlite_only
def test_who_has_a_date_in_the_next_round_keeps_it(office, crowded):
    plan, junior, _ = crowded
    following = open_round("February", FEBRUARY)
    published(office, plan)
    published(office, following)
    take_back_carried(office, plan)
    assert junior.round is following


def test_a_round_that_ends_or_is_archived_strands_nobody(office, crowded):
    plan, junior, senior = crowded
    plan.first_day = plan.last_day = date(2020, 1, 6)
    db.session.commit()
    following = open_by_form(office, build_usual_terms(FEBRUARY))
    assert (junior.round, senior.round) == (following, following)
    published(office, following, first=True)
    set_archived(office, following, True)
    assert (junior.round, senior.round, find_published(following).placed) == (None, None, 0)


@pytest.mark.sqlite_only
def test_a_fixed_examiner_who_has_left_is_flagged_and_replaced(office):
    _, second, third = staff()
    plan = open_round()
    set_examiners(office, candidate(plan).defense, [second.id], [])
    version = published(office, plan)
    second.archived = True
    assert list(map(str, review_round(plan, version).obstacles)) == ["D2 is archived, but examines S1."]
    request_draft(office, plan.whole)
    assert published(office, plan).placements[0].chair is third


def test_a_day_that_is_taken_away_counts_until_its_exams_have_moved(office):
    staff()
    plan = open_round(days=2, starts=[480])
    candidate(plan)
    (exam,) = published(office, plan).placements
    (other,) = (each.day for each in plan.sessions if str(each.day) != exam.day)
    change_round(office, plan, replace(read_round_terms(plan), sessions={(other, 480)}))
    assert review_round(plan, exam.version).is_outdated and plan.first_day < plan.last_day
    assert not review_round(plan, published(office, plan)).is_outdated
    assert plan.first_day == plan.last_day == other
