"""What `sidang worker` does: searches, mail, and clearing up after workers that have died."""

import asyncio
import logging
import signal
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from flask import Flask
from procrastinate import App, PsycopgConnector
from procrastinate.jobs import Status

from portal.jobs.housekeeping import SECONDS_BETWEEN_ROUNDS, remind_and_mail
from portal.jobs.queue import SCHEMA, SEARCH, QueueLauncher
from portal.models.database import db
from portal.services.drafts.jobs import SILENCE_LIMIT, tend_jobs
from portal.settings import Settings

_MAIL = "mail"
_PAUSE_SECONDS = 2
_SPARE_THREADS = 4
_log = logging.getLogger(__name__)


class QueueWorker:
    def __init__(self, app: Flask) -> None:
        self._app, self._closing = app, asyncio.Event()
        self._settings: Settings = app.config["SETTINGS"]
        self._launcher: QueueLauncher = app.extensions["launcher"]
        self._queue = App(connector=_connector(app))
        self._queue.task(name=SEARCH, queue=SEARCH)(self._launcher.run)
        mail = self._queue.task(name=_MAIL, queue=_MAIL, queueing_lock=_MAIL)(self._do_round)
        self._queue.periodic(cron=f"* * * * * */{SECONDS_BETWEEN_ROUNDS}")(mail)

    async def work(self, announce: Callable[[], None]) -> None:
        """Until SIGTERM or Ctrl-C. Then each search stops as if Stop had been pressed."""
        loop = asyncio.get_running_loop()
        loop.set_default_executor(ThreadPoolExecutor(self._settings.searches + _SPARE_THREADS))
        for ending in (signal.SIGTERM, signal.SIGINT):
            loop.add_signal_handler(ending, self._closing.set)
        # Mail has a place of its own, so that it never waits for a search.
        duties = (
            partial(self._take, SEARCH, self._settings.searches),
            partial(self._take, _MAIL, 1),
            self._tend,
        )
        async with self._queue.open_async():
            running = [asyncio.create_task(self._keep_doing(duty)) for duty in duties]
            announce()
            await self._closing.wait()
            for each in running:
                each.cancel()
            await asyncio.gather(
                *running, asyncio.to_thread(self._launcher.shut_down), return_exceptions=True
            )

    async def _keep_doing(self, duty: Callable[[], Awaitable[None]]) -> None:
        """Procrastinate gives up when the database restarts."""
        while not self._closing.is_set():
            try:
                await duty()
            except Exception as error:
                _log.warning("The worker tries again shortly: %s", error.__cause__ or error)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._closing.wait(), _PAUSE_SECONDS)

    async def _take(self, queue: str, at_once: int) -> None:
        await self._queue.run_worker_async(
            queues=[queue],
            name=queue,
            concurrency=at_once,
            delete_jobs="always",
            install_signal_handlers=False,
        )

    def _do_round(self, timestamp: int) -> None:
        remind_and_mail(self._app, self._settings, self._closing.is_set)

    async def _tend(self) -> None:
        await asyncio.to_thread(self._queue_again)
        entries = self._queue.job_manager
        for entry in await entries.get_stalled_jobs(seconds_since_heartbeat=SILENCE_LIMIT.total_seconds()):
            await entries.finish_job(entry, Status.FAILED, delete_job=True)

    def _queue_again(self) -> None:
        with self._app.app_context():
            for job_id in tend_jobs():
                self._launcher.launch(job_id)


def _connector(app: Flask) -> PsycopgConnector:
    with app.app_context():
        _, given = db.engine.dialect.create_connect_args(db.engine.url)
    arguments = {name: value for name, value in given.items() if name != "context"}
    arguments["options"] = f"{arguments.get('options', '')} -c search_path={SCHEMA}"
    return PsycopgConnector(kwargs=arguments, min_size=1, max_size=3)
