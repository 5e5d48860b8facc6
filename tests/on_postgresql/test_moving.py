import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import select

from portal.cli.main import main
from portal.models.accounts import User
from portal.models.base import Base
from portal.models.database import db
from portal.services.accounts.sign_in import sign_in
from portal.services.admin import snapshots
from portal.services.common.errors import RefusedError
from portal.services.plans.versions import find_draft
from tests import factories
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import supervised_thesis
from tests.on_postgresql.conftest import opened


@pytest.fixture
def records(tmp_path):
    with opened(tmp_path):
        office = factories.user("office", "office")
        marked(office, held_exam(supervised_thesis(title="Çà 数学 'x'")), 73.25, "Redraw it.")
        plan = factories.semester(office)
        factories.published(office, plan)
        db.session.delete(factories.draft(plan))
        db.session.commit()
        return everything()


@pytest.fixture
def move(records, tmp_path, postgresql_url, monkeypatch, capsys):
    monkeypatch.setenv("DATABASE_URL", postgresql_url)
    return lambda: (main(["move-to-postgresql", "--data", str(tmp_path)]), "".join(capsys.readouterr()))


def everything():
    tables = [each for each in Base.metadata.sorted_tables if each.name != "faculty"]  # a start is a write
    return {each.name: db.session.execute(select(each).order_by(*each.primary_key)).all() for each in tables}


def test_every_record_arrives_and_work_goes_on(move, records, tmp_path, postgresql_url):
    # A server was started too early, and somebody tried to sign in.
    with opened(tmp_path / "elsewhere", postgresql_url), pytest.raises(RefusedError, match="wrong"):
        sign_in("office", factories.PASSWORD)
    original = (tmp_path / "sidang.sqlite3").read_bytes()
    status, said = move()
    assert (status, f"Copied {1 + sum(map(len, records.values()))} rows" in said) == (0, True)
    assert (tmp_path / "sidang.sqlite3").read_bytes() == original
    with opened(tmp_path, postgresql_url):
        assert everything() == records
        plan = factories.exam_round(factories.user("second", "office"))
        factories.draft(plan)
        assert find_draft(plan.whole).id == records["versions"][-1].id + 2  # never the deleted draft's
    with pytest.raises(ValueError, match="moved to PostgreSQL"), opened(tmp_path):
        pass


def test_nothing_is_overwritten(move, tmp_path, postgresql_url):
    with opened(tmp_path, postgresql_url):
        factories.user("theirs")
        status, said = move()
        assert (status, "already holds users" in said) == (2, True)
        assert db.session.scalars(select(User.username)).all() == ["theirs"]


def test_a_running_portal_is_not_moved(move, tmp_path):
    with opened(tmp_path):
        assert factories.count(User) == 1
        status, said = move()
    assert (status, "Stop the portal first" in said) == (2, True)


def test_a_copy_that_is_wrong_is_not_kept(move, tmp_path, postgresql_url, monkeypatch):
    def spoil(source, target, table):
        if table.name == "marks":
            target.execute(table.update().values(score=73))

    with monkeypatch.context() as patch:
        patch.setattr(snapshots, "_continue_numbering", spoil)
        status, said = move()
    assert (status, "row 1 of marks differs" in said) == (2, True)
    with closing(sqlite3.connect(tmp_path / "sidang.sqlite3")) as source, source:
        source.execute("UPDATE theses SET student_id = 404")
    status, said = move()
    assert (status, "fk_theses_student_id" in said) == (2, True)
    with opened(tmp_path, postgresql_url):
        assert factories.count(User) == 0
    assert not (tmp_path / "moved-to-postgresql.txt").exists()
