"""Against a real mail server on this machine."""

import re

import pytest

from portal.models.accounts import ActivationLink
from portal.models.base import Base
from portal.models.database import db
from portal.services.accounts.invitations import invite_person, mail_reset
from portal.services.accounts.links import activate_account, load_link
from portal.services.accounts.sign_in import sign_in
from portal.services.common.notices import count_unread
from tests import factories
from tests.factories import PASSWORD, count, eventually
from tests.imports.import_factories import import_table


@pytest.fixture(autouse=True)
def lecturers(office):
    import_table(office, "lecturers", "l.csv", b"lecturer,email\nD1,d1@example.org\nD2,gone@example.org\nD3,")


def token_in(letter):
    return re.search(r"http://sidang\.invalid/activate/([\w-]+)", letter.get_content())[1]


@pytest.mark.sqlite_only
def test_links_are_mailed_once_from_the_outbox_and_a_refused_one_is_listed(app, office, client_of, inbox):
    client, inbox.answers = client_of(office), {"gone@example.org": "550 Not here"}
    page = client.submit("/accounts/lecturers/mail").text
    assert "by mail: 2" in page and "needing a slip: 1" in page
    client.submit("/accounts/lecturers/mail")
    assert (inbox, count(ActivationLink)) == ([], 0)
    assert [letter["To"] for letter in inbox.collect()] == ["d1@example.org"]
    assert count(ActivationLink) == 1 and "550 Not here" in client.get("/outbox/unsent").text
    stored = repr([db.session.execute(each.select()).all() for each in Base.metadata.sorted_tables])
    assert "d1@example.org" in stored and token_in(inbox[0]) not in stored
    account = activate_account(token_in(inbox[0]), PASSWORD)
    assert (account.username, count_unread(account)) == ("d1", 0)


def test_no_link_is_made_if_the_server_cannot_encrypt(office, client_of, inbox):
    inbox.connect("starttls")
    client_of(office).submit("/accounts/lecturers/mail")
    assert (inbox.collect(), count(ActivationLink)) == ([], 0)


def test_a_letter_that_is_late_does_not_void_a_slip_given_meanwhile(office, client_of, inbox):
    eka = factories.user("eka", lecturer="D1")
    client_of(office).submit("/accounts/lecturers/ticked", action="mail", ids=[eka.lecturer_id])
    slip = invite_person(office, "lecturers", eka.lecturer_id)
    assert (inbox.collect(), load_link(slip.token).user) == ([], eka)


def test_without_a_mail_server_the_pages_say_so(office, client_of):
    assert "No mail server is set up" in client_of(office).get("/accounts/students").text
    assert "sends no mail" in client_of(None).submit("/forgotten", who="office").text


@pytest.mark.sqlite_only
def test_asking_for_a_password_tells_nothing_and_mails_the_owner(client_of, inbox):
    factories.user("eka", lecturer="D1")
    stranger = client_of(None)
    pages = [stranger.submit("/forgotten", who=who).text for who in ("nobody", "D1@example.org")]
    assert len({re.sub(r'value="[^"]*"', "", page) for page in pages}) == 1
    assert activate_account(token_in(eventually(lambda: inbox)[0]), "a new password").username == "eka"


def test_a_stranger_neither_floods_a_mailbox_nor_locks_anybody_out(app, office, inbox):
    eka = factories.user("eka", lecturer="D1")
    slip = invite_person(office, "lecturers", eka.lecturer_id)
    for inbox.answers in (
        {"d1@example.org": "450 Busy"},
        {},
        {},
    ):  # a letter that was not taken does not count
        mail_reset(app.config["SETTINGS"], "eka")
    assert len(inbox) == 1
    assert sign_in("eka", PASSWORD) == load_link(slip.token).user == load_link(token_in(inbox[0])).user


def test_an_address_that_the_office_can_edit_does_not_open_an_administrators_account(app, inbox):
    factories.user("dean", "administrator", lecturer="D1")
    for who in ("dean", "d1@example.org"):
        mail_reset(app.config["SETTINGS"], who)
    assert inbox == []
