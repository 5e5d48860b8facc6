"""A job's own process: it runs one search, and ends with it or with its parent."""

import os
import sys
import threading

from flask import Flask

from portal.engine.schedule import PinsCannotHoldError, Progress
from portal.jobs.tasks import TASKS
from portal.logs import start_logging
from portal.messages import say, series
from portal.models.database import db, open_database
from portal.models.jobs import Job
from portal.services.common.errors import RefusedError
from portal.services.drafts.jobs import answer_job, fail_job, record_heartbeat
from portal.services.drafts.search import Search
from portal.services.plan_kinds import register_plan_kinds
from portal.settings import Settings

_BEAT_SECONDS = 0.4
_NICENESS = 10


class Pulse(threading.Thread):
    """Talks to the database beside the search, which therefore never waits for it."""

    def __init__(self, app: Flask, job_id: int) -> None:
        super().__init__(daemon=True)
        self.app, self.job_id = app, job_id
        self.stop_wanted, self._finished = threading.Event(), threading.Event()
        self._wake = threading.Event()
        self._progress: Progress | None = None

    def report(self, progress: Progress) -> None:
        earlier, self._progress = self._progress, progress
        if progress.placed and not (earlier and earlier.placed):  # the page is waiting for its first schedule
            self._wake.set()

    def finish(self) -> None:
        self._finished.set()
        self._wake.set()
        self.join()

    def run(self) -> None:
        try:
            with self.app.app_context():
                written = None
                while not self._finished.is_set():
                    progress = self._progress
                    if not record_heartbeat(self.job_id, None if progress is written else progress):
                        self.stop_wanted.set()
                    written = progress
                    if self._wake.wait(_BEAT_SECONDS):
                        self._wake.clear()
        finally:
            self.stop_wanted.set()  # a search that nobody can see or stop must not go on


def run_job(app: Flask, pulse: Pulse, time_limit: float | None) -> None:
    pulse.start()
    try:
        with app.app_context():
            if job := db.session.get(Job, pulse.job_id):
                search = Search(time_limit, pulse.report, pulse.stop_wanted.is_set)
                answer_job(pulse.job_id, TASKS[job.task](job, search))
    except RefusedError as refusal:
        with app.app_context():
            fail_job(pulse.job_id, refusal.message)
    except PinsCannotHoldError as error:
        causes = series((fault.message for fault in error.faults), " ")
        with app.app_context():
            fail_job(
                pulse.job_id, say("What is pinned to a fixed time cannot be there. {causes}", causes=causes)
            )
    finally:
        pulse.finish()


def _stop_with_parent(pulse: Pulse) -> None:
    """Asks the search to stop once the parent ends, which holds our standard input open while it lives."""
    os.read(sys.stdin.fileno(), 1)
    pulse.stop_wanted.set()


def give_way_to_pages() -> None:
    if sys.platform != "win32":
        os.setpriority(os.PRIO_PROCESS, 0, max(_NICENESS, os.getpriority(os.PRIO_PROCESS, 0)))


def main() -> None:
    give_way_to_pages()
    start_logging()
    register_plan_kinds()
    settings = Settings.from_environment()
    app = open_database(Flask(__name__), settings)
    pulse = Pulse(app, int(sys.argv[1]))
    threading.Thread(target=_stop_with_parent, args=(pulse,), daemon=True).start()
    run_job(app, pulse, settings.time_limit)
