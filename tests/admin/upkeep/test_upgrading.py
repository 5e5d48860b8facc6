"""`next_version` stands in for a later release."""

import pytest
from sqlalchemy import text

from portal.models.database import db
from portal.models.formats import FormatError, format_of, known_formats
from tests.admin.upkeep.portals import Portal

REBUILD_PARENTS = (
    "for table in ('plans', 'versions', 'placements'):",
    "    way = 'always' if op.get_bind().dialect.name == 'sqlite' else 'auto'",
    "    with op.batch_alter_table(table, recreate=way) as batch:",
    "        batch.add_column(sa.Column('novelty', sa.Text()))",
)


def format_in(portal):
    with portal.opened():
        return format_of(db.session.connection())


def test_a_start_backs_up_and_upgrades_and_keeps_cascade_children(original, portal, next_version):
    before, old = original.contents(), known_formats()[-1]
    assert before[0]["placements"] and before[0]["seats"]
    next_version(*REBUILD_PARENTS)
    portal.start()
    assert (format_in(portal), portal.contents()) == ("next", before)
    (kept,) = portal.data.glob("backups/*")
    assert kept.name == f"before-upgrade-{old}.zip"


def test_an_older_backup_restores_in_a_newer_version(original, either_portal, next_version, tmp_path):
    """It is even made by the newer one, which has not started yet."""
    old = known_formats()[-1]
    next_version(*REBUILD_PARENTS)
    assert either_portal.command("backup", tmp_path / "old.zip") == 0
    assert format_in(either_portal) == old
    assert either_portal.command("restore", tmp_path / "old.zip", "--replace") == 0
    assert (format_in(either_portal), either_portal.contents()) == ("next", original.contents())


def test_a_failed_upgrade_is_undone(original, either_portal, next_version):
    old = known_formats()[-1]
    next_version(*REBUILD_PARENTS, "op.execute('DELETE FROM notices')", "raise RuntimeError('halfway')")
    with pytest.raises(RuntimeError, match="halfway"):
        either_portal.start()
    assert (format_in(either_portal), either_portal.contents()) == (old, original.contents())
    with either_portal.opened():
        assert "novelty" not in db.session.execute(text("SELECT * FROM plans")).mappings().one()


def test_an_upgrade_that_leaves_orphans_is_undone(original, portal, next_version):
    next_version("op.execute('DELETE FROM versions')")
    with pytest.raises(FormatError, match="without its row of versions"):
        portal.start()
    assert portal.contents() == original.contents()


def test_with_no_backup_there_is_no_upgrade(portal, next_version, capsys):
    old = known_formats()[-1]
    (portal.data / "backups").write_text("in the way")
    next_version(*REBUILD_PARENTS)
    assert (portal.command("serve", "--port", 0), format_in(portal)) == (2, old)
    assert "backups" in capsys.readouterr().err


def test_an_older_version_refuses_newer_records_and_can_go_back(
    original, portal, next_version, monkeypatch, tmp_path, capsys
):
    next_version(*REBUILD_PARENTS)
    portal.start()
    assert portal.command("backup", tmp_path / "new.zip") == 0
    monkeypatch.undo()
    assert portal.copy(tmp_path / "twin").command("serve", "--port", 0) == 2
    assert Portal(tmp_path / "elsewhere").command("restore", tmp_path / "new.zip") == 2
    assert capsys.readouterr().err.count("from a newer version of Sidang") == 2
    (kept,) = portal.data.glob("backups/*")
    assert portal.command("restore", kept, "--replace") == 0
    assert (format_in(portal), portal.contents()) == (known_formats()[-1], original.contents())
