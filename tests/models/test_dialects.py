"""What the two databases would do differently, left to themselves. Tests with `app` run on both."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from sqlalchemy import func, select

from portal.cli.main import main
from portal.models.database import db
from portal.models.faculty import Room
from portal.models.notices import Notice
from portal.models.stages import Stage
from portal.services.common.faculty import make_default_stages
from portal.services.common.paging import match_words
from portal.services.common.transaction import transaction
from tests import factories
from tests.on_postgresql.conftest import opened


def add_rooms(*codes, **columns):
    with transaction():
        db.session.add_all(Room(code=each, **columns) for each in codes)


def codes(*conditions):
    return db.session.scalars(select(Room.code).where(*conditions).order_by(Room.code)).all()


def test_text_is_in_the_order_that_python_gives_it(app):
    add_rooms(*(given := ["b", "A 2", "a", "A10", "_", "É", "Z", "A-1"]))
    assert codes() == sorted(given)
    assert codes(Room.code.between("Z", "a")) == ["Z", "_", "a"]


def test_a_search_ignores_case_and_has_no_wildcards(app):
    add_rooms("Aula", "50%", "a_b", "a\\b", "Élan")
    found = [codes(match_words(each, Room.code)) for each in ("aULA", "%", "_", "\\", "ÉLAN")]
    assert found == [["Aula"], ["50%"], ["a_b"], ["a\\b"], ["Élan"]]


def test_what_is_no_character_is_stored_and_sought_as_a_mark(app):
    add_rooms("a\0b", "c\ud800", "a")
    assert codes() == ["a", "a\ufffdb", "c\ufffd"]
    assert codes(func.lower(Room.code) == "a\0b") == ["a\ufffdb"]
    assert codes(Room.code.in_(["a\0"])) == []


def test_numbers_have_64_bits(app):
    add_rooms("R", capacity=2**63 - 1)
    assert (codes(Room.capacity > 2**40), db.session.get(Room, 2**40)) == (["R"], None)
    with pytest.raises(OverflowError):
        db.session.get(Room, 2**63)
    assert codes() == ["R"]


@pytest.mark.parametrize("number", [2**31, 2**63, 10**40])
def test_a_huge_number_in_an_address_is_a_missing_page(office, client_of, number):
    assert client_of(office).get(f"/schedules/{number}").status_code == 404


def test_instants_and_json_come_back_as_they_went(office):
    instant, message = datetime(2091, 3, 25, 2, 30, 0, 999_999), {"z": "\0\ud800é", "a": [2**70, 1.0]}
    with transaction():
        db.session.add(Notice(user=office, message=message, created_at=instant))
    stored = db.session.execute(select(Notice.created_at, Notice.message)).one()
    assert (stored[0], repr(stored[1])) == (instant, repr(message))


def test_a_reader_sees_each_commit_and_nothing_before_it(app):
    def elsewhere(work, *arguments):
        def in_its_own_session():
            with app.app_context():
                return work(*arguments)

        with ThreadPoolExecutor() as pool:
            return pool.submit(in_its_own_session).result()

    assert codes() == []
    elsewhere(add_rooms, "A")
    assert codes() == ["A"]
    with transaction():
        add_rooms("B")
        db.session.flush()
        assert elsewhere(codes) == ["A"]


def start_server(data):
    with opened(data) as app:
        return app.secret_key, factories.count(Stage)


def wait_for_the_others(barrier):
    """Being in this module, it runs only once its process has imported the portal."""
    barrier.wait()


def test_servers_that_start_together_on_sqlite_take_turns(tmp_path):
    spawning = multiprocessing.get_context("spawn")
    with spawning.Pool(2, wait_for_the_others, [spawning.Barrier(2)]) as pool:
        found = set(pool.map(start_server, [tmp_path] * 2, chunksize=1))
    assert found == {((tmp_path / "secret-key").read_text(), len(make_default_stages()))}


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("", "needs DATABASE_URL"),
        ("s3cret", "must look like"),
        ("mysql://a:s3cret@/b", "must look like"),
        ("postgresql://a:b@s3cret@/b", "%40"),
        ("postgres://a:s3cret@/b?host={folder}", "Is the server running"),
    ],
)
def test_a_wrong_address_is_explained_without_its_password(tmp_path, monkeypatch, capsys, address, cause):
    monkeypatch.setenv("DATABASE_URL", address.format(folder=tmp_path))
    assert main(["worker", "--data", str(tmp_path)]) == 2
    said = capsys.readouterr().err
    assert (cause in said, "s3cret" in said) == (True, False)
