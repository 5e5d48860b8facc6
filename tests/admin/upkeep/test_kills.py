"""SIGKILL at the worst moment, then a restart."""

import os
import signal

import pytest
from sqlalchemy import select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.files import StoredFile
from portal.models.jobs import Job
from portal.models.plans import Plan
from portal.services.common.files import discard_file
from portal.services.common.transaction import transaction
from portal.services.imports.pending import start_import
from portal.services.imports.preview import import_case
from tests import factories
from tests.admin.upkeep.portals import Portal, add_document, rows
from tests.admin.upkeep.processes import FORKS, Office, Server, die_at_commit, mail_to, receiving
from tests.drafts.processes import assert_valid_draft, family_of, living
from tests.factories import eventually
from tests.mail_server import Inbox


def office():
    return db.session.get(User, 1)


def tables_of(portal, *names):
    with portal.opened():
        return [found for name, found in rows().items() if name in names]


def killed_at(portal, doom, act, **variables):
    with Server(portal, doom, **variables) as server:
        visitor = Office(server)
        with pytest.raises(ConnectionError):
            act(visitor)
        assert server.was_killed()


def test_an_import_is_absent_or_whole(portal):
    with portal.opened():
        path = f"/import/{start_import(office(), factories.example_files('ipb'), '', '').id}"
    watched = ("plans", "activities", "lecturers", "rooms", "periods", "versions")
    before = tables_of(portal, *watched)

    def confirm(visitor):
        visitor.get(path)
        visitor.post(path, confirm=visitor.find(r'name="confirm" value="([^"]+)"'))

    killed_at(portal, ("before", "INSERT INTO activities"), confirm)
    assert tables_of(portal, *watched) == before
    killed_at(portal, ("after", "INSERT INTO activities"), confirm)
    portal.start()
    plans, activities = tables_of(portal, "plans", "activities")
    assert (len(plans), len(activities)) == (1 + 1, 1 + 8)


def test_a_publish_is_absent_or_whole_and_its_notices_are_mailed(portal):
    with portal.opened():
        lecturers = "lecturer,email\nD7,d7@example.org\nD8,d8@example.org"
        defenses = "defense,student,supervisors,examiners,seats\nU7,S7,D7,D8,1"
        sessions = "date,start,end\n2091-02-05,08:30,10:00"
        plan = factories.exam_round(office(), lecturers=lecturers, defenses=defenses, sessions=sessions)
        factories.draft(plan)
        path = f"/schedules/{plan.id}"
    before = tables_of(portal, "versions", "placements"), len(*tables_of(portal, "notices"))
    inbox = Inbox(None)
    mail = mail_to(inbox.port)

    def publish(visitor):
        visitor.get(path)
        visitor.press("publish")

    with receiving(inbox):
        killed_at(portal, ("before", "UPDATE versions"), publish, **mail)
        assert (
            tables_of(portal, "versions", "placements"),
            len(*tables_of(portal, "notices")),
        ) == before
        killed_at(portal, ("after", "UPDATE versions"), publish, **mail)
        assert inbox == []
        with Server(portal, **mail):
            eventually(lambda: len(inbox) == 2)
    assert sorted(letter["To"] for letter in inbox) == ["d7@example.org", "d8@example.org"]
    assert [each.state for each in tables_of(portal, "versions")[0]] == ["published"] * 2


@pytest.mark.parametrize(("with_its_search", "ending"), [(False, "done"), (True, "failed")])
def test_a_solve_keeps_its_best_and_does_not_hang(portal, with_its_search, ending):
    with portal.opened():
        plan_id = import_case(office(), "Month", factories.example_files("month")).id

    def job():
        with portal.opened():
            return db.session.execute(select(Job.state, Job.placed)).one()

    with Server(portal, TIME_LIMIT=600) as server:
        visitor = Office(server)
        visitor.get(f"/schedules/{plan_id}")
        visitor.press("generate")
        eventually(lambda: job().placed == 60)
        (search,) = family_of(server.process.pid) - {server.process.pid}
        if with_its_search:  # as in a power cut, the server does not live to see it
            os.kill(server.process.pid, signal.SIGSTOP)
            os.killpg(search, signal.SIGKILL)
        server.process.kill()
        assert server.was_killed()
    eventually(lambda: search not in living())
    portal.start()
    assert job().state == ending
    with portal.opened():
        assert_valid_draft(db.session.get(Plan, plan_id))


def replace_document_and_die(data, when):
    die_at_commit(when, "INSERT INTO stored_files")
    with Portal(data).opened(), transaction():
        discard_file(db.session.scalars(select(StoredFile)).one())
        add_document(office(), "second")


@pytest.mark.parametrize(("when", "kept"), [("before", b"first"), ("after", b"second")])
def test_the_stray_file_of_an_upload_is_swept(portal, when, kept):
    process = FORKS.Process(target=replace_document_and_die, args=(portal.data, when))
    process.start()
    process.join()
    assert (process.exitcode, len(list(portal.data.glob("documents/*")))) == (-signal.SIGKILL, 4)
    portal.start()
    (document,), ((row,),) = portal.data.glob("documents/*"), tables_of(portal, "stored_files")
    assert (document.name, kept in document.read_bytes()) == (row.key, True)


def test_a_start_on_the_wrong_database_sweeps_no_document(original, portal):
    (portal.data / "sidang.sqlite3").unlink()
    portal.start()
    assert portal.files() == original.files()
