"""The board by mouse, keyboard and finger."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from portal.models.database import db
from tests import factories
from tests.browser.gestures import cell, drag, middle, tile
from tests.scheduling.board import cases
from tests.scheduling.board.cases import K1, K2, K3, MONDAY, TUESDAY, U1, U2, U3


@pytest.fixture
def board_of(page_of):
    def opened(account, plan, **options):
        page = page_of(account, f"/schedules/{plan.id}/board", **options)
        page.locator(".tile[tabindex='0']").wait_for()
        return page

    return opened


def after(page, said, plan):
    expect(page.locator("#note")).to_contain_text(said)
    db.session.expire_all()
    return cases.placed(plan)


def test_drag_repair_swap_and_tray_and_undo_after_a_reload(office, board_of):
    plan = cases.exams(office)
    page = board_of(office, plan)
    drag(page, "S1", cell(page, TUESDAY, 570, 1))
    moved = replace(U1, day=TUESDAY, start=570, end=660, room="R2")
    assert after(page, "move S1 to Tuesday", plan) == {moved, U2, U3}

    drag(page, "S1", cell(page, MONDAY, 570, 1))
    expect(cell(page, MONDAY, 570, 1)).to_have_attribute("data-hint", "Ani is busy")
    expect(page.get_by_role("dialog")).to_contain_text("has U1 and U2 at once")
    page.get_by_role("button", name="also move S2 to Monday, 8 January 2091 at 08:00").click()
    repaired = {replace(U1, start=570, end=660, room="R2"), replace(U2, start=480, end=570), U3}
    assert after(page, "move S2 to Monday", plan) == repaired

    page.reload()
    page.get_by_role("button", name="Undo").click()
    assert after(page, "Undone", plan) == {moved, U2, U3}
    page.get_by_role("button", name="Redo").click()
    assert after(page, "Done", plan) == repaired

    drag(page, "S1", tile(page, "S2"))
    swapped = replace(U2, room="R2")
    assert after(page, "swap S1 and S2", plan) == {U1, swapped, U3}
    drag(page, "S1", page.locator("#tray"))
    assert after(page, "leave out S1", plan) == {swapped, U3}
    drag(page, "S1", cell(page, MONDAY, 480, 0))
    assert after(page, "place S1", plan) == {U1, swapped, U3}


def test_the_second_editor_is_told_and_sees_the_new_state(office, board_of):
    plan = cases.classes(office)
    first, second = board_of(factories.user("rina", "office"), plan), board_of(office, plan)
    tile(second, "Biology").click()
    expect(cell(second, "Tue", 480, 0)).to_have_attribute("data-state", "free")
    drag(first, "Algebra", cell(first, "Tue", 480, 0))
    expected = after(first, "move Algebra", plan)
    cell(second, "Tue", 480, 0).click()
    assert after(second, "rina: move Algebra to Tuesday at 08:00 in R1.", plan) == expected
    assert expected == {replace(K1, day="Tue"), K2, K3}
    expect(cell(second, "Tue", 480, 0)).to_contain_text("Algebra")


def test_by_keyboard_alone(office, board_of):
    plan = cases.classes(office)
    page = board_of(office, plan)
    page.locator("#find").focus()
    for key in ("Tab", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#announcer")).to_contain_text("Biology K2. Picked up.")
    page.locator("td[data-state]").first.wait_for()
    for key in ("ArrowRight", "ArrowUp"):
        page.keyboard.press(key)
    expect(page.locator(":focus")).to_have_attribute("aria-label", "Monday 09:00 R2, Blocked, L1 is busy")
    expect(page.locator("#why")).to_contain_text("L1 has Algebra (K1) and Biology (K2) at once")
    page.keyboard.press("Escape")
    expect(page.locator("#announcer")).to_contain_text("Nothing was changed")
    expect(tile(page, "Biology")).to_be_focused()

    for key in ("Enter", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert after(page, "move Biology", plan) == {K1, replace(K2, day="Tue", start=480, end=540), K3}
    expect(page.locator("#announcer")).to_contain_text("Done: move Biology to Tuesday at 08:00")
    expect(tile(page, "Biology")).to_be_focused()
    page.keyboard.press("Control+z")
    assert after(page, "Undone", plan) == {K1, K2, K3}


def test_by_finger_on_a_phone(office, board_of):
    plan = cases.exams(office)
    page = board_of(office, plan, width=360, has_touch=True)
    tile(page, "S1").tap()
    page.get_by_role("button", name="Replace Citra").tap()
    page.get_by_role("button", name="Choose Fajar").tap()
    changed = replace(U1, examiners=("D6",))
    assert after(page, "let Fajar examine S1", plan) == {changed, U2, U3}

    tile(page, "S1").tap()
    page.locator("td[data-state]").first.wait_for()
    tile(page, "S2").tap()
    expect(page.locator("#why")).to_contain_text("swap S1 and S2")
    finger = page.context.new_cdp_session(page)
    for kind, names in (("touchStart", ["S1"]), ("touchMove", ["S2"]), ("touchEnd", [])):
        if kind == "touchEnd":  # a finger that has not come to rest flings, and the next tap only ends that
            page.wait_for_timeout(300)
        points = [middle(tile(page, name)) for name in names]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    early = replace(U2, start=480, end=570)
    assert after(page, "swap S1 and S2", plan) == {replace(changed, start=570, end=660), early, U3}

    tile(page, "S1").tap()
    expect(cell(page, TUESDAY, 480, 0)).to_have_attribute("data-state", "worse")
    cell(page, TUESDAY, 480, 0).tap()
    expect(page.locator("#why")).to_contain_text("Ani")
    page.get_by_role("button", name="Move here").tap()
    assert after(page, "move S1", plan) == {replace(changed, day=TUESDAY), early, U3}
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
