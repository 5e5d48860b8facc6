"""`sidang serve` in a real process that can be killed at a chosen commit, and a visitor to it."""

import multiprocessing
import os
import re
import signal
import sys
from contextlib import contextmanager
from html import unescape
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from sqlalchemy import Engine, event
from sqlalchemy.orm import Session

from portal.cli.main import main
from tests.factories import PASSWORD, eventually

# Importing takes longer than all the rest, so the processes are forked from one that has done it.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload([__name__, "tests.admin.upkeep.warm"])


def die_at_commit(when, statement):
    """SIGKILL just `before` or `after` the commit of the transaction that runs such a statement."""

    @event.listens_for(Engine, "after_cursor_execute")
    def arm(connection, cursor, sql, *_):
        if sql.startswith(statement):
            connection.info["doomed"] = True

    @event.listens_for(Engine, "rollback")
    def disarm(connection):
        connection.info.pop("doomed", None)

    def die(*_):
        os.kill(os.getpid(), signal.SIGKILL)

    @event.listens_for(Engine, "commit")
    def commit(connection):
        if connection.info.get("doomed"):
            die() if when == "before" else event.listen(Session, "after_commit", die, insert=True)


def _serve(data, log, variables, doom):
    os.environ.update(variables)
    with log.open("w") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    if doom:
        die_at_commit(*doom)
    sys.exit(main(["serve", "--data", str(data), "--port", "0"]))


def mail_to(port):
    server = {"SMTP_HOST": "127.0.0.1", "SMTP_PORT": port, "SMTP_SECURITY": "none"}
    return server | {"SMTP_FROM": "sidang@example.org", "BASE_URL": "http://sidang.invalid"}


@contextmanager
def receiving(inbox):
    inbox.start()
    try:
        yield
    finally:
        inbox.stop()


class Server:
    def __init__(self, portal, doom=None, **variables):
        self.log = portal.data.parent / "server.log"
        self.log.write_text("")
        variables = {f"SIDANG_{name}": str(value) for name, value in ({"LANGUAGE": "en"} | variables).items()}
        variables["DATABASE_URL"] = portal.settings.database_url
        self.process = FORKS.Process(target=_serve, args=(portal.data, self.log, variables, doom))

    def __enter__(self):
        self.process.start()
        eventually(lambda: "Ctrl-C" in self.log.read_text() or not self.process.is_alive())
        assert self.process.is_alive(), self.log.read_text()
        self.address = re.search(r"http://127\.0\.0\.1:\d+", self.log.read_text())[0]
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.join()

    def was_killed(self):
        self.process.join(60)
        return self.process.exitcode == -signal.SIGKILL


class Office:
    """Signed in. `page` is the last one that it got."""

    def __init__(self, server):
        self._address, self._opener = server.address, build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.get("/login")
        self.post("/login", username="office", password=PASSWORD)

    def get(self, path, body=None):
        with self._opener.open(self._address + path, body, timeout=120) as response:
            self.page = response.read().decode()
        return self.page

    def post(self, path, **fields):
        fields["csrf_token"] = self.find(r'name="csrf_token" value="([^"]+)"')
        return self.get(path, urlencode(fields).encode())

    def press(self, action):
        return self.post(self.find(rf'action="([^"]*/{action}\b[^"]*)"'))

    def find(self, pattern):
        return unescape(re.search(pattern, self.page)[1])
