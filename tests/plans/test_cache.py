"""A plan's problem is read once, and never given out after it has changed."""

import re
from datetime import datetime

import pytest
from flask import Flask
from sqlalchemy import event, update

from portal.engine.problem import Placement
from portal.messages import say
from portal.models.database import db, open_database
from portal.models.faculty import Course, Lecturer
from portal.models.fingerprints import UNWATCHED
from portal.models.plans import Plan
from portal.services.common.notices import notify
from portal.services.common.transaction import dry_run, transaction
from portal.services.drafts.problems import read_problem
from portal.services.exams import published
from portal.services.plans.versions import find_draft
from portal.services.scheduling.board.editor import read_snapshot
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.scheduling.board import cases


def elsewhere(app, statement):
    """As another server would: by an engine of its own."""
    with open_database(Flask(__name__), app.config["SETTINGS"]).app_context():
        with transaction():
            db.session.execute(statement)
        db.engine.dispose()


def test_it_outlasts_a_notice_but_not_a_change_by_another_server(app, office):
    plan = cases.classes(office)
    known = read_problem(plan)
    with transaction():
        notify(office, say("Saved."))
    assert read_problem(plan) is known
    elsewhere(app, update(Course).where(Course.code == "Algebra").values(name="Aljabar"))
    db.session.rollback()
    assert read_problem(plan).activities[0].name == "Aljabar"


def test_rows_loaded_before_a_change_are_not_kept_as_the_new_state(app, office):
    plan = cases.classes(office)
    assert plan.rules == {}
    elsewhere(app, update(Plan).values(rules={"early": 7}))
    read_problem(plan)
    db.session.rollback()
    assert read_problem(plan).rules == {"early": 7}


def test_a_change_counts_inside_its_transaction_and_not_once_it_is_undone(office):
    plan = cases.classes(office)
    known = read_problem(plan)
    with dry_run():
        factories.by_code(Lecturer, "L1").priority = 9
        assert read_problem(plan).lecturers[0].priority == 9
    assert read_problem(plan) is known


def test_publishing_another_schedule_and_moving_a_placement_both_count(office):
    week = factories.semester(office, classes="class,credits,lecturers\nK1,1,D1")
    plan = cases.exams(office)
    cases.stored(week, Placement("K1", "Mon", 480, 540))
    draft = find_draft(plan.whole)
    assert not read_snapshot(draft).verdict.faults
    publish(office, week.whole, find_draft(week.whole).id)
    assert read_snapshot(draft).verdict.faults
    with transaction():
        draft.placements[0].day, draft.placements[0].start, draft.placements[0].end = cases.TUESDAY, 570, 660
    assert not read_snapshot(draft).verdict.faults


def test_a_problem_is_read_from_no_table_that_goes_unwatched(office):
    plans, tables = [cases.classes(office), cases.exams(office)], set()
    publish(office, plans[0].whole, find_draft(plans[0].whole).id)
    with dry_run():
        db.session.execute(update(Lecturer).values(priority=2))
        note = lambda statement, **_: tables.update(re.findall(r"(?:FROM|JOIN) \(?(\w+)", statement))  # noqa: E731
        event.listen(db.engine, "before_cursor_execute", note, named=True)
        assert read_problem(plans[1]).availability and read_problem(plans[0]).activities
    assert tables & UNWATCHED == {"versions", "placements", "seats"}


@pytest.mark.sqlite_only
def test_a_round_is_read_again_when_a_session_begins_and_no_sooner(office, monkeypatch):
    plan = cases.exams(office)
    publish(office, plan.whole, find_draft(plan.whole).id)

    def to_come_at(clock):
        monkeypatch.setattr(published, "now", lambda: datetime.fromisoformat(f"{cases.MONDAY} {clock}"))
        return read_problem(plan).activities

    before = to_come_at("06:00")
    assert to_come_at("07:59") is before and len(before) == 3
    assert [each.id for each in to_come_at("08:00")] == ["U2", "U3"]
    assert [each.id for each in to_come_at("09:30")] == ["U3"]


@pytest.mark.sqlite_only
def test_a_published_day_is_the_same_from_memory_until_a_name_changes(office, client_of):
    plan = cases.exams(office)
    publish(office, plan.whole, find_draft(plan.whole).id)
    client, url = client_of(office), f"/schedules/{plan.id}?day={cases.TUESDAY}"
    first, second = (re.sub(r'csrf_token" value="[^"]+', "", client.get(url).text) for _ in range(2))
    assert first == second and "Eko" in second
    with transaction():
        factories.by_code(Lecturer, "D5").name = "Endang"
    assert "Eko" not in client.get(url).text
