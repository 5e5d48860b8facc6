"""Guessing is slowed down, and nobody is locked out by somebody else's guesses."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from portal.models.base import utc_now
from portal.models.database import db
from portal.models.sign_ins import Attempt
from portal.services.accounts import sign_in as signing_in
from portal.services.accounts.invitations import throttle_reset
from portal.services.accounts.links import change_password
from portal.services.accounts.sign_in import SignInOrigin, sign_in
from portal.services.common.errors import RefusedError, TooOftenError
from portal.services.common.files import Upload, store_upload
from portal.services.common.transaction import transaction
from portal.web.app import create_app
from tests import factories
from tests.factories import PASSWORD


@pytest.fixture(autouse=True)
def quick_decoy(monkeypatch, office):
    monkeypatch.setattr(signing_in, "_make_decoy_hash", lambda quick=office.password_hash: quick)


def browser_at(app, address):
    client = app.test_client()
    client.environ_base["REMOTE_ADDR"] = address
    return client


def tried(client, username="office", password="wrong"):
    return client.submit("/login", username=username, password=password).status_code


def outcome(username, network, password="wrong"):
    try:
        return sign_in(username, password, SignInOrigin(network)).username
    except RefusedError as error:
        return type(error)


@pytest.mark.parametrize("name", ["office", "nobody"])
def test_after_ten_failures_even_the_right_password_waits_whether_or_not_the_name_exists(app, name):
    client = browser_at(app, "192.0.2.1")
    assert [tried(client, name) for _ in range(11)] == [422] * 10 + [429]
    page = client.submit("/login", username=f" {name.upper()}", password=PASSWORD)
    assert (page.status_code, "Try again in 15 min." in page.text) == (429, True)
    assert not any(name in counter for counter in db.session.scalars(select(Attempt.counter)))

    db.session.execute(update(Attempt).values(expires_at=utc_now() - timedelta(seconds=1)))
    db.session.commit()
    assert (tried(client, name), tried(client, password=PASSWORD), factories.count(Attempt)) == (422, 200, 3)


@pytest.mark.sqlite_only
def test_a_campus_behind_one_address_still_signs_in(office):
    assert {outcome(f"s{number}", "campus") for number in range(100)} == {RefusedError}
    assert [outcome("s200", "campus") for _ in range(4)] == [RefusedError] * 3 + [TooOftenError]
    assert (outcome("office", "campus"), outcome("office", "campus", PASSWORD)) == (RefusedError, "office")


@pytest.mark.sqlite_only
def test_guesses_from_many_networks_shut_out_strangers_and_not_the_owner(app):
    own = browser_at(app, "192.0.2.1")
    tried(own, password=PASSWORD)
    own.submit("/logout")
    assert {outcome("office", f"192.0.2.{number % 5}") for number in range(50)} == {RefusedError}
    assert tried(browser_at(app, "192.0.2.99"), password=PASSWORD) == 429
    assert tried(own, password=PASSWORD) == 200
    assert [tried(own) for _ in range(11)] == [422] * 10 + [429]


def test_one_ipv6_line_is_one_network(app):
    statuses = [tried(browser_at(app, f"2001:db8::{number}")) for number in range(11)]
    assert (statuses[-1], tried(browser_at(app, "2001:db8:1::1"))) == (429, 422)


def test_two_servers_count_guesses_that_arrive_together_as_one(app):
    servers = [app, create_app(app.config["SETTINGS"])]

    def guess(number):
        with servers[number % 2].app_context():
            return outcome("office", "campus")

    with ThreadPoolExecutor(6) as pool:
        outcomes = list(pool.map(guess, range(24)))
    with servers[1].app_context():
        db.engine.dispose()
    assert (outcomes.count(RefusedError), outcomes.count(TooOftenError)) == (10, 14)


@pytest.mark.sqlite_only
def test_resets_uploads_and_the_current_password_have_limits_of_their_own(office):
    student = factories.user("s1")

    def upload():
        with transaction():
            store_upload(student, Upload("a.pdf", b"%PDF-1.4\n%%EOF\n"))

    def guess_current():
        with pytest.raises(RefusedError) as refusal:
            change_password(office, "wrong", "a new password")
        if refusal.type is TooOftenError:
            raise refusal.value

    for action, most in ((lambda: throttle_reset("office", "campus"), 5), (upload, 60), (guess_current, 10)):
        for _ in range(most):
            action()
        with pytest.raises(TooOftenError):
            action()
    throttle_reset("another", "campus")


@pytest.mark.parametrize("weak", ["password123", "1234567890", "sidang12345", "a" * 200, "kaprodi.tif1"])
def test_a_password_that_is_easy_to_guess_is_refused(weak):
    with pytest.raises(RefusedError, match="too easy to guess"):
        change_password(factories.user("kaprodi.tif"), PASSWORD, weak)
