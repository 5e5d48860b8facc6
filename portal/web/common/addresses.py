"""Addresses that come from a request, or go out of the portal."""

import re
from datetime import date
from urllib.parse import urlsplit

from flask import current_app, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue


def this_address() -> str:
    return request.script_root + request.full_path.rstrip("?")


def next_address(otherwise: str = "") -> str:
    """The request's `next` if that is a path on this site, else `otherwise`, else the home page."""
    wanted = request.form.get("next") or request.args.get("next", "")
    return wanted if re.fullmatch(r"/(?!/)[^\\\s\x00-\x1f]*", wanted) else otherwise or url_for("home.index")


def full_address(path: str) -> str:
    """Makes an absolute address, for a link that is copied or printed. `path` is from `url_for`."""
    base = current_app.config["SETTINGS"].base_url or request.url_root.rstrip("/")
    return f"{base}{path.removeprefix(request.script_root)}"


def is_address_local() -> bool:
    return urlsplit(full_address("/")).hostname in ("localhost", "127.0.0.1", "::1")


def nearby_date(text: str) -> date:
    """Parses a query's date and keeps it off the calendar's very ends, which have no week before or after."""
    return min(max(date.fromisoformat(text), date(2000, 1, 1)), date(2999, 1, 1))


def return_to_thesis(message: str, thesis_id: int) -> ResponseReturnValue:
    """Flashes the message and redirects to the page that offered the action, or else to the thesis."""
    flash(message)
    return redirect(next_address(url_for("theses.show", thesis_id=thesis_id)))
