"""What every template may use."""

from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from flask import Flask, request, url_for
from flask_babel import get_locale
from flask_wtf.csrf import generate_csrf
from markupsafe import Markup

from portal.engine.problem import clock
from portal.messages import Message, Value, as_message
from portal.services.common.faculty import current_faculty
from portal.services.common.notices import count_unread
from portal.services.plans.kinds import kind_of
from portal.settings import LANGUAGES
from portal.web.common.addresses import is_address_local, this_address
from portal.web.common.guard import may_open, visitor
from portal.web.common.kept_forms import typist_field
from portal.web.common.language import in_words, write_day
from portal.web.common.menu import menu_of
from portal.web.common.seen import fingerprint


def init_app(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.jinja_env.filters.update(clock=clock, day=write_day, moment=_moment, words=_words)
    app.jinja_env.globals.update(
        LANGUAGES=LANGUAGES,
        count_unread=count_unread,
        csrf_field=_csrf_field,
        current_faculty=current_faculty,
        fingerprint=fingerprint,
        get_locale=get_locale,
        is_address_local=is_address_local,
        kind_of=kind_of,
        may_open=may_open,
        menu_of=menu_of,
        this_address=this_address,
        url_with=_url_with,
        visitor=visitor,
    )


def _csrf_field() -> Markup:
    return (
        Markup('<input type="hidden" name="csrf_token" value="{}">').format(generate_csrf()) + typist_field()
    )


def _words(message: "Value | dict[str, Any]") -> str:
    """Writes in the reader's language a message, fresh or as stored, or anything that one can hold."""
    return in_words(Message.from_json(message) if isinstance(message, dict) else as_message(message))


def _moment(utc: datetime) -> str:
    local = utc.replace(tzinfo=UTC).astimezone(ZoneInfo(current_faculty().time_zone))
    return f"{write_day(local.date(), 'd MMM y')}, {local:%H:%M}"


def _url_with(**changes: object) -> str:
    """Returns this page's address with some of its query changed. None removes an argument."""
    query = {name: value for name, value in request.args.items() if name.isalpha() and name != "endpoint"}
    arguments: dict[str, Any] = query | changes | (request.view_args or {})
    return url_for(request.endpoint or "home.index", **arguments)
