"""Campus sign-in: finds the account that an identity opens. Nothing here makes one or gives a role."""

import logging
from collections.abc import Mapping
from typing import Any

from sqlalchemy import select

from portal.messages import say
from portal.models.accounts import User
from portal.models.database import db
from portal.services.accounts.directory import get_mail_address
from portal.services.accounts.invitations import find_accounts
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction
from portal.settings import CampusProvider

Claims = Mapping[str, Any]  # of an ID token that has been verified
_log = logging.getLogger(__name__)


def sign_in_from_campus(provider: CampusProvider, claims: Claims) -> User:
    """Returns the open account that a campus identity opens, or refuses.

    The first time goes by a claim. From then on only the subject counts, which is never reassigned.
    """
    identity = _format_identity(provider, claims)
    user = _find_holder(identity)
    if user is None:
        with transaction():
            user = _find_holder(identity) or _find_sole_match(provider, claims)
            if user:
                connect_campus(user, provider, claims)
    if user is None or user.archived:
        _log.warning("A campus sign-in matched no open account")
        raise RefusedError(
            say(
                "No account here is connected to that campus account. If you have a password, sign in with "
                "it and connect the two under My account. If not, ask the faculty office."
            )
        )
    _log.info("Account %s signed in from campus", user.id)
    return user


def connect_campus(user: User, provider: CampusProvider, claims: Claims) -> None:
    """Ties a campus identity to the user's account, unless another account has it."""
    identity = _format_identity(provider, claims)
    with transaction():
        holder = _find_holder(identity)
        if holder not in (None, user):
            raise RefusedError(say("That campus account is connected to another account here."))
        if holder is None:
            user.campus_identity = identity
            audit(user, "account.connect", user)


def _format_identity(provider: CampusProvider, claims: Claims) -> str:
    return f"{provider.issuer} {claims['sub']}"


def _find_holder(identity: str) -> User | None:
    return db.session.scalar(select(User).where(User.campus_identity == identity))


def _find_sole_match(provider: CampusProvider, claims: Claims) -> User | None:
    """Finds the one account that the claim names. Never one with powers: its owner connects it themselves."""
    claimed = claims.get(provider.claim)
    if not isinstance(claimed, str | int) or not (name := str(claimed).strip().lower()).isprintable():
        return None
    accounts = find_accounts(name) if name else []
    if provider.claim == "email":
        verified = claims.get("email_verified") in (True, "true")
        accounts = [each for each in accounts if verified and get_mail_address(each).lower() == name]
    if len(accounts) != 1 or accounts[0].roles:
        return None
    is_taken = (accounts[0].campus_identity or "").startswith(f"{provider.issuer} ")
    return None if is_taken else accounts[0]
