"""From pressing Generate in the portal to a complete schedule on the page, asked for as the page asks."""

import re
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import OpenerDirector

from flask import Flask
from sqlalchemy import select

from benchmarks.sample_portal import csrf_token, portal_with_office, serve_in_background, signed_in, uploaded
from benchmarks.solving.bench import Bench
from benchmarks.solving.targets import TARGETS
from benchmarks.table import heading, row
from portal.models.database import db
from portal.models.versions import Version

_USUAL_FACULTIES = ("month", "itera", "untirta")
_SECONDS, _POLL, _WATCHED = 3.0, 0.25, 6.0
_SECONDS_TO_READ_THE_PAGE = 4


def measure(bench: Bench) -> None:
    heading(
        "In the portal",
        "Complete on the page after",
        f"Costs shown within {_WATCHED:.0f} s",
        "Stop answers in",
        "",
    )
    for name in bench.among(_USUAL_FACULTIES):
        with tempfile.TemporaryDirectory() as data:
            _measure_case(bench, name, Path(data))


def _measure_case(bench: Bench, name: str, data: Path) -> None:
    app, password = portal_with_office(data)
    with app.app_context():
        plan_id = uploaded(bench.cases / name).id
    address = serve_in_background(app)
    browser, page = signed_in(address, "office", password), f"{address}/schedules/{plan_id}"
    form = urlencode({"csrf_token": csrf_token(browser.open(page).read().decode())}).encode()
    time.sleep(_SECONDS_TO_READ_THE_PAGE)
    try:
        began = time.perf_counter()
        browser.open(f"{page}/generate", form).read()
        shown = _watch(browser, page, began, TARGETS[name].placed) or _ended_first(app, browser, page, began)
        stopping = None if _has_ended(browser, page) else _stop(browser, page, form)
    finally:
        app.extensions["launcher"].shut_down()
    first = min(shown.values(), default=float("inf"))
    row(
        f"`{name}`",
        f"{first:.1f} s",
        ", ".join(f"{cost:,}" for cost in shown),
        "it had ended" if stopping is None else f"{stopping:.2f} s",
        bench.verdict(first <= _SECONDS and (stopping or 0) <= 1),
    )


def _watch(browser: OpenerDirector, page: str, began: float, complete: int) -> dict[int, float]:
    """When each cost was first seen."""
    shown, seen = {}, ""
    while time.perf_counter() < began + _WATCHED and not _has_ended(browser, page):
        time.sleep(1.5 if seen else _POLL)
        grid = browser.open(f"{page}/best-so-far?seen={seen}").read().decode()
        if found := re.search(r"seen=((\d+)\.(\d+))", grid):
            seen = found[1]
            if int(found[2]) >= complete:
                shown[int(found[3])] = time.perf_counter() - began
    return shown


def _ended_first(app: Flask, browser: OpenerDirector, page: str, began: float) -> dict[int, float]:
    """A search may be over before the page has asked for its best so far. Then the page loads the draft."""
    browser.open(page).read()
    seconds = time.perf_counter() - began
    with app.app_context():
        return {each.cost: seconds for each in db.session.scalars(select(Version))}


def _has_ended(browser: OpenerDirector, page: str) -> bool:
    return "HX-Refresh" in browser.open(f"{page}/progress").headers


def _stop(browser: OpenerDirector, page: str, form: bytes) -> float:
    began = time.perf_counter()
    browser.open(f"{page}/stop", form).read()
    while not _has_ended(browser, page):
        time.sleep(0.05)
    return time.perf_counter() - began
