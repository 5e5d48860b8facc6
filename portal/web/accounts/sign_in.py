"""Signing in and out."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.accounts.roles import needs_setup
from portal.services.accounts.sign_in import end_all_visits, sign_in
from portal.services.common.access import signed_in
from portal.web.accounts.forms import LoginForm
from portal.web.common.addresses import next_address
from portal.web.common.cookies import end_session, origin, start_session
from portal.web.common.guard import acting_user, allow

pages = Blueprint("sign_in", __name__)


@pages.route("/login", methods=["GET", "POST"])
@allow("anyone")
def login() -> ResponseReturnValue:
    form = LoginForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            start_session(sign_in(form.data["username"], form.data["password"], origin()))
            return redirect(next_address())
    return render_template("accounts/login.html", form=form, needs_setup=needs_setup()), form.status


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
