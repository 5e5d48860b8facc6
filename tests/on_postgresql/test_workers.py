"""Two web servers and two workers, as real processes. `month` has no quick proof, so it runs until ended."""

import os
import re
import signal
import subprocess
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest
from sqlalchemy import text

from portal.messages import Message
from portal.models.base import utc_now
from portal.models.database import db
from portal.services.common.transaction import transaction
from portal.services.drafts.jobs import SILENCE_LIMIT, abandon_silent_jobs, claim_job, tend_jobs
from portal.services.imports.preview import import_case
from portal.services.outputs.outbox import CLAIM
from portal.services.plans.standing import find_latest_job
from portal.services.scheduling.generating import request_draft, request_stop
from tests import factories
from tests.drafts.processes import assert_valid_draft, family_of, fresh
from tests.factories import eventually
from tests.mail_server import Inbox
from tests.on_postgresql.conftest import opened
from tests.outputs.outbox.mailbox import addresses, let_pass, states, tell
from tests.servers import SIDANG


@pytest.fixture
def inbox():
    inbox = Inbox(None)
    inbox.start()
    yield inbox
    inbox.stop()


@pytest.fixture
def start(tmp_path, postgresql_url, inbox):
    started = []
    variables = {
        "DATABASE_URL": postgresql_url,
        "SIDANG_DATA": str(tmp_path),
        "SIDANG_SEARCHES": "1",
        "SIDANG_TIME_LIMIT": "600",
        "SIDANG_SMTP_HOST": "127.0.0.1",
        "SIDANG_SMTP_PORT": str(inbox.port),
        "SIDANG_SMTP_SECURITY": "none",
        "SIDANG_SMTP_FROM": "sidang@example.org",
    }

    def process(*arguments):
        log = tmp_path / f"{len(started)}.log"
        own = {"SIDANG_BASE_URL": "http://sidang.invalid"} if "worker" in arguments else {}
        with log.open("w") as output:
            env = os.environ | variables | own
            started.append(subprocess.Popen([*SIDANG, *arguments], stdout=output, stderr=output, env=env))
        started[-1].log, started[-1].excused = log, 0
        return started[-1]

    yield process
    living = [each for each in started if each.poll() is None]
    for each in living:
        each.terminate()
    assert [each.wait(timeout=60) for each in living] == [0] * len(living)
    logs = [each.log.read_text()[each.excused :] for each in started]
    assert [log for log in logs if "Traceback" in log] == []


def ready(process):
    eventually(lambda: "Ctrl-C" in process.log.read_text() or process.poll() is not None)
    assert process.poll() is None, process.log.read_text()
    return process.log.read_text()


def signed_in(address):
    """Posts to either server, with the cookie and the token that this one gave."""
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def post(url, **fields):
        token = re.search(
            r'name="csrf_token" value="([^"]+)"', browser.open(f"{address}/login").read().decode()
        )
        browser.open(url, urlencode({"csrf_token": token[1], **fields}).encode()).close()

    post(f"{address}/login", username="office", password=factories.PASSWORD)
    return post


def search_of(worker):
    (pid,) = family_of(worker.pid) - {worker.pid}
    return pid, int(Path(f"/proc/{pid}/cmdline").read_bytes().split(b"\0")[-2])


def test_two_servers_and_two_workers_lose_nothing_when_workers_are_killed(
    start, inbox, tmp_path, postgresql_url, cluster
):
    # All four find an empty database at the same moment.
    servers, workers = [start("serve", "--port", "0") for _ in "12"], [start("worker") for _ in "12"]
    one, two = (re.search(r"http://[\d.:]+\d", ready(each))[0] for each in servers)
    assert all(map(ready, workers))
    with cluster.as_superuser(postgresql_url) as connection:  # as a restart of PostgreSQL does
        others = "datname = current_database() AND pid <> pg_backend_pid()"
        connection.execute(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}")
    with opened(tmp_path, postgresql_url):
        office, jobs = factories.user("office", "office"), {}
        post = signed_in(one)
        for name, address in (("A", one), ("B", two), ("C", two)):
            plan = import_case(office, name, factories.example_files("month"))
            post(f"{address}/schedules/{plan.id}/generate")
            jobs[find_latest_job(plan.whole).id] = waiting = find_latest_job(plan.whole)
        for number in range(6):
            tell(f"X{number}")
        eventually(lambda: [fresh(each).placed for each in jobs.values()] == [60, 60, 0])
        eventually(lambda: states() == ["sent"] * 6)
        assert addresses(inbox) == [f"x{number}@example.org" for number in range(6)]
        assert [family_of(each.pid) for each in servers] == [{each.pid} for each in servers]
        for each in workers:  # one that was cut off in the middle of a query has logged that, and gone on
            each.excused = len(each.log.read_text())

        # A whole machine is lost. The other worker ends its job, though nobody looks at it.
        (pid, lost), (_, stopped) = map(search_of, workers)
        with transaction():
            os.killpg(pid, signal.SIGSTOP)
            workers[0].kill()
            os.killpg(pid, signal.SIGKILL)
            jobs[lost].heartbeat = utc_now() - 2 * SILENCE_LIMIT
        eventually(lambda: fresh(jobs[lost]).state == "failed")
        assert_valid_draft(jobs[lost].plan)

        assert waiting.state == "queued"
        post(f"{one}/jobs/{stopped}/stop")
        eventually(lambda: fresh(waiting).placed == 60)
        assert jobs[stopped].state == "done"

        # The last worker is killed during that search, with a letter in its hand.
        inbox.on_letter = lambda: (workers[1].kill(), workers[1].wait())
        tell("Y")
        eventually(lambda: fresh(waiting).state == "done")
        assert_valid_draft(waiting.plan)
        assert states()[-1] == "sending"
        inbox.on_letter = None
        let_pass(seconds=CLAIM.total_seconds())
        start("worker")
        eventually(lambda: states() == ["sent"] * 7)


def queued():
    query = "SELECT (args->>'job_id')::int FROM sidang_queue.procrastinate_jobs ORDER BY id"
    return db.session.scalars(text(query)).all()


def test_a_job_is_queued_once_and_claimed_once(portal):
    office = factories.user("office", "office")
    job = request_draft(office, factories.exam_round(office).whole)
    assert (queued(), tend_jobs()) == ([], [job.id])  # its server died before it could queue it
    for _ in range(2):
        portal.extensions["launcher"].launch(job.id)
    assert queued() == [job.id]
    assert ([claim_job(job.id), claim_job(job.id)], tend_jobs()) == ([True, False], [])


def test_a_job_waits_for_busy_workers_but_says_so_when_there_is_none(portal):
    office = factories.user("office", "office")
    plan = factories.exam_round(office)

    def after_a_long_wait():
        job = request_draft(office, plan.whole)
        with transaction():
            job.heartbeat -= 2 * SILENCE_LIMIT

    after_a_long_wait()
    abandon_silent_jobs()  # as a server's housekeeper does
    assert "sidang worker" in str(Message.from_json(find_latest_job(plan.whole).failure))
    after_a_long_wait()
    tend_jobs()
    assert find_latest_job(plan.whole).state == "queued"
    request_stop(office, plan.whole)
    assert (tend_jobs(), find_latest_job(plan.whole).state) == ([], "done")


def test_the_queue_outlives_a_restart_and_is_made_anew_for_another_release(portal, tmp_path, postgresql_url):
    office = factories.user("office", "office")
    portal.extensions["launcher"].launch(request_draft(office, factories.exam_round(office).whole).id)
    with opened(tmp_path, postgresql_url):
        assert queued() == [1]
        db.session.execute(text("COMMENT ON SCHEMA sidang_queue IS 'older'"))
        db.session.commit()
    with opened(tmp_path, postgresql_url):
        assert (queued(), tend_jobs()) == ([], [1])
