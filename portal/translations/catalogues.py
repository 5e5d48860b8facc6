"""Reads the `.po` files themselves, so that no install needs a step that compiles them."""

from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import Translations


def translated_languages() -> list[str]:
    return sorted(folder.parent.name for folder in Path(__file__).parent.glob("*/LC_MESSAGES"))


def folder_of(language: str) -> Path:
    return Path(__file__).parent / language / "LC_MESSAGES"


def read_catalogues(language: str) -> dict[str, Catalog]:
    """The language's catalogues, by area."""
    return {
        path.stem: read_po(BytesIO(path.read_bytes()), locale=language)
        for path in sorted(folder_of(language).glob("*.po"))
    }


@cache
def translations_for(language: str) -> Translations:
    """All areas as one."""
    merged = Catalog(locale=language, fuzzy=False)
    for catalogue in read_catalogues(language).values():
        for message in catalogue:
            if message.id and message.string:
                merged[message.id] = message
    compiled = BytesIO()
    write_mo(compiled, merged)
    compiled.seek(0)
    return Translations(compiled)
