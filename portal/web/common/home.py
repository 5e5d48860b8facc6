"""Sends each person to the page that says what they must do next."""

from flask import Blueprint, redirect, url_for
from flask.typing import ResponseReturnValue

from portal.services.common.access import signed_in
from portal.web.common.guard import allow, may_open

pages = Blueprint("home", __name__)
_HOMES = ("dashboard.index", "theses.own", "diary.agenda", "diary.notices")


@pages.get("/")
@allow(signed_in)
def index() -> ResponseReturnValue:
    return redirect(url_for(next(filter(may_open, _HOMES))))
