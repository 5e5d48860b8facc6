"""Addresses that are kept outside the route map: in notices, on paper and in other programs."""

import ast
import re
from pathlib import Path

import pytest

import portal.services
from portal import page_paths

pytestmark = pytest.mark.sqlite_only


def links_in(source):
    """Each text that starts like a path, with 1 for every value in it."""
    tree = ast.parse(source)
    parts = {part for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in set(ast.walk(tree)) - parts:
        if isinstance(node, ast.Constant | ast.JoinedStr):
            pieces = getattr(node, "values", [node])
            text = "".join(str(each.value) if isinstance(each, ast.Constant) else "1" for each in pieces)
            if re.match(r"/[a-z]", text):
                yield text.partition("#")[0]


def test_every_link_that_a_service_writes_leads_to_a_page(app):
    sources = Path(portal.services.__file__).parent.rglob("*.py")
    assert [link for source in sources for link in links_in(source.read_text(encoding="utf-8"))] == []
    links = {
        link.replace("{}", "1") for link in links_in(Path(page_paths.__file__).read_text(encoding="utf-8"))
    }
    assert {"/agenda", "/exams/1"} < links
    assert [link for link in links if not app.url_map.bind("").test(link, "GET")] == []


@pytest.mark.parametrize(
    "address",
    [
        "/activate/x",
        "/calendar/x.ics",
        "/campus/callback",
        "/health",
        "/help/students",
        "/today",
        "/verify/x",
    ],
)
def test_the_addresses_that_the_manual_promises_stay(app, address):
    assert app.url_map.bind("").test(address, "GET")
