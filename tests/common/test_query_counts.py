"""Walks the demo as each of its accounts, by the route map and by links, so it meets every new page."""

import re
import shutil
from collections import defaultdict, deque
from html import unescape
from urllib.parse import urlsplit

import pytest
from sqlalchemy import event, select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import Plan
from portal.services.admin.demo.filling import ACCOUNTS
from portal.web.common.guard import rule_of
from tests.factories import PASSWORD

pytestmark = pytest.mark.sqlite_only

# The demo has five schedules, and most of its lists have dozens of rows.
MOST_WITH_OTHER_VALUES, MOST_REPEATS = 5, 15
# The same page for another plan or another kind of record is another page.
DISTINGUISHING = ("plan_id", "kind", "topic", "tray")


@pytest.fixture
def demo(app, filled_demo):
    shutil.copytree(filled_demo, app.config["SETTINGS"].data, dirs_exist_ok=True)
    return app


def addresses_in_route_map(app, account):
    user = db.session.scalars(select(User).filter_by(username=account)).one()
    plans = db.session.scalars(select(Plan.id)).all()
    for rule in app.url_map.iter_rules():
        allows = rule_of(rule.endpoint)
        if "GET" in rule.methods and rule.arguments <= {"plan_id"} and (allows == "anyone" or allows(user)):
            yield from (rule.rule.replace("<int:plan_id>", str(each)) for each in plans)


def walk(app, account, asked):
    """Yields the endpoint and address of each page that answers, with only its own queries in `asked`."""
    client, routes = app.test_client(), app.url_map.bind("localhost")
    client.submit("/login", username=account, password=PASSWORD)
    waiting, seen = deque(addresses_in_route_map(app, account)), set()
    while waiting:
        address = waiting.popleft()
        path = urlsplit(address).path
        if "." in path:  # a file
            continue
        endpoint, arguments = routes.match(path)
        if (page := (endpoint, *map(arguments.get, DISTINGUISHING))) in seen:
            continue
        seen.add(page)
        asked.clear()
        response = client.get(address)
        if response.status_code == 200 and response.mimetype == "text/html":
            yield endpoint, address
            waiting.extend(map(unescape, re.findall(r'(?:href|hx-get)="(/[^"#]*)', response.text)))


def test_no_page_asks_the_database_once_for_each_row(demo):
    asked, too_often, answered = defaultdict(list), [], set()
    event.listen(db.engine, "before_cursor_execute", lambda *call: asked[call[2]].append(repr(call[3])))
    for account in ACCOUNTS:
        for endpoint, address in walk(demo, account, asked):
            answered.add(endpoint)
            too_often += [
                (address, len(values), query)
                for query, values in asked.items()
                if len(set(values)) > MOST_WITH_OTHER_VALUES or len(values) > MOST_REPEATS
            ]
    assert too_often == []
    assert len(answered) > 70
