"""Messages for somebody who is not the reader of a page."""

from datetime import date

from babel.dates import format_date, get_day_names

from portal.engine.message import Message
from portal.engine.problem import WEEKDAYS
from portal.models.accounts import User
from portal.settings import LANGUAGES, Settings
from portal.translations.catalogues import translations_for


def language_of(account: User | None, settings: Settings) -> str:
    own = account.language if account else None
    return own if own and own in LANGUAGES else settings.language


def in_language(message: Message | str, language: str) -> str:
    """Plain text stays as it is."""
    if isinstance(message, str):
        return message

    def write_day(day: str) -> str:
        if day in WEEKDAYS:
            return str(get_day_names("wide", locale=language)[WEEKDAYS.index(day)])
        return format_date(date.fromisoformat(day), "EEEE, d MMMM y", language)

    return message.render(translations_for(language).gettext, write_day)
