"""Signing in and out."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException

from portal.services.accounts.roles import needs_setup
from portal.services.accounts.sign_in import end_all_visits, sign_in
from portal.services.common.access import signed_in
from portal.web.accounts.forms import LoginForm
from portal.web.common.addresses import next_address
from portal.web.common.cookies import end_session, origin, start_session
from portal.web.common.errors import failure_page
from portal.web.common.guard import acting_user, allow, rule_of, visitor
from portal.web.common.kept_forms import KeptForm, find_kept_form

pages = Blueprint("sign_in", __name__)


@pages.route("/login", methods=["GET", "POST"])
@allow("anyone")
def login() -> ResponseReturnValue:
    form, kept = LoginForm(), find_kept_form()
    if kept and "elsewhere" in request.form:
        return _kept_page(kept, LoginForm(formdata=None), at_once=True)
    if form.validate_on_submit():
        with form.showing_refusal():
            start_session(sign_in(form.data["username"], form.data["password"], origin()))
            return (
                _kept_page(kept, LoginForm(formdata=None), at_once=True) if kept else redirect(next_address())
            )
    if kept:
        return _kept_page(kept, form), form.status
    return render_template("accounts/login.html", form=form, needs_setup=needs_setup()), form.status


@pages.app_errorhandler(401)
@pages.app_errorhandler(CSRFError)
def keep(error: HTTPException) -> ResponseReturnValue:
    """Answers a form whose sign-in or token has ended with a page that keeps it."""
    kept = find_kept_form()
    if kept is None or ("kept" not in request.form and rule_of(request.endpoint or "") == "anyone"):
        return failure_page(error)
    return _kept_page(kept, LoginForm(formdata=None)), error.code or 400


def _kept_page(kept: KeptForm, form: LoginForm, *, at_once: bool = False) -> str:
    user = visitor()
    is_own = user is not None and user.id == kept.user_id
    return render_template("accounts/kept_form.html", kept=kept, form=form, is_own=is_own, at_once=at_once)


@pages.post("/logout")
@allow("anyone")
def logout() -> ResponseReturnValue:
    end_session()
    return redirect(url_for(".login"))


@pages.post("/logout/elsewhere")
@allow(signed_in)
def logout_elsewhere() -> ResponseReturnValue:
    end_all_visits(acting_user())
    start_session(acting_user())
    flash(gettext("Other devices are signed out."))
    return redirect(url_for("passwords.change"))
