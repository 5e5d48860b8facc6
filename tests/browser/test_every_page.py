"""Every page in the route map, in Indonesian, as each of its readers gets it."""

from dataclasses import replace

import pytest

from tests.browser import audit
from tests.browser.audit import LAPTOP, PHONE
from tests.walks.conftest import walker

__all__ = ["walker"]  # fixtures
pytestmark = pytest.mark.sqlite_only

# The words in these addresses change no more than a page's text.
ALIKE = (
    *("stationery.wording", "records.edit", "privacy.show"),
    *("accounts.roles", "dashboard.concerns", "outbox.show"),
)
GUIDES = ("students", "rounds", "tables")


def pages_of(walker):
    """One for each route, word in its address, kind of plan and reader."""
    pages = {}
    for ask in walker.pages():
        words = {name: value for name, value in ask.arguments.items() if name in ("kind", "tray", "topic")}
        if ask.endpoint != "help.show" or (words["topic"] in GUIDES and ask.who == "root"):
            variant = "" if ask.endpoint in ALIKE else str(words)
            pages.setdefault((ask.endpoint, variant, ask.arguments.get("plan_id"), ask.who), ask)
    return list(pages.values())


def test_every_page_passes(app, walker, page_of, address):
    asks = pages_of(walker)
    browsers = {who: page_of(user) for who, user in walker.faculty.owners.items()}
    for page in browsers.values():
        audit.preload_axe(page)
    app.config["SETTINGS"] = replace(app.config["SETTINGS"], language="id")
    faults, tabbed = [], set()
    for ask in asks:
        page = browsers[ask.who]
        usual, other = (LAPTOP, PHONE) if ask.who == "root" else (PHONE, LAPTOP)
        page.set_viewport_size({"width": usual, "height": 800})
        page.goto(address + walker.path_of(ask))
        audit.photograph(page)
        found = audit.layout_faults(page) + audit.language_faults(page)
        found += audit.accessibility_faults(page)
        if (ask.endpoint, ask.who) not in tabbed:  # once for each template, since it takes longest
            tabbed.add((ask.endpoint, ask.who))
            found += audit.keyboard_faults(page)
        page.set_viewport_size({"width": other, "height": 800})
        found += audit.layout_faults(page)
        faults += [f"{ask.who} {page.url}: {fault}" for fault in dict.fromkeys(found)]
    assert not faults, "\n".join(faults)
    assert len(asks) > 100, "the walk has lost its way"
