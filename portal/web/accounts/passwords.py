"""A forgotten password, and a change of one's own."""

from flask import Blueprint, current_app, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.jobs.resets import mail_reset_later
from portal.services.accounts.invitations import throttle_reset
from portal.services.accounts.links import change_password
from portal.services.common.access import signed_in
from portal.web.accounts.forms import ChangePasswordForm, ForgottenForm
from portal.web.common.cookies import origin, start_session
from portal.web.common.guard import acting_user, allow

pages = Blueprint("passwords", __name__)


@pages.route("/forgotten", methods=["GET", "POST"])
@allow("anyone")
def forgotten() -> ResponseReturnValue:
    form = ForgottenForm()
    if current_app.config["SETTINGS"].can_mail and form.validate_on_submit():
        with form.showing_refusal():
            throttle_reset(form.data["who"], origin().network)
            mail_reset_later(current_app._get_current_object(), form.data["who"])  # type: ignore[attr-defined]
            flash(
                gettext(
                    "If that account has an e-mail address, a link is on its way, "
                    "or was sent in the last day."
                )
            )
            return redirect(url_for("sign_in.login"))
    return render_template("accounts/forgotten.html", form=form), form.status


@pages.route("/account", methods=["GET", "POST"])
@allow(signed_in)
def change() -> ResponseReturnValue:
    form = ChangePasswordForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            change_password(acting_user(), form.data["current"], form.data["password"])
            start_session(acting_user())
            flash(gettext("Your password is changed, and other devices are signed out."))
            return redirect(url_for("home.index"))
    return render_template("accounts/change_password.html", form=form), form.status
