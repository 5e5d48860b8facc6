"""Deny by default: a route answers only if it states, with `@allow`, a rule that the user meets."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

from flask import Flask, abort, current_app, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.models.accounts import User
from portal.services.common.errors import require
from portal.web.common.addresses import this_address
from portal.web.common.kept_forms import find_kept_form, is_anothers_form

Rule = Callable[[User], bool] | Literal["anyone"]
View = TypeVar("View", bound=Callable[..., Any])
_STATIC_FILES = ("static", "bootstrap.static")


def allow(rule: Rule) -> Callable[[View], View]:
    """States who may open a route, by a rule of `services.common.access`. Services check whose row it is."""

    def state(view: View) -> View:
        vars(view)["access_rule"] = rule
        return view

    return state


def rule_of(endpoint: str) -> Rule | None:
    if endpoint in _STATIC_FILES:
        return "anyone"
    return getattr(current_app.view_functions[endpoint], "access_rule", None)


def visitor() -> User | None:
    user: User = current_user._get_current_object()
    return user if user.is_authenticated else None


def acting_user() -> User:
    user = visitor()
    assert user is not None, "only for routes whose rule needs a user"
    return user


def may_open(endpoint: str) -> bool:
    rule = rule_of(endpoint)
    if rule == "anyone":
        return True
    user = visitor()
    return rule is not None and user is not None and rule(user)


def init_app(app: Flask) -> None:
    app.before_request(_check)


def _check() -> ResponseReturnValue | None:
    if request.endpoint is None or rule_of(request.endpoint) == "anyone":
        return None  # with no endpoint, routing raises its own error
    if request.method == "POST" and is_anothers_form():
        abort(401)  # a tab left open, or a form sent again from the browser's history
    if may_open(request.endpoint):
        return None
    require(visitor() is None)
    if "HX-Request" in request.headers:
        # A reload leads to signing in, but would empty a form that htmx only redraws.
        return "", 401, {"HX-Refresh": "true"} if request.method == "GET" else {}
    if find_kept_form():
        abort(401)  # which the sign-in pages answer
    wanted = this_address() if request.method == "GET" else None
    return redirect(url_for("sign_in.login", next=None if request.path == "/" else wanted))
