"""Asks before a save that touches what is published or past, and sends its form again with the answer."""

from contextlib import AbstractContextManager

from flask import Flask, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from portal.messages import say
from portal.services.bookings.consequences import UnconfirmedError, asking
from portal.services.common.errors import RefusedError
from portal.web.common.addresses import next_address
from portal.web.common.language import in_words

_FIELD = "agreed"


class _DeclinedError(RefusedError):
    """The answer "No" from a page that the browser's history cannot leave."""

    def __init__(self, back: str) -> None:
        super().__init__(say("Nothing was saved."))
        self.back = back


def asking_first(back: str = "") -> AbstractContextManager[None]:
    """Wraps a service's call, for a form with `ask_field()`. Flash after it: the save may yet be undone.

    "No" is a refusal. A view that does not show refusals itself gives the address of its button as `back`.
    """
    if "declined" in request.form:
        raise _DeclinedError(back)
    return asking(request.form.get(_FIELD))


def init_app(app: Flask) -> None:
    app.register_error_handler(UnconfirmedError, _ask)
    app.register_error_handler(_DeclinedError, _go_back)
    app.jinja_env.globals["ask_field"] = _ask_field


def _ask(question: UnconfirmedError) -> ResponseReturnValue:
    fields = [(name, value) for name, value in request.form.items(multi=True) if name != _FIELD]
    return render_template(
        "common/consequences.html",
        consequences=question.consequences,
        fields=[*fields, (_FIELD, question.fingerprint)],
        again=bool(request.form.get(_FIELD)),
    )


def _go_back(answer: _DeclinedError) -> ResponseReturnValue:
    flash(in_words(answer.message))
    return redirect(next_address(answer.back))


def _ask_field() -> Markup:
    """`resent` marks a page that answers a POST, to which the browser's history cannot go back."""
    names = [_FIELD, "resent"] if request.method == "POST" else [_FIELD]
    return Markup().join(Markup('<input type="hidden" name="{}" value="">').format(each) for each in names)
