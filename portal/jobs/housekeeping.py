"""What the portal does outside any request, every few seconds: reminders, mail and clearing up."""

import threading
from collections.abc import Callable

from flask import Flask

from portal.services.accounts.roles import needs_setup
from portal.services.common.dates import store_coming_holidays
from portal.services.common.faculty import now
from portal.services.drafts.jobs import abandon_silent_jobs
from portal.services.outputs.outbox import remind_of_exams, send_notices
from portal.settings import Settings

SECONDS_BETWEEN_ROUNDS = 5
_GRACE_SECONDS = 10


def remind_and_mail(app: Flask, settings: Settings, should_stop: Callable[[], bool] = lambda: False) -> None:
    """Sends the reminders and mail that are due. It keeps no state, so any process may, at any time."""
    with app.app_context():
        remind_of_exams(now())
        send_notices(settings, should_stop)


class Housekeeper(threading.Thread):
    """Does beside a web server what no request should wait for, and what no reader may write.

    It ends silent jobs and stores coming holidays. On SQLite it also reminds and mails, which on
    PostgreSQL the workers do.
    """

    def __init__(self, app: Flask) -> None:
        super().__init__(name="housekeeper", daemon=True)
        self._app, self._closing = app, threading.Event()

    def run(self) -> None:
        settings: Settings = self._app.config["SETTINGS"]
        while not self._closing.is_set():
            try:
                with self._app.app_context():
                    abandon_silent_jobs()
                    if not needs_setup():  # an empty database must stay fit to move records into
                        store_coming_holidays()
                if not settings.database_url:
                    remind_and_mail(self._app, settings, self._closing.is_set)
            except Exception:
                self._app.logger.exception("Housekeeping, reminders and mail wait for the next round")
            self._closing.wait(SECONDS_BETWEEN_ROUNDS)

    def shut_down(self) -> None:
        """Stops the thread, once the email in hand is sent."""
        self._closing.set()
        self.join(_GRACE_SECONDS)
