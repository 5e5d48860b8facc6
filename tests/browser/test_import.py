"""From the office's own files, on a phone, to a timetable that is published as it is."""

from playwright.sync_api import expect

from portal.models.faculty import Lecturer
from tests.factories import count
from tests.imports import made_up_files
from tests.imports.import_factories import import_files


def test_upload_correct_settle_confirm_and_publish(office, page_of):
    import_files(office, [made_up_files.staff_list()])
    name, content = made_up_files.timetable(
        lambda text: text.replace("Wirawan", "Wirawam").replace("Ruangan", "Di mana")
    )
    page = page_of(office, "/import", width=360)

    def press(button):
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        with page.expect_navigation():
            page.get_by_role("button", name=button).last.click()

    page.get_by_label("Files", exact=True).set_input_files({"name": name, "mimeType": "", "buffer": content})
    press("Read the files")
    page.get_by_text("Columns not read: Di mana.").click()
    page.get_by_label("Di mana", exact=True).select_option(label="Room")
    page.get_by_label("The same person as Dr. Bagus Wirawan").check()
    press("Apply and check again")
    expect(page.locator("#changes")).to_contain_text("Rooms: 3 new")
    expect(page.locator("#clashes")).to_contain_text("08:50")

    page.get_by_label("Name of the schedule").fill("Genap")
    press("Confirm the import")
    page.on("dialog", lambda dialog: dialog.accept())
    press("Publish as it is")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Genap")
    expect(page.locator("#next-step")).to_contain_text("Version 1, published")
    assert count(Lecturer) == 3
