"""Finds English in what should be Indonesian."""

import re
from html.parser import HTMLParser

from babel.dates import get_day_names, get_month_names

_COMMON = """the and of is are not for with you your this that it has have or from by be cannot must
    at in on an all any each every new none true false yes save cancel error invalid required"""
_DATES = {*get_day_names(locale="en").values(), *get_day_names("abbreviated", locale="en").values()}
_DATES |= set(get_month_names(locale="en").values()) - set(get_month_names(locale="id").values())
_FROM_FACTORIES = re.compile(r"(Thesis|Round) of S\d")
_ENGLISH = re.compile(rf"(?<![\w./=&?-])({'|'.join([*_COMMON.split(), *_DATES])})(?![\w/=-])", re.IGNORECASE)

_DENIAL = re.compile(r"\b[Nn]o [a-z]")  # a bare "No" is also short for "nomor"

_READ_ALOUD = ("aria-label", "title", "placeholder", "alt", "data-confirm", "data-label")
_NOT_PROSE = ("script", "code", "pre")


class _Texts(HTMLParser):
    def __init__(self):
        super().__init__()
        self.texts, self._skipping = [], None

    def handle_starttag(self, tag, attributes):
        if not self._skipping and (tag in _NOT_PROSE or ("lang", "en") in attributes):
            self._skipping = tag
        self.texts += [value for name, value in attributes if name in _READ_ALOUD and value]

    def handle_endtag(self, tag):
        if tag == self._skipping:
            self._skipping = None

    def handle_data(self, text):
        if not self._skipping:
            self.texts.append(text)


def is_english(text):
    return bool(_ENGLISH.search(_FROM_FACTORIES.sub("", text)) or _DENIAL.search(text))


def english_in(html):
    """Each text of a page that has a common English word, unless it is code or is marked as English."""
    page = _Texts()
    page.feed(html)
    return sorted({" ".join(text.split())[:200] for text in page.texts if is_english(text)})
