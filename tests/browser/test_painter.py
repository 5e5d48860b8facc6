"""A lecturer paints the week by mouse, by touch and by keyboard, and the engine gets what was painted."""

import pytest
from playwright.sync_api import expect

from portal.models.database import db
from portal.services.common.faculty import today
from portal.services.teaching.surveys import open_survey
from portal.services.teaching.wishes import read_painted_week
from tests import factories


@pytest.fixture
def plan(office):
    """Three days of three periods. Tuesday's second is closed to everyone."""
    plan = factories.semester(
        office,
        settings="setting,value\ndays,Mon;Tue;Wed\nfirst_day,2091-01-01\nlast_day,2091-01-26",
        periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,10:00,11:00",
        availability="who,day,from,to,level\n*,Tue,09:00,10:00,no",
    )
    open_survey(office, plan, today())
    return plan


@pytest.fixture
def page(plan, page_of):
    page = page_of(factories.user("eka", lecturer="D1"), "/todo")
    page.get_by_role("link", name="Paint your week").click()
    expect(page.locator("td[tabindex='0']")).to_be_visible()
    return page


def centre(page, label):
    box = page.get_by_label(label).bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def saved(page, plan):
    """A word for each day, with a sign for each period."""
    page.get_by_role("button", name="Save the wishes").press("Enter")
    expect(page.get_by_role("status")).to_have_text("The wishes are saved.")
    db.session.expire_all()
    paint = read_painted_week(plan, plan.lecturers[0].lecturer).paint
    return ["".join(str(paint[day, each.start] or "x") for each in plan.periods) for day in plan.days]


def test_by_mouse(page, plan):
    page.get_by_text("Rather not").click()
    page.mouse.move(**centre(page, "Monday 08:00"))
    page.mouse.down()
    page.mouse.move(**centre(page, "Wednesday 10:00"))
    page.mouse.move(**centre(page, "Wednesday 09:00"))  # back again, which gives the last row up
    page.mouse.up()
    page.mouse.move(**centre(page, "Monday 10:00"))
    expect(page.get_by_label("Monday 09:00: Rather not")).to_have_text("4")
    page.get_by_label("Paint the whole week").click()
    page.get_by_role("button", name="Undo").click()
    assert saved(page, plan) == ["441", "411", "441"]


def test_by_touch_on_a_phone(page, plan):
    page.set_viewport_size({"width": 360, "height": 600})
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def touch(*labels):
        points = [centre(page, label) for label in labels]
        for index, point in enumerate(points):
            kind = "touchMove" if index else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    touch("Paint all of Wednesday")
    expect(page.get_by_label("Wednesday 10:00")).to_have_text("✕")
    page.get_by_text("Good").click()
    touch("Monday 10:00", "Monday 09:00", "Monday 08:00")  # upwards, which would otherwise scroll
    expect(page.get_by_label("Monday 08:00")).to_have_text("2")
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, 360]
    assert saved(page, plan) == ["222", "111", "xxx"]


def test_by_keyboard(page, plan):
    page.get_by_role("radio", name="Cannot").focus()
    keys = "Tab Space ArrowDown 3 Shift+ArrowRight ArrowDown 5 ArrowUp ArrowUp ArrowLeft ArrowUp x"
    for key in keys.split():  # it steps over the closed cell, and ends on Tuesday's heading
        page.keyboard.press(key)
    assert saved(page, plan) == ["x31", "x1x", "135"]
