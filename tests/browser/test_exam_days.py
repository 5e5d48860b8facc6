"""The month's exam days in the demo, and opening the next round."""

import os

import pytest
from playwright.sync_api import expect

from tests.browser import audit
from tests.factories import PASSWORD
from tests.servers import running


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder, hurried = tmp_path_factory.mktemp("demo"), os.environ | {"SIDANG_TIME_LIMIT": "3"}
    with running(["demo", "--password", PASSWORD], folder, env=hurried) as (address, _):
        yield address


def at_the_door(page, demo):
    page.goto(f"{demo}/login")
    page.locator("[name=username]").fill("office")
    page.locator("[name=password]").fill(PASSWORD)
    return page


def test_from_sign_in_to_published_exam_days_in_six_clicks(demo, new_page):
    page, clicks = new_page(), []
    page.expose_function("countClick", lambda: clicks.append(1))
    page.add_init_script("addEventListener('click', () => countClick(), true)")
    page.on("dialog", lambda dialog: (clicks.append(1), dialog.accept()))
    main = at_the_door(page, demo).get_by_role("main")
    main.get_by_role("button", name="Masuk").click()
    main.get_by_role("button", name="Susun").click()
    main.get_by_role("button", name="Terbitkan").click()
    expect(page.get_by_role("status")).to_contain_text("agenda")
    expect(page.locator("h1 .state.done")).to_be_visible()
    expect(page.locator("#next-step")).to_contain_text("(60)")
    assert 3 <= len(clicks) <= 6


def test_the_grid_of_sessions_follows_the_days_and_keeps_its_ticks(demo, new_page):
    page = at_the_door(new_page(), demo)
    page.get_by_role("button", name="Masuk").click()
    expect(page.get_by_role("button", name="Keluar")).to_be_visible()
    page.goto(f"{demo}/rounds/new?month=2091-01")
    page.get_by_label("Senin, 8 Januari 2091, 08:00").uncheck()
    page.get_by_label("Hari ujian terakhir").fill("2091-01-15")
    expect(page.get_by_label("Senin, 15 Januari 2091, 08:00")).to_be_checked()
    expect(page.get_by_label("Sabtu, 13 Januari 2091, 08:00")).not_to_be_checked()
    expect(page.get_by_label("Senin, 8 Januari 2091, 08:00")).not_to_be_checked()
    page.get_by_role("button", name="Buka periode").dblclick()
    expect(page.get_by_role("status")).to_contain_text("Periode sudah dibuka")
    page.goto(f"{demo}/schedules")
    expect(page.get_by_role("link", name="Ujian skripsi Januari 2091")).to_have_count(1)


def test_the_fullest_pages_pass_on_a_phone(demo, new_page):
    """The faculty of `test_every_page` has too few programmes and days to crowd them."""
    page = at_the_door(new_page(audit.PHONE), demo)
    audit.preload_axe(page)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    for path in ("/office", "/schedules/1/board", "/schedules/2/board"):
        assert page.goto(demo + path).ok
        assert audit.layout_faults(page) + audit.accessibility_faults(page) == [], path
