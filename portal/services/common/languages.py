"""Messages and days, written in a given language."""

from datetime import date

from babel.dates import format_date, get_day_names

from portal.engine.problem import WEEKDAYS
from portal.messages import Message
from portal.models.accounts import User
from portal.settings import LANGUAGES, Settings
from portal.translations.catalogues import translations_for

FULL_DAY = "EEEE, d MMMM y"


def get_language(account: User | None, settings: Settings) -> str:
    own = account.language if account else None
    return own if own and own in LANGUAGES else settings.language


def format_message(message: Message | str, language: str) -> str:
    """Renders a message in the language. Plain text stays as it is."""
    if isinstance(message, str):
        return message
    return message.render(translations_for(language).gettext, lambda day: format_day(day, language))


def format_day(day: str | date, language: str, pattern: str = FULL_DAY) -> str:
    """Writes a weekday (`Mon`), an ISO date or a date in the language."""
    if isinstance(day, str) and day in WEEKDAYS:
        return str(get_day_names("wide", locale=language)[WEEKDAYS.index(day)])
    return format_date(date.fromisoformat(day) if isinstance(day, str) else day, pattern, language)
