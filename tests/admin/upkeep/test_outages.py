"""A full disk, an absent database and a dead mail server, as pages, commands and the log tell them."""

import resource
import socket
from contextlib import contextmanager
from urllib.error import HTTPError

import pytest

from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.web.app import create_app
from tests import factories
from tests.admin.upkeep.portals import Portal, add_document
from tests.admin.upkeep.processes import Office, Server, mail_to
from tests.factories import eventually


@contextmanager
def files_limited_to(size, pid=0):
    """As near to a full disk as needs no privilege."""
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, before)


linux = pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs prlimit")


@linux
def test_on_a_full_disk_pages_are_read_and_changes_are_refused_until_there_is_room(portal):
    with Server(portal) as server:
        visitor = Office(server)
        with files_limited_to(2000, server.process.pid):
            visitor.get("/records/rooms/new")
            with pytest.raises(HTTPError, match="507") as refusal:
                visitor.post("/records/rooms/new", code="R1")
        assert b"disk is full, so nothing was saved" in refusal.value.read()
        assert ">R1<" not in visitor.get("/records/rooms")
        assert ">R1<" in visitor.post("/records/rooms/new", code="R1")
    assert "POST /records/" in server.log.read_text() and "The disk is full" in server.log.read_text()
    with portal.opened():
        assert factories.count(Room) == 1


@linux
def test_on_a_full_disk_commands_say_so_and_leave_nothing(original, portal, backup, tmp_path, capsys):
    with files_limited_to(100_000):
        statuses = [
            portal.command("backup", f"{tmp_path}/kept/"),
            portal.command("restore", backup, "--replace"),
            Portal(tmp_path / "new").command("serve", "--port", 0),
        ]
    assert (statuses, capsys.readouterr().err.count("The disk is full")) == ([2, 2, 2], 3)
    assert (list((tmp_path / "kept").iterdir()), portal.contents()) == ([], original.contents())
    Portal(tmp_path / "new").start()


@linux
def test_half_an_upload_does_not_stay(original, portal):
    with portal.opened():
        user = factories.user("other")
        with files_limited_to(100_000), pytest.raises(OSError, match="too large"):
            add_document(user, "x" * 200_000)
    assert portal.files() == original.files()


def test_an_absent_database_is_told_and_its_return_needs_no_restart(cluster, postgresql_url, tmp_path):
    portal = Portal(tmp_path, postgresql_url)
    app = create_app(portal.settings)
    client, name = app.test_client(), postgresql_url.partition("@/")[2].partition("?")[0]
    with cluster.as_superuser() as server:
        server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        server.execute(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = %s", [name]
        )
        page, health = client.get("/login"), client.get("/health")
        for_script = client.get("/login", headers={"X-CSRFToken": ""})
        server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert for_script.json["refusal"].startswith("The database does not answer")
    assert (page.status_code, "The database does not answer" in page.text) == (503, True)
    assert (health.status_code, health.json["database"]) == (503, "unreachable")
    health = client.get("/health")
    assert (health.status_code, health.json) == (200, {"database": "ok", "disk": "ok", "mail": "off"})


def test_a_dead_mail_server_is_told_without_its_password(portal):
    with portal.opened():
        factories.by_code(Lecturer, "D1").email = "d1@example.org"
        db.session.commit()
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        mail = mail_to(deaf.getsockname()[1]) | {"SMTP_USER": "s", "SMTP_PASSWORD": "hunter22"}
        with Server(portal, **mail) as server:
            visitor = Office(server)
            eventually(lambda: '"mail":"failing"' in visitor.get("/health"))
            assert "Connection refused" in visitor.get("/outbox/waiting")
    log = server.log.read_text()
    assert ("Cannot use the mail server 127.0.0.1" in log, "hunter22" in log) == (True, False)
