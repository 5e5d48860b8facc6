"""When being signed in ends."""

import time
from dataclasses import replace

import pytest

from portal.services.accounts import sign_in
from portal.web.app import create_app
from portal.web.common import cookies
from tests import factories
from tests.conftest import Client

HOUR, DAY = 3600, 24 * 3600


def is_in(client):
    return client.get("/account").status_code == 200


def test_signing_out_ends_a_copy_of_the_cookie_too_but_no_other_browser(app, office, client_of):
    client, phone, copy = client_of(office), client_of(office), app.test_client()
    copy.set_cookie("sidang", client.get_cookie("sidang").value)
    assert is_in(copy)
    client.submit("/logout")
    assert (is_in(client), is_in(copy), is_in(phone)) == (False, False, True)


def test_signing_out_everywhere_else_keeps_this_browser(office, client_of):
    client, phone = client_of(office), client_of(office)
    client.submit("/logout/elsewhere")
    assert (is_in(client), is_in(phone)) == (True, False)


@pytest.mark.parametrize(("roles", "idle", "longest"), [(["office"], 4 * HOUR, DAY), ([], 7 * DAY, 30 * DAY)])
@pytest.mark.sqlite_only
def test_a_visit_ends_when_idle_and_at_its_longest(app, client_of, monkeypatch, roles, idle, longest):
    user = factories.user("eka", *roles)
    busy, resting, start = client_of(user), client_of(user), time.time()

    def is_in_after(client, seconds):
        for module in (sign_in, cookies):
            monkeypatch.setattr(module, "time", lambda: start + seconds)
        return is_in(client)

    assert not is_in_after(resting, idle + 1)
    assert all(is_in_after(busy, seconds) for seconds in range(0, longest - 600, idle - 600))
    assert not is_in_after(busy, longest + 1)


def test_over_https_both_cookies_are_locked_down_and_the_browser_is_told_to_stay(app, office):
    secure = create_app(replace(app.config["SETTINGS"], base_url="https://localhost"))
    secure.test_client_class, secure.config["WTF_CSRF_ENABLED"] = Client, False
    typed = {"username": "office", "password": factories.PASSWORD}
    answer = secure.test_client().post("https://localhost/login", data=typed)
    sent = answer.headers.getlist("Set-Cookie")
    assert len(sent) == 2
    for cookie in sent:
        assert {"Secure", "HttpOnly", "SameSite=Lax"} <= set(cookie.split("; "))
    assert answer.headers["Strict-Transport-Security"] == "max-age=31536000"
