import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

from portal.translations.catalogues import read_catalogues
from portal.translations.extraction import KEYWORDS, PACKAGE, area_of, texts_by_area


@pytest.fixture(scope="module")
def catalogues():
    return read_catalogues("id")


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return set(re.findall(r"%\(\w+\)\w|%.|\{[^}]*\}?", text))


def entries(catalogue):
    return [message for message in catalogue if message.id]


def test_each_catalogue_has_exactly_its_areas_texts(catalogues):
    texts = texts_by_area()
    differences = {
        area: texts.get(area, set()) ^ {message.id for message in entries(catalogues.get(area, ()))}
        for area in texts.keys() | catalogues.keys()
    }
    todo = [f"make catalogue AREA={area}: {found}" for area, found in sorted(differences.items()) if found]
    assert not todo, "\n".join(todo)


def test_no_text_hides_inside_an_f_string():
    """The extractor does not look there, so such a text would stay in English unnoticed."""
    hidden = [
        f"{path}:{call.lineno}"
        for path in PACKAGE.rglob("*.py")
        for string in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(string, ast.JoinedStr)
        for call in ast.walk(string)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in KEYWORDS
    ]
    assert hidden == []


def test_each_text_is_translated_with_its_placeholders(catalogues):
    for message in (each for catalogue in catalogues.values() for each in entries(catalogue)):
        for translation in forms(message.string):
            assert translation and not message.fuzzy, message.id
            assert placeholders(translation) == placeholders(forms(message.id)[-1]), message.id


def test_a_text_has_one_translation_in_all_areas(catalogues):
    """They are merged, so another one would win silently. Reword one of the texts."""
    translations = defaultdict(set)
    for catalogue in catalogues.values():
        for message in catalogue:
            translations[message.id].add(message.string)
    assert {text: found for text, found in translations.items() if text and len(found) > 1} == {}


@pytest.mark.parametrize(
    ("path", "area"),
    [
        ("engine/rules/rooms.py", "engine"),
        ("services/accounts/links.py", "accounts"),
        ("web/accounts/forms.py", "accounts"),
        ("web/templates/accounts/login.html", "accounts"),
        ("web/templates/macros/lists.html", "common"),
        ("services/errors.py", "common"),
        ("settings.py", "common"),
    ],
)
def test_a_files_path_gives_its_area(path, area):
    assert area_of(Path(path)) == area
