import os
import shutil
from dataclasses import replace
from threading import Event, Thread
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright
from waitress import create_server, wasyncore

from tests import factories
from tests.browser.audit import PHONE
from tests.browser.visitor import Visitor

PATIENCE = 120_000  # milliseconds; a busy machine is slow, not wrong
# The first has no windows to draw, and so needs far less of the processor.
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
PAGES = pytest.StashKey[list]()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item):
    """Before any server stops, or a page that is still loading would report that as an error."""
    for page in item.stash.get(PAGES, ()):
        page.close()


@pytest.fixture
def browser(request):
    if "app" in request.fixturenames:  # its context cannot be closed while Playwright's loop runs
        request.getfixturevalue("app")
    path = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("chromium is not on PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def new_page(browser, request):
    """Each page is another person's browser. A console error or a request to another host fails the test."""
    pages, errors = request.node.stash.setdefault(PAGES, []), []

    def note(message):
        if message.type == "error" and "status of 4" not in message.text:  # a refused form is meant
            errors.append(message.text)

    def note_other_host(request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            errors.append(request.url)

    def open_page(width=1280, **options):
        page = browser.new_page(viewport={"width": width, "height": 800}, reduced_motion="reduce", **options)
        page.set_default_timeout(PATIENCE)
        page.on("console", note)
        page.on("request", note_other_host)
        page.on("pageerror", lambda error: errors.append(str(error)))
        pages.append(page)
        return page

    yield open_page
    assert errors == []


@pytest.fixture
def address(app):
    """Where the test's own `app` is served."""
    sockets, ended = {}, Event()
    server = create_server(app, map=sockets, host="127.0.0.1", port=0)

    def serve():
        while not ended.is_set():
            wasyncore.loop(timeout=0.05, map=sockets, count=1)

    thread = Thread(target=serve, daemon=True)
    thread.start()
    yield f"http://127.0.0.1:{server.effective_port}"
    server.task_dispatcher.shutdown(timeout=60)
    ended.set()
    thread.join()
    wasyncore.close_all(sockets)


@pytest.fixture
def page_of(address, new_page):
    def signed_in(account, path=None, width=1280, **options):
        page = new_page(width, **options)
        page.goto(f"{address}/login" + (f"?next={path}" if path else ""))
        page.locator("[name=username]").fill(account.username)
        page.locator("[name=password]").fill(factories.PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        page.get_by_role("navigation", name="Menu").wait_for(state="attached")
        return page

    return signed_in


@pytest.fixture
def phone_of(app, address, new_page):
    """A `Visitor` at 360 pixels, in a portal that speaks Indonesian."""
    app.config["SETTINGS"] = replace(app.config["SETTINGS"], language="id")

    def signed_in(account):
        phone = Visitor(new_page(PHONE), address, audited=True)
        phone.sign_in(account)
        return phone

    return signed_in
