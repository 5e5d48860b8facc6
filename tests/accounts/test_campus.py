"""Campus sign-in, against a real OpenID provider on this machine."""

import socket
from dataclasses import replace
from html import unescape
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from oidc_provider_mock import run_server_in_thread

from portal.models.accounts import User, UserRole
from portal.models.database import db
from portal.models.faculty import Student
from portal.services.accounts.invitations import open_accounts
from portal.services.accounts.links import activate_account
from portal.services.accounts.roles import make_recovery_link, set_accounts_closed
from portal.settings import CampusProvider, Settings
from tests import factories

pytestmark = pytest.mark.sqlite_only

SARI = {"email": "Sari@campus.invalid", "email_verified": True}
UNKNOWN = "No account here is connected"


@pytest.fixture(scope="module")
def issuer():
    with pytest.MonkeyPatch.context() as patch, run_server_in_thread(require_nonce=True) as server:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the provider has no certificate
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        yield f"http://localhost:{server.server_port}"


@pytest.fixture(autouse=True)
def configure(app, issuer):
    def with_provider(**changes):
        campus = replace(CampusProvider(issuer, "sidang", "secret"), **changes)
        app.config["SETTINGS"] = replace(app.config["SETTINGS"], campus=campus, base_url="http://localhost")

    with_provider()
    return with_provider


@pytest.fixture
def sari(app):
    db.session.add(Student(code="S1", name="Sari", email="sari@campus.invalid"))
    return factories.user("s1", student="S1")


def way_back(address, sub="sub-1", **claims):
    """Signs in at the provider, and returns where it sends the browser."""
    requests.put(f"http://{urlsplit(address).netloc}/users/{sub}", json=claims).raise_for_status()
    return requests.post(address, data={"sub": sub}, allow_redirects=False).headers["Location"]


def come(app, sub="sub-1", wanted="/account", **claims):
    client = app.test_client()
    address = client.get("/campus/login", query_string={"next": wanted}).location
    return client.get(way_back(address, sub, **claims), follow_redirects=True)


def connect(client, sub):
    page = client.submit("/campus/connect", current=factories.PASSWORD)
    address = page.headers["Refresh"].removeprefix("0; url=")
    assert address in unescape(page.text)
    return client.get(way_back(address, sub), follow_redirects=True).text


def test_a_verified_address_connects_once_and_then_only_the_subject_counts(app, sari):
    assert "<strong>s1</strong>" in come(app, **SARI).text
    assert "<strong>s1</strong>" in come(app, email="changed@campus.invalid").text
    assert UNKNOWN in come(app, "next-owner-of-the-address", **SARI).text
    assert come(app, wanted="//other.invalid").request.url == "http://localhost/thesis"


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "sari@campus.invalid"},
        SARI | {"email_verified": False},
        SARI | {"email": "s1"},
        SARI | {"email": ""},
        SARI | {"email": ["sari@campus.invalid"]},
        SARI | {"email": "office@campus.invalid"},
        SARI | {"email": "budi@campus.invalid", "roles": ["administrator"]},
    ],
)
def test_it_makes_no_account_and_opens_none_on_a_doubtful_claim_or_with_powers(app, office, sari, claims):
    office.email = "office@campus.invalid"
    db.session.add(Student(code="S2", email="budi@campus.invalid"))
    db.session.commit()
    assert UNKNOWN in come(app, **claims).text
    assert (factories.count(User), factories.count(UserRole)) == (2, 1)


def test_an_address_that_two_share_opens_neither(app, sari):
    db.session.add(Student(code="S2", email=sari.student.email))
    factories.user("s2", student="S2")
    assert UNKNOWN in come(app, **SARI).text


def test_the_office_allows_it_by_student_number_and_closing_ends_it(app, office, configure):
    configure(claim="preferred_username")
    db.session.add(student := Student(code="S7"))
    db.session.commit()
    assert [open_accounts(office, "students", [student.id]) for _ in range(2)] == [1, 0]
    assert UNKNOWN in come(app, "sub-2", preferred_username="office").text
    assert "<strong>s7</strong>" in come(app, preferred_username="S7").text
    set_accounts_closed(office, "students", [student.id], True)
    assert UNKNOWN in come(app, preferred_username="S7").text


def test_staff_connect_their_own_with_their_password_until_it_is_reset(app, office, sari, client_of):
    client = client_of(office)
    assert client.submit("/campus/connect", current="wrong").status_code == 422
    assert "Your campus account is connected." in connect(client, "sub-9")
    assert "connected to another account" in connect(client_of(sari), "sub-9")
    assert "<strong>office</strong>" in come(app, "sub-9").text
    activate_account(make_recovery_link("office"), "a new password")
    assert UNKNOWN in come(app, "sub-9").text


def test_an_answer_counts_once_and_only_in_the_browser_that_asked(app, sari):
    client, other, copy = (app.test_client() for _ in range(3))
    address = client.get("/campus/login", headers={"X-Forwarded-Host": "other.invalid"}).location
    asked = parse_qs(urlsplit(address).query)
    assert (asked["code_challenge_method"], asked["redirect_uri"]) == (
        ["S256"],
        ["http://localhost/campus/callback"],
    )
    copy.set_cookie("sidang", client.get_cookie("sidang").value)
    back = way_back(address, **SARI)
    ends = [each.get(back, follow_redirects=True).request.path for each in (other, client, copy)]
    assert ends == ["/login", "/thesis", "/login"]


def test_a_token_for_another_nonce_or_from_another_issuer_is_refused(app, sari, issuer, configure):
    client = app.test_client()
    address = client.get("/campus/login").location.replace("nonce=", "nonce=x")
    assert "was not completed" in client.get(way_back(address, **SARI), follow_redirects=True).text
    configure(issuer=f"{issuer}/")
    assert "was not completed" in come(app, **SARI).text


def test_a_provider_that_is_down_leaves_the_password_form(app, configure):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        configure(issuer=f"http://127.0.0.1:{silent.getsockname()[1]}")
        page = app.test_client().get("/campus/login", follow_redirects=True)
    assert "does not answer" in page.text and 'name="password"' in page.text


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [("OIDC_ISSUER", "http://sso.invalid", "https://"), ("BASE_URL", "", "needs SIDANG_BASE_URL")],
)
def test_an_unsafe_setup_is_refused_at_the_start(monkeypatch, name, value, cause):
    given = {"OIDC_ISSUER": "https://sso.invalid", "OIDC_CLIENT_ID": "a", "OIDC_CLIENT_SECRET": "hush"}
    for each, text in (given | {"BASE_URL": "https://sidang.invalid"}).items():
        monkeypatch.setenv(f"SIDANG_{each}", text)
    assert "hush" not in repr(Settings.from_environment())
    monkeypatch.setenv(f"SIDANG_{name}", value)
    with pytest.raises(ValueError, match=cause):
        Settings.from_environment()
