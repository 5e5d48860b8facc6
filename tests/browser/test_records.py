"""An empty portal's first steps, on a phone."""

from playwright.sync_api import expect

from tests.browser.gestures import press


def test_the_first_steps_lead_through_the_records(office, page_of):
    page = page_of(office, width=360)
    page.get_by_role("link", name="Add the lecturers").click()
    page.get_by_role("link", name="Import files").click()
    table = b"lecturer,name,expertise\nD1,Eka,data\nD2,Fajar,data\nD3,Gita,optimasi"
    page.get_by_label("Files", exact=True).set_input_files(
        {"name": "dosen.csv", "mimeType": "", "buffer": table}
    )
    press(page, "Read the files")
    press(page, "Confirm the import")
    with page.expect_navigation():
        page.get_by_label("Field", exact=True).select_option("data")
    page.get_by_label("Select all").check()
    press(page, "Can chair")
    expect(page.get_by_role("cell", name="Can chair")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page.get_by_role("link", name="Home").click()
    expect(page.get_by_role("listitem").filter(has_text="Add the lecturers")).to_contain_text("Done")
    page.get_by_role("link", name="Hand out accounts").click()
    page.get_by_label("Select Gita").check()
    press(page, "Print slips")
    expect(page.locator(".slip")).to_contain_text(["Gita"])
