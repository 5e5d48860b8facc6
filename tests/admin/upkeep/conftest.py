import shutil

import pytest

from portal.models import formats
from tests.admin.upkeep.portals import Portal, fill


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """Not to be changed."""
    portal = Portal(tmp_path_factory.mktemp("original") / "data")
    portal.start()
    with portal.opened():
        fill()
    return portal


@pytest.fixture(scope="session")
def backup(original):
    file = original.data.parent / "backup.zip"
    assert original.command("backup", file) == 0
    return file


@pytest.fixture
def portal(original, tmp_path):
    return original.copy(tmp_path / "data")


@pytest.fixture(params=["sqlite", "postgresql"])
def either_portal(request, backup, tmp_path):
    url = request.getfixturevalue("postgresql_url") if request.param == "postgresql" else ""
    portal = Portal(tmp_path / "either", url)
    assert portal.command("restore", backup) == 0
    return portal


@pytest.fixture
def next_version(tmp_path, monkeypatch):
    """Installs a version of Sidang with one more migration, which has these lines."""

    def install(*lines):
        folder = shutil.copytree(formats.migrations_folder(), tmp_path / "migrations")
        head = f"revision, down_revision = 'next', '{formats.known_formats()[-1]}'"
        body = "".join(f"\n    {line}" for line in lines)
        (folder / "next.py").write_text(
            f"import sqlalchemy as sa\nfrom alembic import op\n{head}\ndef upgrade():{body}\n"
        )
        monkeypatch.setattr(formats, "migrations_folder", lambda: folder)

    return install
