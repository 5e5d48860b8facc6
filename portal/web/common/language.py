"""The reader's language, and messages and days written in it."""

from datetime import date

from babel.support import Translations
from flask import Blueprint, Flask, current_app, redirect, request, session
from flask.typing import ResponseReturnValue
from flask_babel import Babel, Domain, get_locale, gettext
from markupsafe import Markup

from portal.messages import Message, agree
from portal.models.accounts import User
from portal.services.accounts.sign_in import choose_language
from portal.services.common.languages import FULL_DAY, format_day
from portal.settings import LANGUAGES
from portal.translations.catalogues import translations_for
from portal.web.common.addresses import next_address
from portal.web.common.guard import allow, visitor

pages = Blueprint("language", __name__)


class _AllAreas(Domain):  # type: ignore[misc]
    def get_translations(self) -> Translations:
        return translations_for(str(get_locale()))


def init_app(app: Flask) -> None:
    Babel(app, locale_selector=_chosen_language).domain_instance = _AllAreas()
    app.jinja_env.globals["gettext"] = _translate_in_page


def _translate_in_page(text: str, /, **values: object) -> Markup:
    """Translates a template's text, whose counts agree as a `Message`'s do. The values are escaped."""
    return Markup(agree(gettext(text), values)) % values


def in_words(message: Message) -> str:
    return message.render(gettext, write_day)


def write_day(day: str | date, pattern: str = FULL_DAY) -> str:
    return format_day(day, str(get_locale()), pattern)


@pages.post("/language")
@allow("anyone")
def choose() -> ResponseReturnValue:
    language = request.form.get("language", "")
    if language in LANGUAGES:
        session["language"] = language
        if user := visitor():
            choose_language(user, language)
    return redirect(next_address())


def _chosen_language() -> str:
    return language_for(visitor())


def language_for(user: User | None) -> str:
    wishes = (session.get("language"), user and user.language, current_app.config["SETTINGS"].language)
    return next((wish for wish in wishes if isinstance(wish, str) and wish in LANGUAGES), "id")
