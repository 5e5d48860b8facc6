"""Opens the database for a Flask application, and keeps its tables up to date."""

import importlib
import logging
import pkgutil
from inspect import iscoroutinefunction
from itertools import filterfalse
from typing import Any

from flask import Flask
from flask_alembic import Alembic
from flask_sqlalchemy_lite import SQLAlchemy
from sqlalchemy import ColumnExpressionArgument, event, select

from portal import models
from portal.models.base import Base
from portal.models.dialects import engine_options, make_alike
from portal.models.fingerprints import watch_changes
from portal.models.formats import migrations_folder
from portal.models.frozen import refuse_changes_to_published
from portal.settings import Settings

# Every module here declares its tables on `Base`, so a new one needs no registering.
for _module in pkgutil.iter_modules(models.__path__):
    if _module.name != "new_migration":
        importlib.import_module(f"{models.__name__}.{_module.name}")

_COMPILED_QUERIES = 2000  # the portal has more kinds of query than the usual 500

db = SQLAlchemy()
alembic = Alembic(metadatas=Base.metadata, run_mkdir=False, command_name="")
logging.getLogger("alembic").setLevel(logging.WARNING)  # the line above makes it report every connection


def open_database(app: Flask, settings: Settings) -> Flask:
    settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    options = {"hide_parameters": True, "query_cache_size": _COMPILED_QUERIES}
    app.config["SQLALCHEMY_ENGINES"] = {"default": engine_options(settings) | options}
    app.config["ALEMBIC"] = {"script_location": str(migrations_folder()).replace("%", "%%")}
    app.config["ALEMBIC_CONTEXT"] = {"render_as_batch": True}
    db.init_app(app)
    # It also closes async sessions, of which we have none, with a new thread and event loop each time.
    app.teardown_appcontext_funcs[:] = filterfalse(iscoroutinefunction, app.teardown_appcontext_funcs)
    alembic.init_app(app)
    with app.app_context():
        event.listen(db.sessionmaker, "before_flush", refuse_changes_to_published)
        watch_changes(db.engine, db.sessionmaker)
        make_alike(db.engine)
    return app


def any_row(model: Any, *conditions: ColumnExpressionArgument[bool]) -> bool:
    return db.session.scalar(select(model.id).where(*conditions).limit(1)) is not None
