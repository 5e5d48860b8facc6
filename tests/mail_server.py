"""A real mail server on this machine. Import `inbox` into a conftest."""

import socket
from dataclasses import replace
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from portal.jobs.housekeeping import remind_and_mail
from portal.settings import MailServer


class Inbox(list):
    """The letters taken. `answers` holds, by address, what the server says instead of yes."""

    def __init__(self, app):
        self.app, self.answers, self.server, self.on_letter = app, {}, None, None
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]

    def start(self, **options):
        self.server = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60, **options)
        self.server.start()

    def stop(self):
        if self.server:
            self.server.stop()
        self.server = None

    def connect(self, security="none", user="", password=""):
        mail = MailServer("127.0.0.1", self.port, "Sidang <sidang@example.org>", security, user, password)
        settings = replace(self.app.config["SETTINGS"], mail=mail, base_url="http://sidang.invalid")
        self.app.config["SETTINGS"] = settings

    def collect(self):
        """Does a round, and returns the letters that it brought."""
        before = len(self)
        remind_and_mail(self.app, self.app.config["SETTINGS"])
        return self[before:]

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        letter = message_from_bytes(envelope.content.replace(b"\r\n", b"\n"), policy=policy.default)
        assert envelope.rcpt_tos == [letter["To"]]
        self.append(letter)
        if self.on_letter:
            self.on_letter()
        return "250 OK"


@pytest.fixture
def inbox(app):
    inbox = Inbox(app)
    inbox.start()
    inbox.connect()
    yield inbox
    inbox.stop()
