"""Whatever the mail server or a sender does, each notice goes out once or shows on the office's page."""

import os
import shutil
import ssl
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from aiosmtpd.smtp import AuthResult

from portal.jobs.housekeeping import Housekeeper, remind_and_mail
from portal.messages import as_message
from portal.models.database import db
from portal.services.common.notices import notify
from portal.services.outputs.outbox import MOST_TRIES
from tests import factories
from tests.exams.thesis_factories import supervised_thesis
from tests.factories import eventually
from tests.outputs.outbox.mailbox import addresses, let_pass, notices, states, tell


def test_a_server_that_is_down_is_tried_ever_less_often_until_it_is_back(inbox, office, client_of):
    inbox.stop()
    tell("D1")
    for minutes, tries in ((0, 1), (0, 1), (1, 2), (1, 2), (1, 3)):
        let_pass(minutes=minutes)
        inbox.collect()
        assert notices()[0].tries == tries
    assert "has not taken yet: 1" in client_of(office).get("/office").text
    inbox.start()
    let_pass(minutes=4)
    assert (addresses(inbox.collect()), states()) == (["d1@example.org"], ["sent"])


def test_a_refusal_for_good_is_not_tried_again_until_the_office_asks(inbox, office, client_of):
    inbox.answers = {"d1@example.org": "550 No such <user>", "d2@example.org": "452 Mailbox full"}
    gone = tell("D1")
    for code in ("D2", "D3"):
        tell(code)
    assert addresses(inbox.collect()) == ["d3@example.org"]
    assert states() == ["refused", "waiting", "sent"]
    notices()[1].tries = MOST_TRIES - 1
    db.session.commit()
    let_pass(days=1)
    assert (inbox.collect(), states()) == ([], ["refused", "failed", "sent"])

    client = client_of(office)
    assert "could not be mailed: 2" in client.get("/office").text
    assert "550 No such &lt;user&gt;" in client.get("/outbox/unsent").text
    gone.email = "new@example.org"
    db.session.commit()
    client.submit("/outbox/ticked", action="retry", ids=[notices()[0].id, notices()[2].id])
    client.submit("/outbox/ticked", action="dismiss", ids=[notices()[1].id])
    assert (addresses(inbox.collect()), states()) == (["new@example.org"], ["sent", "skipped", "sent"])


def test_a_letter_on_which_the_server_closes_does_not_hold_up_the_rest(inbox):
    inbox.answers = {"d1@example.org": "421 Closing"}
    tell("D1"), tell("D2")
    assert inbox.collect() == []
    let_pass(minutes=1)
    assert addresses(inbox.collect()) == ["d2@example.org"]


def test_a_coordinator_has_their_own_students_mail(inbox, client_of):
    own, other = supervised_thesis().student, supervised_thesis("S2", programme="P2").student
    for student in (own, other):
        notify(student, as_message(f"News for {student.code}"))
    client = client_of(factories.user("kaprodi", "coordinator", programme=own.programme))
    inbox.collect()
    page = client.get("/outbox/unaddressed").text
    assert ("News for S1" in page, "News for S2" in page) == (True, False)
    client.submit("/outbox/ticked", action="dismiss", ids=[each.id for each in notices()])
    assert states() == ["skipped", "no_address"]


def test_switching_mail_on_does_not_send_old_notices(app, inbox, office, client_of):
    app.config["SETTINGS"] = replace(app.config["SETTINGS"], mail=None)
    tell("D1")
    inbox.collect()
    assert "No mail server is set up" in client_of(office).get("/outbox/waiting").text
    let_pass(hours=2)
    inbox.connect()
    tell("D2")
    assert addresses(inbox.collect()) == ["d2@example.org"]
    tell("D3")
    let_pass(days=3)  # the portal itself was down
    assert addresses(inbox.collect()) == ["d3@example.org"]


def test_senders_at_once_send_each_letter_once(app, inbox):
    people = [tell(f"D{number}") for number in range(20)]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: remind_and_mail(app, app.config["SETTINGS"]), range(3)))
    assert addresses(inbox) == sorted(each.email for each in people)


def test_a_killed_sender_loses_nothing(app, inbox):
    tell("D1"), tell("D2")
    program = (
        "import flask; from portal.jobs.housekeeping import remind_and_mail;"
        "from portal.settings import Settings;"
        "from portal.models.database import open_database;"
        "settings = Settings.from_environment();"
        "remind_and_mail(open_database(flask.Flask('x'), settings), settings)"
    )
    smtp = {"HOST": "127.0.0.1", "PORT": str(inbox.port), "FROM": "sidang@example.org", "SECURITY": "none"}
    env = (
        os.environ
        | app.config["SETTINGS"].as_environment()
        | {f"SIDANG_SMTP_{k}": v for k, v in smtp.items()}
    )
    with subprocess.Popen([sys.executable, "-c", program], env=env, cwd=Path(__file__).parents[3]) as sender:
        inbox.on_letter = lambda: (sender.kill(), sender.wait())  # before the server says yes
    assert states() == ["sending", "waiting"]
    assert addresses(inbox.collect()) == ["d2@example.org"]
    let_pass(minutes=10)
    assert [letter["Message-ID"] for letter in inbox.collect()] == [inbox[0]["Message-ID"]]


def test_mail_that_nobody_sends_shows_in_the_health(inbox, client_of):
    tell("D1")
    assert client_of(None).get("/health").json["mail"] == "ok"
    let_pass(minutes=16)
    assert client_of(None).get("/health").json["mail"] == "failing"


@pytest.mark.sqlite_only
def test_the_housekeeper_works_by_itself(app, inbox):
    tell("D1")
    housekeeper = Housekeeper(app)
    housekeeper.start()
    eventually(lambda: inbox)
    housekeeper.shut_down()
    assert (housekeeper.is_alive(), states()) == (False, ["sent"])


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_starttls_needs_a_trusted_certificate_and_the_right_password(inbox, tmp_path, monkeypatch):
    pem = tmp_path / "server.pem"
    command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    where = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", tmp_path / "key", "-out", pem]
    subprocess.run([*command.split(), *where], check=True, capture_output=True)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(pem, tmp_path / "key")
    inbox.stop()
    inbox.start(
        tls_context=context,
        require_starttls=True,
        auth_required=True,
        authenticator=lambda *given: AuthResult(success=given[-1] == (b"sidang", b"right"), handled=False),
    )
    tell("D1")
    for user, password, answer in (
        ("sidang", "right", "certificate"),
        ("sidang", "x", "535"),
        ("", "", "530"),
    ):
        inbox.connect("starttls", user, password)
        assert (inbox.collect(), states(), answer in notices()[0].answer) == ([], ["waiting"], True)
        monkeypatch.setenv("SSL_CERT_FILE", str(pem))
        let_pass(hours=1)
    inbox.connect("starttls", "sidang", "right")
    assert addresses(inbox.collect()) == ["d1@example.org"]


def test_a_notice_that_cannot_be_read_does_not_hold_up_the_rest(inbox):
    for code in ("D1", "D2"):
        tell(code)
    notices()[0].message = {"values": {}}
    db.session.commit()
    assert (addresses(inbox.collect()), states()) == (["d2@example.org"], ["failed", "sent"])
