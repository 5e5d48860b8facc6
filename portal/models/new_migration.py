"""`python -m portal.models.new_migration NAME` writes what the models have and the migrations lack."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Flask

from portal.models.database import alembic, db, open_database
from portal.models.formats import migrations_folder, upgrade
from portal.settings import Settings

with TemporaryDirectory() as folder:
    app = open_database(Flask(__name__), Settings(data=Path(folder)))
    with app.app_context():
        upgrade(db.engine)
        alembic.revision(sys.argv[1])
for command in (["check", "--fix-only"], ["format"]):
    subprocess.run([sys.executable, "-m", "ruff", *command, migrations_folder()], check=True)
