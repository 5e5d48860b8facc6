"""The guides in the portal, and the links between all the manual's pages."""

import re
from pathlib import Path

import pytest

from portal.web.common import help
from portal.web.common.help import GUIDES, TOPICS, anchor_of, headings_of
from tests import factories

ROOT = Path(__file__).parents[2]
TABLES = (help.FOR_OFFICE, help.FOR_LECTURERS, help.FOR_STUDENTS)


def levels(file):
    return re.findall(r"^#+", (ROOT / "docs" / file).read_text(), re.M)


@pytest.mark.parametrize("guide", GUIDES)
def test_a_guide_has_the_same_headings_in_both_languages(guide):
    assert levels(GUIDES[guide]["id"]) == levels(GUIDES[guide]["en"])


def test_every_link_in_the_manual_leads_somewhere():
    pages, broken = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "examples/README.md"], []
    for page in pages:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            if not target.exists():
                broken.append((page.name, file))
            elif anchor and anchor not in map(anchor_of, re.findall(r"^#+ (.*)", target.read_text(), re.M)):
                broken.append((page.name, file, anchor))
    assert broken == []


def test_every_section_and_every_page_that_is_named_exists(app):
    known = {*app.blueprints, *app.view_functions}
    for table in TABLES:
        assert [each for each in table if each[1] not in headings_of(each[0], "en")] == []
        assert {name for names in table.values() for name in names} - known == set()


def test_a_page_links_to_its_section_in_the_readers_language(office, client_of):
    client = client_of(office)
    assert 'href="/help/records#accounts"' in client.get("/accounts/students").text
    client.submit("/language", language="id")
    assert 'href="/help/records#akun"' in client.get("/accounts/students").text
    guide = client.get("/help/records").text
    assert '<h2 id="akun">Akun</h2>' in guide and 'href="/help/notices#email"' in guide


def test_one_page_leads_each_reader_to_their_own_guide(office, client_of):
    factories.exam_round(office)
    readers = factories.user("ani", lecturer="D1"), factories.user("budi", student="S1")
    links = [re.search(r'href="(/help/[^"]*)', client_of(each).get("/week").text)[1] for each in readers]
    assert links == ["/help/lecturers#agenda", "/help/students#your-classes"]


def test_no_guide_links_to_a_file_or_needs_an_inline_style(client_of):
    client = client_of(None)
    for topic in TOPICS:
        text = client.get(f"/help/{topic}").text
        assert "<h1 id=" in text and not re.search(r'href="[^"]*\.md|style=', text), topic
