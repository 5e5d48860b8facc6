"""Fixtures for the portal's tests: a real, empty database for each test.

`app` is on SQLite. With `--postgresql` it is on PostgreSQL, and only the tests that use it are run.
A test that needs PostgreSQL itself asks for `postgresql_url`.
"""

import os
import re
import shutil
from dataclasses import replace

import pytest
from flask import Flask
from flask.testing import FlaskClient
from jinja2 import FileSystemBytecodeCache
from sqlalchemy import event

from portal.jobs.launcher import Launcher
from portal.jobs.process import give_way_to_pages
from portal.models.database import db
from portal.services.admin.demo.filling import fill_demo
from portal.settings import Settings
from portal.web.app import create_app
from portal.web.server import freeze_heap
from tests import factories, postgresql
from tests.sharing import made_once

# These start first, so that a run does not end with one process still at a long test.
LONG = (
    "browser",
    "engine",
    "on_postgresql",
    "upkeep",
    "walks",
    "why",
    "test_jobs.py",
    "test_query_counts.py",
)


def pytest_addoption(parser):
    parser.addoption("--postgresql", action="store_true", help="run the portal's tests on PostgreSQL")


def pytest_configure():
    give_way_to_pages()  # or busy tests would starve the search that another test waits for
    freeze_heap()


def pytest_collection_modifyitems(config, items):
    items.sort(key=lambda test: set(LONG).isdisjoint(test.nodeid.partition("::")[0].split("/")))
    if config.getoption("postgresql"):
        left_out = [each for each in items if not _depends_on_database(each)]
        config.hook.pytest_deselected(items=left_out)
        items[:] = filter(_depends_on_database, items)


def _depends_on_database(test):
    uses = set(test.fixturenames)
    return "app" in uses and not uses & {"browser", "cluster"} and not test.get_closest_marker("sqlite_only")


class Client(FlaskClient):
    """Sends the CSRF token as a browser would, and shares no session or user with the test's own code."""

    def run_wsgi_app(self, *args, **kwargs):
        with self.application.app_context():
            response = super().run_wsgi_app(*args, **kwargs)
        db.session.expire_all()
        return response

    def submit(self, url, /, **fields):
        return self.post(url, data=self.with_token(**fields), follow_redirects=True)

    def with_token(self, /, **fields):
        token = re.search(r'name="csrf_token" value="([^"]+)"', self.get("/login").text)[1]
        return {"csrf_token": token, **fields}


@pytest.fixture(scope="session")
def cluster():
    if not postgresql.programs():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("PostgreSQL is not installed")
    with postgresql.running_cluster() as cluster:
        yield cluster


@pytest.fixture
def postgresql_url(cluster):
    """The `DATABASE_URL` of a new database with no tables."""
    return cluster.new_database()


@pytest.fixture(scope="session")
def shared_url(request):
    """The `DATABASE_URL` of `app`: blank for SQLite."""
    return request.getfixturevalue("cluster").new_database() if request.config.getoption("postgresql") else ""


@pytest.fixture(scope="session")
def rewind(request, shared_app, shared_url):
    """Empties the PostgreSQL database that the tests share. On SQLite each has a file of its own."""
    if not shared_url:
        yield None
        return
    with request.getfixturevalue("cluster").as_superuser(shared_url) as connection:
        yield postgresql.rewinder(connection)


@pytest.fixture(scope="session")
def empty_data(tmp_path_factory, shared_url):
    folder = tmp_path_factory.mktemp("empty")
    with create_app(Settings(data=folder, database_url=shared_url)).app_context():
        engine = db.engine
    engine.dispose()
    return folder


@pytest.fixture(scope="session")
def filled_demo(tmp_path_factory):
    """The demo's data folder, not to be changed. Its accounts have `factories.PASSWORD`."""

    def fill(folder):
        with create_app(Settings(data=folder), demo=True).app_context():
            fill_demo(factories.PASSWORD)
            engine = db.engine
        engine.dispose()

    return made_once(tmp_path_factory, "filled-demo", fill)


@pytest.fixture
def demo_data(filled_demo, tmp_path):
    """The test's own copy, which `sidang demo --data` serves without filling it again."""
    return shutil.copytree(filled_demo, tmp_path / "demo")


@pytest.fixture(scope="session", autouse=True)
def settled_collector():
    freeze_heap()
    yield
    freeze_heap()  # pytest ends with several collections, each of which would walk all that is left


@pytest.fixture(scope="session", autouse=True)
def compiled_templates(tmp_path_factory):
    """Each template is compiled once in a run, for all its applications."""
    cache = FileSystemBytecodeCache(made_once(tmp_path_factory, "templates", lambda folder: None))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Flask, "jinja_options", {"bytecode_cache": cache})
        yield


def new_app(data, database_url=""):
    # With a limit, a job that finds no proof does not give up while a test is still looking at it.
    app = create_app(Settings(data=data, database_url=database_url, language="en", time_limit=600))
    app.testing, app.test_client_class = True, Client
    with app.app_context():
        engine = db.engine
    engine.dispose()

    @event.listens_for(engine, "do_connect")
    def follow_the_url(dialect, record, arguments, options):
        if not database_url:
            arguments[0] = engine.url.database

    return app


@pytest.fixture(scope="session")
def shared_app(empty_data, shared_url):
    """Compiling routes, templates and queries anew for each test would take longer than most tests do."""
    return new_app(empty_data, shared_url)


@pytest.fixture
def app(request, shared_app, shared_url, rewind, empty_data, tmp_path):
    """An empty portal in English, with its application context open."""
    app = new_app(empty_data, shared_url) if request.node.get_closest_marker("adds_routes") else shared_app
    config, extensions = dict(app.config), dict(app.extensions)
    data = shutil.copytree(empty_data, tmp_path / "data")
    app.config["SETTINGS"] = settings = replace(config["SETTINGS"], data=data)
    app.extensions["launcher"] = Launcher(app, settings)
    with app.app_context():
        engine = db.engine
        if rewind:
            rewind()
        else:
            engine.url = engine.url.set(database=str(data / "sidang.sqlite3"))
        own_listeners = list(engine.dispatch.before_cursor_execute)
        yield app
        app.extensions["launcher"].shut_down()
    if not rewind or app is not shared_app:
        engine.dispose()
    if counters := engine.dispatch.before_cursor_execute:
        counters.clear()
    for listener in own_listeners:
        event.listen(engine, "before_cursor_execute", listener, retval=True)
    app.config.update(config)
    app.extensions.update(extensions)


@pytest.fixture
def office(app):
    return factories.user("office", "office")


@pytest.fixture
def client_of(app):
    """`client_of(user)` is signed in through the login page; `client_of(None)` is a stranger."""

    def signed_in(user):
        client = app.test_client()
        if user:
            fields = client.with_token(username=user.username, password=factories.PASSWORD)
            assert client.post("/login", data=fields).status_code == 302
        return client

    return signed_in
