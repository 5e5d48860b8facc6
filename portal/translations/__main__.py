"""`python -m portal.translations AREA…` brings those catalogues in step with the source."""

import argparse

from portal.translations.catalogues import translated_languages
from portal.translations.extraction import texts_by_area, update_catalogue

texts = texts_by_area()
parser = argparse.ArgumentParser(prog="python -m portal.translations")
parser.add_argument("areas", nargs="+", choices=sorted(texts))
for area in parser.parse_args().areas:
    for language in translated_languages():
        missing = update_catalogue(language, area, texts[area])
        print(f"{language}/LC_MESSAGES/{area}.po: {len(texts[area])} texts, {len(missing)} to translate")
