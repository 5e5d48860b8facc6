"""Asks before a save that touches what is published or past, and sends its form again with the answer."""

from contextlib import AbstractContextManager

from flask import Flask, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from portal.messages import say
from portal.services.bookings.consequences import UnconfirmedError, asking
from portal.services.common.errors import RefusedError

_FIELD = "agreed"


def asking_first() -> AbstractContextManager[None]:
    """Wraps a service's call, for a form with `ask_field()`. Flash after it: the save may yet be undone."""
    if "declined" in request.form:
        raise RefusedError(say("Nothing was saved."))
    return asking(request.form.get(_FIELD))


def init_app(app: Flask) -> None:
    app.register_error_handler(UnconfirmedError, _ask)
    app.jinja_env.globals["ask_field"] = _ask_field


def _ask(question: UnconfirmedError) -> ResponseReturnValue:
    fields = [(name, value) for name, value in request.form.items(multi=True) if name != _FIELD]
    return render_template(
        "common/consequences.html",
        consequences=question.consequences,
        fields=[*fields, (_FIELD, question.fingerprint)],
        again=bool(request.form.get(_FIELD)),
    )


def _ask_field() -> Markup:
    """`resent` marks a page that answers a POST, to which the browser's history cannot go back."""
    names = [_FIELD, "resent"] if request.method == "POST" else [_FIELD]
    return Markup().join(Markup('<input type="hidden" name="{}" value="">').format(each) for each in names)
