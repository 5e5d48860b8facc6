"""Signing in with a campus account, and connecting one's own."""

from flask import Blueprint, flash, redirect, render_template, session, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.access import signed_in
from portal.services.accounts.campus import connect, sign_in_from_campus
from portal.services.accounts.passwords import confirm_password
from portal.web.accounts.forms import CurrentPasswordForm
from portal.web.accounts.provider import address_to_sign_in, campus_provider, verified_claims
from portal.web.addresses import next_address
from portal.web.cookies import current_visit, start_session
from portal.web.guard import acting_user, allow, visitor
from portal.web.lists import flashing_refusal

pages = Blueprint("campus", __name__, url_prefix="/campus")
_LONGEST_ADDRESS = 500  # it waits in the cookie


@pages.get("/login")
@allow("anyone")
def start() -> ResponseReturnValue:
    session.pop("connecting", None)
    wanted = next_address()
    with flashing_refusal():
        address = address_to_sign_in()
        session["wanted"] = wanted if len(wanted) <= _LONGEST_ADDRESS else None
        return redirect(address)
    return redirect(url_for("sign_in.login", next=wanted))


@pages.route("/connect", methods=["GET", "POST"])
@allow(signed_in)
def connect_own() -> ResponseReturnValue:
    campus_provider()
    form = CurrentPasswordForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            confirm_password(acting_user(), form.data["current"])
            address = address_to_sign_in(prompt="login")
            session["connecting"] = current_visit().id
            # The content security policy lets no form lead to another site, not even by a redirect.
            return render_template("accounts/connect.html", address=address), {"Refresh": f"0; url={address}"}
    return render_template("accounts/connect.html", form=form), form.status


@pages.get("/callback")
@allow("anyone")
def finish() -> ResponseReturnValue:
    provider, user = campus_provider(), visitor()
    connecting, wanted = session.pop("connecting", None), session.pop("wanted", None)
    with flashing_refusal():
        if user and connecting == current_visit().id:
            connect(user, provider, verified_claims())
            flash(gettext("Your campus account is connected."))
        elif not connecting:
            start_session(sign_in_from_campus(provider, verified_claims()))
            return redirect(wanted or url_for("home.index"))
    return redirect(url_for("passwords.change" if user else "sign_in.login"))
