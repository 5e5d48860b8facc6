"""The portal's two cookies: who is signed in, and who has signed in on this browser before."""

import secrets
from contextlib import suppress
from dataclasses import astuple, replace
from datetime import timedelta
from ipaddress import IPv6Address, ip_network
from time import time

from flask import Flask, Response, after_this_request, current_app, request, session
from flask_login import LoginManager, current_user, login_user, logout_user
from itsdangerous import BadData, URLSafeSerializer

from portal.models.accounts import User
from portal.services.accounts import sign_in
from portal.services.accounts.sign_in import SignInOrigin, Visit

_SECONDS_BETWEEN_RENEWALS = 300
_MOST_REMEMBERED = 20  # accounts on one browser
_REMEMBERED_FOR = timedelta(days=365)


def init_app(app: Flask) -> None:
    LoginManager(app).user_loader(_load_user)


def start_session(user: User) -> None:
    """Signs the user in. A language chosen on this browser becomes the account's, unless that has its own."""
    language = session.get("language")
    if language and not user.language:
        sign_in.choose_language(user, language)
    end_session()
    session.pop("language", None)
    login_user(user)
    session["visit"] = astuple(Visit(began=int(time()), seen=int(time())))
    _remember(user)


def end_session() -> None:
    if current_user.is_authenticated:
        sign_in.end_visit(current_visit())
    logout_user()
    session.pop("visit", None)


def current_visit() -> Visit:
    return Visit(*session["visit"])


def origin() -> SignInOrigin:
    try:
        browser, marks = _signer().loads(request.cookies.get(_browser_cookie(), ""))
    except BadData:
        browser, marks = secrets.token_hex(8), []
    return SignInOrigin(_network_of(request.remote_addr or ""), browser, marks)


def _load_user(session_key: str) -> User | None:
    if "visit" not in session:
        return None
    visit = current_visit()
    user = sign_in.find_visitor(session_key, visit)
    if user and time() - visit.seen > _SECONDS_BETWEEN_RENEWALS:
        session["visit"] = astuple(replace(visit, seen=int(time())))
    return user


def _remember(user: User) -> None:
    known, config = origin(), current_app.config
    marks = list(dict.fromkeys([sign_in.make_browser_mark(user), *known.signed_in_before]))[:_MOST_REMEMBERED]

    @after_this_request
    def set_cookie(response: Response) -> Response:
        response.set_cookie(
            _browser_cookie(),
            _signer().dumps([known.browser, marks]),
            max_age=_REMEMBERED_FOR,
            path=current_app.session_interface.get_cookie_path(current_app),
            secure=config["SESSION_COOKIE_SECURE"],
            httponly=True,
            samesite="Lax",
        )
        return response


def _network_of(address: str) -> str:
    """Returns the network that an address counts as: one IPv6 line has a whole /64 of addresses."""
    with suppress(ValueError):
        return str(IPv6Address(address).ipv4_mapped or ip_network(f"{address}/64", strict=False))
    return address


def _browser_cookie() -> str:
    return f"{current_app.config['SESSION_COOKIE_NAME']}-browser"


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="browser")
