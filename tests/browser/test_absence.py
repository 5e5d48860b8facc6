"""From a lecturer's refusal on a phone, through the office's click, to the replacement's notice."""

from playwright.sync_api import expect

from tests import factories
from tests.bookings.absences.conftest import exams

__all__ = ["exams"]  # fixtures


def test_from_a_refusal_to_the_replacements_notice(office, exams, page_of):
    phone = page_of(factories.user("d3", lecturer="D3"), width=360)
    phone.get_by_role("link", name="I cannot come").click()
    phone.get_by_label("Reason").fill("Dengue")
    phone.get_by_role("button", name="Tell the office").dblclick()
    expect(phone.get_by_role("button", name="I can come after all")).to_be_visible()
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360

    desk = page_of(office)
    expect(desk.get_by_text("Dengue")).to_be_visible()
    desk.get_by_role("link", name="Find a way").click()
    desk.get_by_role("button", name="Seat them").first.dblclick()
    expect(desk.get_by_role("status").first).to_contain_text("The new panel is published")
    expect(desk.get_by_text("cannot come", exact=False).filter(has_text="D3")).to_have_count(0)

    replacement = page_of(factories.user("d5", lecturer="D5"), width=360)
    replacement.get_by_role("link", name="Notices (1)").click()
    expect(replacement.get_by_text("The exam of S1 is new for you")).to_be_visible()
