"""Every released format still opens, and so does one that is frozen on the spot."""

import re
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from html import unescape
from urllib.parse import urljoin, urlsplit

import pytest
from sqlalchemy import select

from portal.models.base import Base
from portal.models.database import db
from portal.services.admin.demo.filling import ACCOUNTS, fill_demo
from portal.web.app import create_app
from tests.admin.upkeep.freezing import KEPT, freeze
from tests.admin.upkeep.portals import Portal, rows

ROOT = "http://localhost/faculty/sidang"


def row_counts(database):
    with closing(sqlite3.connect(database)) as connection:
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {name: connection.execute(f'SELECT count(*) FROM "{name}"').fetchone()[0] for (name,) in names}


def walk(app, username, seen):
    """Follows links to one page of each route. It is under a sub-path, which no address may leave."""
    client, routes = app.test_client(), app.url_map.bind("localhost")
    token = re.search(r'name="csrf_token" value="([^"]+)"', client.get(f"{ROOT}/login").text)[1]
    client.post(f"{ROOT}/login", data={"csrf_token": token, "username": username, "password": "again"})
    waiting = [f"{ROOT}/"]
    while waiting:
        page = client.get(url := waiting.pop(0))
        assert page.status_code in (200, 302), url
        text = page.text if page.mimetype == "text/html" else ""
        for attribute, link in [("href", page.location or url), *re.findall(r'([\w-]+)="([/?][^"]*)"', text)]:
            target = urljoin(url, unescape(link))
            assert target.startswith(f"{ROOT}/"), (url, link)
            if attribute in ("href", "src"):
                path = urlsplit(target.replace(ROOT, "", 1)).path
                endpoint, _ = routes.match(path)
                if endpoint not in seen and "." not in path:  # files take long to make
                    seen.add(endpoint)
                    waiting.append(target)


@pytest.mark.parametrize("name", [*sorted(each.name for each in KEPT.glob("*.zip")), "today"])
def test_a_filled_database_opens_whole(name, tmp_path, demo_data, postgresql_url):
    backup = tmp_path / "today.zip" if name == "today" else KEPT / name
    if name == "today":
        assert freeze(demo_data, backup) == 0
    upgraded, restored = Portal(tmp_path / "upgraded"), Portal(tmp_path / "restored", postgresql_url)
    with zipfile.ZipFile(backup) as archive:
        archive.extractall(upgraded.data)  # which is the data folder of that release
    before = row_counts(upgraded.data / "sidang.sqlite3")
    assert before["placements"] and before["marks"] and before["stored_files"] == len(upgraded.files()) > 0
    app = create_app(replace(upgraded.settings, base_url=ROOT), demo=True)
    after = row_counts(upgraded.data / "sidang.sqlite3")
    assert [table for table in before.keys() & after.keys() if after[table] < before[table]] == []

    assert restored.command("restore", backup) == 0
    with restored.opened():
        on_postgresql = rows()
    with app.app_context():
        assert {table: len(each) for table, each in rows().items()} == {
            table: len(each) for table, each in on_postgresql.items()
        }
        assert name != "today" or rows() == on_postgresql  # a migration may write the time, or a random key
        for mapper in Base.registry.mappers:
            db.session.scalars(select(mapper)).unique().all()
        fill_demo("again")
    seen = set()
    for username in ACCOUNTS:
        walk(app, username, seen)
    assert {"schedules.show", "theses.show", "marks.exam", "diary.agenda"} <= seen
