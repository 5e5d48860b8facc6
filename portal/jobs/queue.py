"""On PostgreSQL, hands jobs to `sidang worker` through Procrastinate.

An entry in its queue only points at a job's row. One that is lost is made again, and a second does nothing.
"""

import hashlib
from contextlib import suppress
from typing import Any

from flask import Flask
from procrastinate import App, SyncPsycopgConnector
from procrastinate.exceptions import AlreadyEnqueued
from procrastinate.schema import SchemaManager
from sqlalchemy import text

from portal.jobs.launcher import Launcher
from portal.models.database import db
from portal.models.jobs import GENERATE, Job
from portal.settings import Settings

SCHEMA = "sidang_queue"
SEARCH = "search"  # the name of the task and of its queue


class QueueLauncher(Launcher):
    """A launcher that only queues a job. The worker that takes it calls `run`."""

    def __init__(self, app: Flask, settings: Settings) -> None:
        super().__init__(app, settings)
        self._queue = App(connector=SyncPsycopgConnector())  # never opened: it borrows our connections

    def launch(self, job_id: int) -> None:
        if (job := db.session.get(Job, job_id)) is None:
            return
        with suppress(AlreadyEnqueued), db.engine.begin() as connection:
            connection.execute(text(f"SET LOCAL search_path = {SCHEMA}"))
            self._queue.configure_task(
                SEARCH,
                queue=SEARCH,
                priority=int(job.task == GENERATE),
                queueing_lock=f"job {job_id}",
                connection=connection.connection.driver_connection,
            ).defer(job_id=job_id)


def prepare_queue() -> None:
    """Creates the queue's tables, anew for each release of Procrastinate: they hold nothing of their own."""
    tables = SchemaManager.get_schema()
    release = hashlib.sha256(tables.encode()).hexdigest()
    with db.engine.begin() as connection:
        if connection.scalar(text(f"SELECT obj_description(to_regnamespace('{SCHEMA}'))")) != release:
            driver: Any = connection.connection.driver_connection  # it takes many statements at once
            driver.execute(
                f"DROP SCHEMA IF EXISTS {SCHEMA} CASCADE; CREATE SCHEMA {SCHEMA};"
                f"COMMENT ON SCHEMA {SCHEMA} IS '{release}'; SET LOCAL search_path = {SCHEMA}; {tables}"
            )
