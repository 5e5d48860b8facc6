"""Makes a request that came through a proxy look as its sender made it."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask

from portal.settings import Settings


def init_app(app: Flask) -> None:
    settings: Settings = app.config["SETTINGS"]
    sub_path, portal = urlsplit(settings.base_url).path.rstrip("/"), app.wsgi_app

    def behind_proxy(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        _believe_trusted_proxies(environ, settings)
        if sub_path and not environ.get("SCRIPT_NAME"):
            _mount(environ, sub_path)
        return portal(environ, start_response)

    app.wsgi_app = behind_proxy  # type: ignore[method-assign]
    app.config["SESSION_COOKIE_PATH"] = sub_path or "/"  # the site's other applications do not get it


def _mount(environ: WSGIEnvironment, sub_path: str) -> None:
    """Puts the request under the sub-path, whether or not the proxy has taken that off."""
    environ["SCRIPT_NAME"], path = sub_path, environ.get("PATH_INFO", "")
    if f"{path}/".startswith(f"{sub_path}/"):
        environ["PATH_INFO"] = path.removeprefix(sub_path) or "/"


def _believe_trusted_proxies(environ: WSGIEnvironment, settings: Settings) -> None:
    """Takes the sender's address and scheme from the headers of trusted proxies.

    Each proxy appends whom it heard from. Whatever stands before a stranger's address, they wrote.
    """

    def is_trusted(address: IPv4Address | IPv6Address | None) -> bool:
        return address is not None and any(address in network for network in settings.trusted_proxies)

    if not is_trusted(_address(environ.get("REMOTE_ADDR", ""))):
        return
    if (scheme := environ.get("HTTP_X_FORWARDED_PROTO")) in ("http", "https"):
        environ["wsgi.url_scheme"] = scheme
    for sender in map(_address, reversed(environ.get("HTTP_X_FORWARDED_FOR", "").split(","))):
        if sender:
            environ["REMOTE_ADDR"] = str(sender)
        if not is_trusted(sender):
            break


def _address(text: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text.strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
