"""The manual's systemd units and nginx example, as they are printed there."""

import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from portal.models.database import db
from portal.models.faculty import Lecturer
from tests import factories
from tests.admin.upkeep.manual import FILES
from tests.admin.upkeep.portals import Portal
from tests.admin.upkeep.processes import Server, mail_to, receiving
from tests.browser.conftest import (
    browser,  # noqa: F401
    new_page,  # noqa: F401
)
from tests.browser.gestures import cell, drag
from tests.factories import eventually
from tests.mail_server import Inbox
from tests.scheduling.board import cases


def program(name):
    if not (path := shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")
    return path


def test_systemd_accepts_the_units(tmp_path):
    units = [tmp_path / name for name in ("sidang.service", "sidang-backup.service", "sidang-backup.timer")]
    for unit in units:
        unit.write_text(FILES[unit.name].replace("/opt/sidang/bin/sidang", sys.executable))
    verdict = subprocess.run([program("systemd-analyze"), "verify", *units], capture_output=True, text=True)
    assert (verdict.returncode, "sidang" in verdict.stderr) == (0, False), verdict.stderr


@contextmanager
def nginx(folder, port, upstream):
    """With HTTPS, and the manual's change for a sub-path."""
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    request += " -keyout privkey.pem -out fullchain.pem"
    subprocess.run([program("openssl"), *request.split()], cwd=folder, check=True, capture_output=True)
    site = FILES["sidang.conf"]
    for printed, here in {
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/letsencrypt/live/sidang.example.ac.id": str(folder),
        "/var/log/nginx": str(folder),
        "http://127.0.0.1:8000": upstream,
        "location / ": "location /sidang/ ",
    }.items():
        assert printed in site
        site = site.replace(printed, here)
    scratch = "".join(
        f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    alone = "daemon off; master_process off; pid pid; error_log stderr; events {}"
    (folder / "nginx.conf").write_text(f"{alone} http {{ access_log off; {scratch}\n{site} }}")
    with subprocess.Popen([program("nginx"), "-e", "stderr", "-p", folder, "-c", "nginx.conf"]) as process:
        try:
            eventually(lambda: (folder / "pid").exists() or process.poll() is not None)
            yield
        finally:
            process.terminate()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@pytest.fixture
def faculty(tmp_path):
    portal = Portal(tmp_path / "data")
    portal.start()
    with portal.opened():
        office = factories.user("office", "office")
        plan = cases.exams(office)
        lecturer = db.session.get(Lecturer, 1)
        lecturer.email = "lecturer@example.org"
        factories.user("lecturer", lecturer=lecturer.code)
        return portal, plan.id


def test_behind_nginx_under_a_sub_path(faculty, tmp_path, new_page):  # noqa: F811
    (portal, plan_id), port, inbox = faculty, free_port(), Inbox(None)
    root, asked = f"https://127.0.0.1:{port}/sidang", []

    def signed_in(username, address):
        page = new_page(ignore_https_errors=True)
        page.on("response", lambda response: asked.append((response.url, response.status)))
        page.goto(address)
        page.locator("[name=username]").fill(username)
        page.locator("[name=password]").fill(factories.PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="Sign out").wait_for()
        return page

    variables = mail_to(inbox.port) | {"BASE_URL": root, "TRUSTED_PROXIES": "127.0.0.1"}
    with receiving(inbox), Server(portal, **variables) as server, nginx(tmp_path, port, server.address):
        office = signed_in("office", f"{root}/schedules/{plan_id}/board")
        drag(office, "S1", cell(office, cases.TUESDAY, 570, 1))
        expect(office.locator("#note")).to_contain_text("move S1 to Tuesday")
        office.goto(f"{root}/schedules/{plan_id}")
        office.on("dialog", lambda dialog: dialog.accept())
        office.get_by_role("button", name="Publish").click()
        expect(office.get_by_role("status").first).to_contain_text("Published")
        assert {(each["path"], each["secure"]) for each in office.context.cookies()} == {("/sidang", True)}

        (letter,) = eventually(lambda: inbox)
        lecturer = signed_in("lecturer", re.search(r"https://\S+/agenda", letter.get_content())[0])
        assert lecturer.url == f"{root}/agenda"
        lecturer.goto(f"{root}/calendar")
        lecturer.locator("[action$='/calendar/link'] button").click()
        lecturer.locator("[action$='/calendar/revoke']").wait_for()
        feed = re.search(rf"{root}/calendar/([\w.-]+)\.ics", lecturer.content())
        assert "BEGIN:VEVENT" in lecturer.request.get(feed[0]).text()
        # Flask builds this redirect's address from the scheme that the proxy reports.
        tidied = lecturer.request.get(f"{root}/schedules//1", max_redirects=0)
        assert tidied.headers["location"] == f"{root}/schedules/1"
        office.close()
        lecturer.close()
    assert [(url, status) for url, status in asked if status >= 400 or not url.startswith(root)] == []
    log = (tmp_path / "sidang.log").read_text()
    assert ("GET /sidang/calendar/- 200" in log, feed[1] in log) == (True, False)
