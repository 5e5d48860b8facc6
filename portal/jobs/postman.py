"""Reminds and mails, outside any request."""

import threading
from collections.abc import Callable

from flask import Flask

from portal.services.faculty import now
from portal.services.outbox.reminding import remind_of_exams
from portal.services.outbox.sending import send_notices
from portal.settings import Settings

SECONDS_BETWEEN_ROUNDS = 5
_GRACE_SECONDS = 10


def do_round(app: Flask, settings: Settings, should_stop: Callable[[], bool] = lambda: False) -> None:
    """All that is due now. It keeps no state, so any process may call it at any time."""
    with app.app_context():
        remind_of_exams(now())
        send_notices(settings, should_stop)


class Postman(threading.Thread):
    """Does the rounds beside a web server on SQLite. On PostgreSQL the workers do them."""

    def __init__(self, app: Flask) -> None:
        super().__init__(name="postman", daemon=True)
        self._app, self._closing = app, threading.Event()

    def run(self) -> None:
        if self._app.config["SETTINGS"].database_url:
            return
        while not self._closing.is_set():
            try:
                do_round(self._app, self._app.config["SETTINGS"], self._closing.is_set)
            except Exception:
                self._app.logger.exception("Reminders and mail wait for the next round")
            self._closing.wait(SECONDS_BETWEEN_ROUNDS)

    def shut_down(self) -> None:
        """Lets it finish the letter in hand."""
        self._closing.set()
        self.join(_GRACE_SECONDS)
