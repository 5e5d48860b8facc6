"""Painted wishes survive a click on the menu, and the end of the sign-in."""

import pytest
from playwright.sync_api import expect

from portal.services.common.faculty import today
from portal.services.teaching.surveys import open_survey
from tests import factories


@pytest.fixture
def page(office, page_of):
    open_survey(office, factories.semester(office), today())
    page = page_of(factories.user("eka", lecturer="D1"), "/wishes/1/1")
    expect(page.locator("td[tabindex='0']")).to_be_visible()
    return page


@pytest.fixture
def questions(page):
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    return asked


def test_leaving_asks_only_while_something_is_unsaved(page, questions):
    page.locator("td[data-level]").click()
    with page.expect_event("dialog"):
        page.locator("a.brand").click(no_wait_after=True)
    expect(page.get_by_label("Monday 08:00: Cannot")).to_be_visible()
    page.get_by_role("button", name="Save the wishes").click()
    expect(page.get_by_role("status")).to_have_text("The wishes are saved.")
    page.locator(".brushes label").first.click()
    with page.expect_navigation():
        page.locator("a.brand").click()
    assert questions == ["beforeunload"]


def test_signing_in_again_saves_what_was_painted(page, questions):
    page.locator("td[data-level]").click()
    page.context.clear_cookies()
    page.get_by_role("button", name="Save the wishes").click()
    page.get_by_label("Username").fill("eka")
    page.get_by_label("Password").fill(factories.PASSWORD)
    page.get_by_role("button", name="Sign in and send").click()
    expect(page.get_by_role("status")).to_have_text("The wishes are saved.")
    expect(page.get_by_label("Monday 08:00: Cannot")).to_be_visible()
    assert questions == []
