import pytest
from flask import Flask, request, url_for

from portal.settings import Settings
from portal.web.common import proxy


@pytest.fixture
def seen(monkeypatch):
    """What a view sees of a request from `peer`."""

    def ask(path="/page", peer="127.0.0.1", headers=None, **variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"SIDANG_{name}", value)
        app = Flask(__name__)
        app.config["SETTINGS"] = Settings.from_environment()
        proxy.init_app(app)
        app.add_url_rule("/page", "page", lambda: [request.remote_addr, request.scheme, url_for("page")])
        return app.test_client().get(path, headers=headers, environ_base={"REMOTE_ADDR": peer}).json

    return ask


@pytest.mark.parametrize(
    ("trusted", "peer", "forwarded", "client", "scheme"),
    [
        ("", "127.0.0.1", "192.0.2.1", "127.0.0.1", "http"),
        ("127.0.0.1", "192.0.2.9", "192.0.2.1", "192.0.2.9", "http"),
        ("127.0.0.1", "127.0.0.1", "192.0.2.1", "192.0.2.1", "https"),
        ("127.0.0.1", "::ffff:127.0.0.1", "192.0.2.7, 2001:db8::1", "2001:db8::1", "https"),
        (
            "127.0.0.1, 198.51.100.0/24",
            "127.0.0.1",
            "192.0.2.7, 192.0.2.1, 198.51.100.4",
            "192.0.2.1",
            "https",
        ),
        ("127.0.0.1", "127.0.0.1", "192.0.2.7, unknown", "127.0.0.1", "https"),
    ],
)
def test_only_trusted_proxies_say_who_is_asking(seen, trusted, peer, forwarded, client, scheme):
    headers = {"X-Forwarded-For": forwarded, "X-Forwarded-Proto": "https"}
    assert seen(peer=peer, headers=headers, TRUSTED_PROXIES=trusted) == [client, scheme, "/page"]


@pytest.mark.parametrize(("sub_path", "path"), [("/f/x", "/f/x/page"), ("/f/x", "/page"), ("/pa", "/page")])
def test_the_sub_path_may_be_taken_off_or_not(seen, sub_path, path):
    assert seen(path, BASE_URL=f"https://example.org{sub_path}/")[2] == f"{sub_path}/page"


@pytest.mark.parametrize(
    ("name", "value"),
    [("BASE_URL", "example.org"), ("BASE_URL", "https://example.org/?a"), ("TRUSTED_PROXIES", "nginx")],
)
def test_a_mistyped_variable_is_named(seen, name, value):
    with pytest.raises(ValueError, match=f"SIDANG_{name}"):
        seen(**{name: value})
