import pickle
from types import SimpleNamespace

import pytest

from portal.models.database import db
from tests.sharing import made_once
from tests.walks.faculty import make_faculty
from tests.walks.walker import Noting, Walker


@pytest.fixture
def walker(app, client_of, monkeypatch):
    monkeypatch.setitem(app.extensions, "launcher", SimpleNamespace(launch=int))  # searches stay queued
    monkeypatch.setattr(app.request_class, "parameter_storage_class", Noting)
    faculty = make_faculty(app.config["SETTINGS"])
    with db.engine.connect() as connection:
        yield Walker(app, faculty, client_of, connection)


@pytest.fixture
def asks(walker, tmp_path_factory):
    """Every test's faculty is the same, so it is explored once."""

    def explore(folder):
        (folder / "asks").write_bytes(pickle.dumps(walker.explore()))

    return pickle.loads((made_once(tmp_path_factory, "explored", explore) / "asks").read_bytes())
