"""Where one-time links lead."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.accounts.links import activate_account, load_link
from portal.services.accounts.roles import PortalSetup, set_up_portal
from portal.services.common.errors import found, require
from portal.web.accounts.forms import PasswordForm, SetupForm
from portal.web.common.cookies import start_session
from portal.web.common.guard import allow

pages = Blueprint("activation", __name__)


@pages.route("/activate/<token>", methods=["GET", "POST"])
@allow("anyone")
def password(token: str) -> ResponseReturnValue:
    account = found(load_link(token).user)
    form = PasswordForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            start_session(activate_account(token, form.data["password"]))
            flash(gettext("Your password is set. Next time, sign in as %(name)s.", name=account.username))
            return redirect(url_for("home.index"))
    return render_template("accounts/password.html", form=form, account=account), form.status


@pages.route("/setup/<token>", methods=["GET", "POST"])
@allow("anyone")
def setup(token: str) -> ResponseReturnValue:
    require(load_link(token).user is None)
    form = SetupForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            typed = form.data
            answers = PortalSetup(
                typed["faculty"], typed["time_zone"], typed["name"], typed["username"], typed["password"]
            )
            start_session(set_up_portal(token, answers))
            return redirect(url_for("home.index"))
    return render_template("accounts/setup.html", form=form), form.status
