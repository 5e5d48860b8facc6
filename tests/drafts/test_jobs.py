"""Real child processes. `month` has no quick proof, so it runs until something ends it."""

import os
import signal
import sys
from datetime import timedelta

import pytest

from portal.jobs.housekeeping import Housekeeper
from portal.messages import Message
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.jobs import Job
from portal.services.drafts.jobs import SILENCE_LIMIT
from portal.services.imports.preview import import_case
from portal.services.plans.standing import find_latest_job
from portal.services.plans.versions import find_draft
from portal.services.scheduling.generating import request_draft, request_stop
from tests import factories
from tests.drafts.processes import assert_valid_draft, family_of, fresh, living
from tests.factories import eventually

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and ps")


@pytest.fixture
def launcher(app):
    return app.extensions["launcher"]


@pytest.fixture
def searching(office, launcher):
    """A job that has reported a complete schedule."""
    job = request_draft(office, import_case(office, "Month", factories.example_files("month")).whole)
    launcher.launch(job.id)
    eventually(lambda: fresh(job).placed == 60)
    return job


def ended(job, launcher):
    eventually(lambda: not launcher.children)
    return fresh(job)


@pytest.mark.sqlite_only
def test_a_job_ends_by_itself_with_a_draft(office, launcher):
    job = request_draft(
        office, import_case(office, "One day", factories.example_files("pattimura-one-day")).whole
    )
    launcher.launch(job.id)
    assert ended(job, launcher).state == "done"
    draft = find_draft(job.plan.whole)
    assert (draft.placed, draft.cost, len(draft.left_out)) == (7, 14, 3)


def test_asking_twice_makes_one_job(office):
    plan = factories.exam_round(office)
    assert [bool(request_draft(office, plan.whole)) for _ in range(2)] == [True, False]
    assert factories.count(Job) == 1


def test_stop_keeps_the_best_so_far(office, launcher, searching):
    request_stop(office, searching.plan.whole)
    assert ended(searching, launcher).state == "done"
    assert_valid_draft(searching.plan)


def test_stop_before_the_search_starts_is_no_failure(office, launcher):
    job = request_draft(office, import_case(office, "Month", factories.example_files("month")).whole)
    request_stop(office, job.plan.whole)
    launcher.launch(job.id)
    assert (ended(job, launcher).state, job.failure) == ("done", None)


@posix
@pytest.mark.sqlite_only
def test_a_job_stays_in_its_servers_session_and_ends_with_it(launcher, searching):
    """In a session of its own, Linux would take no notice of how nice it is."""
    family = family_of(next(iter(launcher.children)).pid)
    assert set(map(os.getsid, family)) == {os.getsid(0)}
    launcher.shut_down()
    assert fresh(searching).state == "done"
    assert_valid_draft(searching.plan)
    assert eventually(lambda: family.isdisjoint(living()))


@posix
@pytest.mark.sqlite_only  # on PostgreSQL, `test_workers.py` kills the real workers
@pytest.mark.parametrize("fate", ["killed", "frozen"])
def test_a_dead_job_keeps_its_best_and_leaves_no_process(launcher, searching, fate):
    (child,) = launcher.children
    family = eventually(lambda: len(found := family_of(child.pid)) > 1 and found)
    if fate == "killed":
        child.kill()
    else:
        fresh(searching).heartbeat = utc_now() - 2 * SILENCE_LIMIT
        db.session.flush()  # hold the lock, so that the child is not frozen while it has it
        child.send_signal(signal.SIGSTOP)
        db.session.commit()
    assert ended(searching, launcher).state == "failed"
    assert_valid_draft(searching.plan)
    assert eventually(lambda: family.isdisjoint(living()))


def test_a_job_that_no_process_runs_does_not_hang(app, office):
    job = request_draft(office, factories.exam_round(office).whole)
    job.heartbeat -= SILENCE_LIMIT + timedelta(seconds=1)
    db.session.commit()
    assert find_latest_job(job.plan.whole).state == "queued"  # reading ends nothing
    housekeeper = Housekeeper(app)
    housekeeper.start()
    eventually(lambda: not fresh(job).active)
    housekeeper.shut_down()
    assert find_latest_job(job.plan.whole).state == "failed"
    assert request_draft(office, job.plan.whole) is not None


@pytest.mark.sqlite_only
def test_a_pin_on_a_published_class_fails_with_the_cause(office, launcher):
    factories.published(office, factories.semester(office))
    job = request_draft(office, factories.exam_round(office, pins="id,day,start\nU1,2091-01-08,08:30").whole)
    launcher.launch(job.id)
    assert ended(job, launcher).state == "failed"
    assert "U1" in str(Message.from_json(job.failure))
