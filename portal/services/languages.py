"""Messages for somebody who is not the reader of a page."""

from datetime import date

from babel.dates import format_date, get_day_names

from portal.engine.message import Message
from portal.engine.problem import WEEKDAYS
from portal.models.accounts import User
from portal.settings import Settings
from portal.translations.catalogues import LANGUAGES, translations_for


def language_of(account: User | None, settings: Settings) -> str:
    wishes = (account.language if account else None, settings.language)
    return next((wish for wish in wishes if wish and wish in LANGUAGES), "id")


def in_language(message: Message, language: str) -> str:
    def write_day(day: str) -> str:
        if day in WEEKDAYS:
            return str(get_day_names("wide", locale=language)[WEEKDAYS.index(day)])
        return format_date(date.fromisoformat(day), "EEEE, d MMMM y", language)

    return message.render(translations_for(language).gettext, write_day)
