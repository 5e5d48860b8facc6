"""Runs each job in a child process, and clears up however that ends."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from flask import Flask
from sqlalchemy.exc import OperationalError

from portal.models.database import db
from portal.models.jobs import Job
from portal.services.drafts.jobs import abandon_job, claim_job, find_follower, is_silent, take_turn
from portal.settings import Settings

_GRACE_SECONDS = 10
_SECONDS_BETWEEN_TRIES = 1


class Launcher:
    """Starts and watches the processes of jobs. It holds nothing else: what a job has done is in its row."""

    def __init__(self, app: Flask, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self.children: dict[subprocess.Popen[bytes], threading.Thread] = {}
        self._waiting: dict[int, threading.Thread] = {}
        self._closing = threading.Event()

    def launch(self, job_id: int) -> None:
        """Starts a job. Only so many searches run at once; a further one gets no process until its turn."""
        if not self._start_in_turn(job_id):
            self._waiting[job_id] = waiter = threading.Thread(target=self._wait, args=(job_id,), daemon=True)
            waiter.start()

    def run(self, job_id: int) -> None:
        """Runs a job to its end, for a worker, which keeps its own count of searches."""
        with self._app.app_context():
            if self._closing.is_set() or not claim_job(job_id):
                return
            watcher = self._start(job_id)
        if self._closing.is_set():  # too late for the first call to have seen it
            self.shut_down()
        watcher.join()

    def _wait(self, job_id: int) -> None:
        with self._app.app_context():
            while not self._closing.wait(_SECONDS_BETWEEN_TRIES):
                if self._start_in_turn(job_id):
                    break
            else:
                abandon_job(job_id)
        del self._waiting[job_id]

    def _start_in_turn(self, job_id: int) -> bool:
        """Starts the job if it is its turn, and returns whether the wait is over."""
        turn = take_turn(job_id, self._settings.searches)
        if turn == "go":
            self._start(job_id)
        return turn != "wait"

    def _start(self, job_id: int) -> threading.Thread:
        try:
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", "portal.jobs", str(job_id)],
                env=os.environ | self._settings.as_environment(),
                stdin=subprocess.PIPE,
                # So that it can be ended together with the processes that it starts. Not a new session:
                # Linux would give that its own share of the processor, however nice it is.
                process_group=0,
            )
        except OSError:
            abandon_job(job_id)
            raise
        watcher = threading.Thread(target=self._watch, args=(child, job_id), daemon=True)
        self.children[child] = watcher
        watcher.start()
        return watcher

    def shut_down(self) -> None:
        """Stops each child as if Stop had been pressed, and kills any that takes too long."""
        self._closing.set()
        for waiter in list(self._waiting.values()):
            waiter.join()
        children = dict(self.children)
        for child in children:
            assert child.stdin is not None
            child.stdin.close()
        for child, watcher in children.items():
            watcher.join(_GRACE_SECONDS)
            if watcher.is_alive():
                _kill(child)
                watcher.join()

    def _watch(self, child: subprocess.Popen[bytes], job_id: int) -> None:
        with child:
            try:
                while not _has_ended(child) and not self._is_lost(job_id):
                    pass
            finally:
                _kill(child)
        try:
            with self._app.app_context():
                abandon_job(job_id)
                if follower := find_follower(job_id):
                    (abandon_job if self._closing.is_set() else self.launch)(follower)
        finally:
            del self.children[child]

    def _is_lost(self, job_id: int) -> bool:
        """Whether the job is gone, failed or silent. While the database cannot say, the child decides."""
        with self._app.app_context(), suppress(OperationalError):
            job = db.session.get(Job, job_id)
            return job is None or job.state == "failed" or is_silent(job)
        return False


def _has_ended(child: subprocess.Popen[bytes]) -> bool:
    with suppress(subprocess.TimeoutExpired):
        child.wait(timeout=2)
    return child.returncode is not None


def _kill(child: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        child.kill()
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
