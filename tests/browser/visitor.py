"""One person's browser, in Indonesian. The tests name what they press by its English source text."""

import re

from playwright.sync_api import expect

from portal.translations.catalogues import translations_for
from tests.browser import audit
from tests.exams.thesis_factories import PDF
from tests.factories import PASSWORD


def words(english, **values):
    return translations_for("id").gettext(english) % values


def setup_link_in(printed):
    return re.search(r"http\S+/setup/\S+", printed)[0]


class Visitor:
    """Uses the keyboard alone. With `audited`, axe-core also judges each page on the way."""

    def __init__(self, page, address, audited=False):
        self.page, self.main, self.audited = page, page.get_by_role("main"), audited
        page.on("dialog", lambda dialog: dialog.accept())
        if audited:
            audit.preload_axe(page)
        page.goto(address)
        self.look()

    def menu(self, name):
        self.go(self.page.get_by_role("banner").get_by_role("link", name=words(name)))

    def follow(self, name):
        self.go(self.main.get_by_role("link", name=words(name)).first)

    def press(self, name, **values):
        self.go(self.button(name, **values))

    def button(self, name, **values):
        return self.main.get_by_role("button", name=words(name, **values), exact=True)

    def field(self, label, **values):
        return self.main.get_by_label(words(label, **values), exact=True)

    def sees(self, text, **values):
        expect(self.main).to_contain_text(words(text, **values))

    def set_up(self, faculty):
        self.field("Name of the faculty").fill(faculty)
        self.field("Your name").fill("Ani")
        self.field("Username").fill("ani")
        self.choose_password()

    def choose_password(self):
        self.field("New password").fill(PASSWORD)
        self.field("The password again").fill(PASSWORD)
        self.press("Save and sign in")

    def sign_in(self, account):
        self.field("Username").fill(account.username)
        self.field("Password").fill(PASSWORD)
        self.press("Sign in")

    def attach(self, name=PDF.name, content=PDF.content):
        """To every file input of the page."""
        for each in self.main.locator("[type=file]").all():
            each.set_input_files({"name": name, "mimeType": "", "buffer": content})

    def download(self, name):
        with self.page.expect_download() as started:
            self.main.get_by_role("link", name=words(name)).first.press("Enter")
        return started.value.path().read_bytes()

    def go(self, target):
        expect(target).to_be_visible()
        with self.page.expect_navigation():
            target.press("Enter")
        self.look()

    def look(self):
        if self.main.locator("#next-step [hx-get]").count():
            return  # it will load itself anew at any moment
        faults = audit.layout_faults(self.page)
        if self.audited:
            audit.photograph(self.page)
            faults += audit.language_faults(self.page) + audit.accessibility_faults(self.page)
        assert not faults, "\n".join([self.page.url, *faults])
