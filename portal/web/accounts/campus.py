"""Signing in with a campus account by OpenID Connect, and connecting one's own."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Blueprint, current_app, flash, redirect, render_template, session, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.messages import say
from portal.services.accounts.campus import Claims, connect_campus, sign_in_from_campus
from portal.services.accounts.sign_in import confirm_password
from portal.services.common.access import signed_in
from portal.services.common.errors import RefusedError, found
from portal.settings import CampusProvider
from portal.web.accounts.forms import CurrentPasswordForm
from portal.web.common.addresses import full_address, next_address
from portal.web.common.cookies import current_visit, start_session
from portal.web.common.guard import acting_user, allow, visitor
from portal.web.common.lists import flashing_refusal

pages = Blueprint("campus", __name__, url_prefix="/campus")
_LONGEST_ADDRESS = 500  # it waits in the cookie
_SECONDS_TO_ANSWER = 10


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
            connect_campus(user, provider, verified_claims())
            flash(gettext("Your campus account is connected."))
        elif not connecting:
            start_session(sign_in_from_campus(provider, verified_claims()))
            return redirect(wanted or url_for("home.index"))
    return redirect(url_for("passwords.change" if user else "sign_in.login"))


def campus_provider() -> CampusProvider:
    """Returns the campus's sign-in provider. Without one, these pages do not exist."""
    provider: CampusProvider = found(current_app.config["SETTINGS"].campus)
    return provider


def address_to_sign_in(**parameters: str) -> str:
    client = _client(campus_provider())
    for earlier in [key for key in session if key.startswith("_state_")]:
        del session[earlier]  # a few that were left unfinished would overfill the cookie
    with _explaining_failure():
        answer = client.authorize_redirect(full_address(url_for("campus.finish")), **parameters)
        return str(answer.location)


def verified_claims() -> Claims:
    """Returns the verified claims of the person who comes back from the provider in this request."""
    provider = campus_provider()
    client, expected = _client(provider), {"iss": provider.issuer, "aud": provider.client_id}
    with _explaining_failure():
        token = client.authorize_access_token(
            claims_options={name: {"essential": True, "value": value} for name, value in expected.items()}
        )
        claims = dict(token["userinfo"])
        if provider.claim not in claims and "userinfo_endpoint" in client.server_metadata:
            more = client.userinfo(token=token)
            claims = {**more, **claims} if more["sub"] == claims["sub"] else claims
        return claims


@contextmanager
def _explaining_failure() -> Iterator[None]:
    """Turns any failure into a refusal: the network, protocol and token each raise their library's errors."""
    try:
        yield
    except Exception as error:
        current_app.logger.warning("Campus sign-in failed: %s: %.300r", type(error).__name__, str(error))
        if isinstance(error, OSError):
            message = say("The campus sign-in does not answer. Try again later, or use your password.")
        else:
            message = say("The campus sign-in was not completed. Try again, or use your password.")
        raise RefusedError(message) from error


def _client(provider: CampusProvider) -> Any:
    """Returns the provider's client, which is kept because it remembers the addresses and keys."""
    from authlib.integrations.flask_client import OAuth  # an optional dependency

    clients = current_app.extensions.setdefault("campus", {})
    if provider not in clients:
        clients[provider] = OAuth(current_app).register(
            "campus",
            client_id=provider.client_id,
            client_secret=provider.client_secret,
            server_metadata_url=f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email profile",
                "code_challenge_method": "S256",
                "default_timeout": _SECONDS_TO_ANSWER,
            },
        )
    return clients[provider]
