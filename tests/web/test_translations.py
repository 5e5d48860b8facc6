import re
from collections import defaultdict
from pathlib import Path

import pytest

from portal.translations.catalogues import read_catalogues
from portal.translations.extraction import area_of, texts_by_area

TEXTS, CATALOGUES = texts_by_area(), read_catalogues("id")


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return set(re.findall(r"%\(\w+\)\w|%.|\{[^}]*\}?", text))


@pytest.mark.parametrize("area", sorted(TEXTS.keys() | CATALOGUES.keys()))
def test_each_catalogue_translates_exactly_its_areas_texts(area):
    entries = [message for message in CATALOGUES.get(area, ()) if message.id]
    assert {message.id for message in entries} == TEXTS.get(area, set()), f"make catalogue AREA={area}"
    for message in entries:
        for translation in forms(message.string):
            assert translation and not message.fuzzy, message.id
            assert placeholders(translation) == placeholders(forms(message.id)[-1]), message.id


def test_a_text_has_one_translation_in_all_areas():
    """They are merged, so another one would win silently. Reword one of the texts."""
    translations = defaultdict(set)
    for catalogue in CATALOGUES.values():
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
