"""Portals that commands are run against, on either database, and what they hold."""

import shutil
from contextlib import contextmanager

import pytest
from flask import Flask
from sqlalchemy import select

from portal.cli.main import main
from portal.models.base import Base
from portal.models.database import db, open_database
from portal.services.common.files import Upload, store_upload
from portal.services.common.transaction import transaction
from portal.settings import Settings
from portal.web.app import create_app
from tests import factories


class Portal:
    def __init__(self, data, database_url=""):
        self.data, self.settings = data, Settings(data=data, database_url=database_url, language="en")

    @contextmanager
    def opened(self, app=None):
        """Its database, with nothing migrated or cleared up unless `app` did."""
        app = app or open_database(Flask(__name__), self.settings)
        app.config.update(SETTINGS=self.settings, SECRET_KEY=app.secret_key or "for the tests")
        with app.app_context():
            try:
                yield app
            finally:
                db.session.close()
                db.engine.dispose()

    def start(self):
        with self.opened(create_app(self.settings)):
            pass

    def command(self, *words):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("DATABASE_URL", self.settings.database_url)
            return main([*map(str, words), "--data", str(self.data)])

    def contents(self):
        with self.opened():
            return rows(), self.files()

    def files(self):
        paths = [*self.data.glob("documents/*"), *self.data.glob("secret-key")]
        return {path.name: path.read_bytes() for path in paths}

    def copy(self, data):
        return Portal(shutil.copytree(self.data, data))


def rows():
    """All but the faculty's counters, which every transaction moves."""
    found = {}
    for table in Base.metadata.sorted_tables:
        columns = [each for each in table.columns if str(each) not in ("faculty.writes", "faculty.edition")]
        found[table.name] = db.session.execute(select(*columns).order_by(*table.primary_key)).all()
    return found


def add_document(user, text="first"):
    with transaction():
        return store_upload(user, Upload(f"{text}.pdf", f"%PDF-1.4\n{text}\n%%EOF\n".encode()))


def fill():
    """A published round, with its notices, and a document."""
    office = factories.user("office", "office")
    factories.published(office, factories.exam_round(office, "Ujian “Januari”"))
    add_document(office)
