import json
import os
import random
import subprocess
import sys
import zipfile

import pytest
from sqlalchemy import select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.files import StoredFile
from portal.models.jobs import Job
from portal.services.admin import snapshots
from portal.services.admin.backups import BackupError, unpack_backup
from portal.services.common.files import discard_file
from portal.services.common.transaction import transaction
from tests import factories
from tests.admin.upkeep.portals import Portal, add_document


def replace_document(text):
    with transaction():
        discard_file(db.session.scalars(select(StoredFile)).one())
        add_document(db.session.get(User, 1), text)


def test_every_row_and_file_comes_back_and_goes_out_again(original, either_portal, tmp_path):
    assert either_portal.contents() == original.contents()
    with either_portal.opened():
        assert factories.user("new").id == 2  # numbering goes on
        assert either_portal.command("backup", f"{tmp_path}/kept/") == 0  # while it is in use
    (file,) = (tmp_path / "kept").iterdir()
    elsewhere = Portal(tmp_path / "elsewhere")
    assert elsewhere.command("restore", file) == 0
    assert elsewhere.contents() == either_portal.contents()
    assert {each.stat().st_mode & 0o077 for each in (file, elsewhere.data / "secret-key")} == {0}


def test_a_document_replaced_during_the_backup_is_in_it(portal, tmp_path, monkeypatch):
    take_snapshot, waiting = snapshots.take_snapshot, ["second", "third"]

    def overtaken(engine, file):
        take_snapshot(engine, file)
        if waiting:
            with portal.opened():
                replace_document(waiting.pop(0))

    monkeypatch.setattr(snapshots, "take_snapshot", overtaken)
    assert portal.command("backup", tmp_path / "busy.zip") == 0
    elsewhere = Portal(tmp_path / "elsewhere")
    assert elsewhere.command("restore", tmp_path / "busy.zip") == 0
    assert (waiting, elsewhere.contents()) == ([], portal.contents())


def test_an_unfinished_transaction_is_left_out_and_not_waited_for(original, either_portal, tmp_path):
    with either_portal.opened(), transaction():
        replace_document("uncommitted")
        db.session.flush()
        assert either_portal.command("backup", tmp_path / "busy.zip") == 0
    elsewhere = Portal(tmp_path / "elsewhere")
    assert elsewhere.command("restore", tmp_path / "busy.zip") == 0
    assert elsewhere.contents() == original.contents()


@pytest.mark.parametrize(("fate", "told"), [("lost", "was missing"), ("changed", "was no longer what")])
def test_a_spoilt_document_is_told_and_the_rest_is_saved(portal, tmp_path, capsys, fate, told):
    (document,) = portal.data.glob("documents/*")
    document.unlink() if fate == "lost" else document.write_text("rot")
    assert portal.command("backup", tmp_path / "most.zip") == 3
    assert f"(first.pdf) {told}" in capsys.readouterr().err
    assert portal.command("restore", tmp_path / "most.zip", "--check") == 0
    assert f"(first.pdf) {told}" in capsys.readouterr().err


def test_backup_overwrites_no_file_and_invents_no_portal(original, backup, tmp_path, capsys):
    assert original.command("backup", backup) == 2
    assert Portal(tmp_path / "mistyped").command("backup", tmp_path) == 2
    assert Portal(tmp_path).command("backup", tmp_path) == 2
    told = capsys.readouterr().err
    assert all(each in told for each in ("exists already", "no data folder", "no records to back up"))
    assert list(tmp_path.iterdir()) == []


def test_restore_replaces_only_when_asked_and_keeps_what_was_there(
    original, either_portal, backup, tmp_path, capsys
):
    with either_portal.opened():
        replace_document("later")
        db.session.scalars(select(User)).all()
        assert either_portal.command("restore", backup, "--replace") == 2
        assert "Stop the portal" in capsys.readouterr().err
    later = either_portal.contents()
    assert either_portal.command("restore", backup) == 2
    assert ("--replace" in capsys.readouterr().err, either_portal.contents()) == (True, later)
    assert either_portal.command("restore", backup, "--replace") == 0
    assert either_portal.contents() == original.contents()
    (kept,) = either_portal.data.glob("backups/*")
    elsewhere = Portal(tmp_path / "elsewhere")
    assert (elsewhere.command("restore", kept), elsewhere.contents()) == (0, later)


@pytest.mark.parametrize("spared", [0, 8192])
def test_a_damaged_database_is_told_and_can_be_replaced(original, portal, backup, tmp_path, capsys, spared):
    database = portal.data / "sidang.sqlite3"
    database.write_bytes(wreck := database.read_bytes()[:spared].ljust(database.stat().st_size, b"x"))
    assert portal.command("backup", tmp_path) == 2
    assert "The database is damaged" in capsys.readouterr().err
    assert portal.command("restore", backup, "--replace") == 0
    assert portal.contents() == original.contents()
    assert [each.read_bytes() for each in portal.data.glob("backups/*/sidang.sqlite3")] == [wreck]


def rewritten(backup, file, change):
    with zipfile.ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return file


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda members, _: members.pop("secret-key"), "damaged"),
        (lambda members, _: members.update({"sidang.sqlite3": b""}), "not as it was written"),
        (lambda _, manifest: manifest["digests"].update({"../beside": ""}), "does not belong"),
        (lambda _, manifest: manifest["digests"].clear(), "no database"),
        (lambda _, manifest: manifest.update(layout=2, version="9.0"), "newer version of Sidang, 9.0"),
    ],
)
def test_a_bad_backup_changes_nothing(original, portal, backup, tmp_path, capsys, change, told):
    bad = rewritten(backup, tmp_path / "bad.zip", change)
    for option in ("--check", "--replace"):
        assert (portal.command("restore", bad, option), told in capsys.readouterr().err) == (2, True)
    assert (portal.files(), (portal.data / "backups").exists()) == (original.files(), False)


def test_no_cut_or_flipped_bit_passes_as_something_else(backup, tmp_path):
    whole, chance = backup.read_bytes(), random.Random(0)
    right = unpack_backup(backup, tmp_path, with_documents=False)
    for number in range(200):
        at = chance.choice([chance.randrange(len(whole)), len(whole) - chance.randrange(1, 400)])
        flipped = bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :]
        (folder := tmp_path / str(number)).mkdir()
        (folder / "bad.zip").write_bytes(whole[:at] + (flipped if number % 10 else b""))
        try:
            assert unpack_backup(folder / "bad.zip", folder, with_documents=False) == right
        except BackupError as error:
            assert "is damaged" in str(error)


def test_an_id_that_must_not_come_twice_does_not_after_a_restore(either_portal, tmp_path):
    def passing_job():
        db.session.add(job := Job(plan_id=1, user_id=1))
        db.session.flush()
        db.session.delete(job)
        db.session.commit()
        return job.id

    with either_portal.opened():
        first = passing_job()
    elsewhere = Portal(tmp_path / "elsewhere")
    assert either_portal.command("backup", tmp_path / "b.zip") == elsewhere.command(
        "restore", tmp_path / "b.zip"
    )
    with elsewhere.opened():
        assert passing_job() == first + 1


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make this mistake")
def test_root_does_not_restore_into_the_folder_of_another_user(backup, tmp_path, capsys):
    os.chown(tmp_path, 12345, -1)
    assert (Portal(tmp_path).command("restore", backup), list(tmp_path.iterdir())) == (2, [])
    assert "sudo -u '#12345'" in capsys.readouterr().err


def test_checking_a_backup_prints_one_line(backup):
    """In a process of its own, where no test's handler takes the libraries' logs."""
    command = [sys.executable, "-m", "portal", "restore", backup, "--check"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert (checked.returncode, checked.stdout.count("\n"), checked.stderr) == (0, 1, "")
