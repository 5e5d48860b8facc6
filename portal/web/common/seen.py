"""A button that decides about something sends `seen`, the fingerprint of what its page showed of it."""

import hmac
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import current_app, request

from portal.messages import say
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction

CHANGED = say("This has changed since you opened the page, so nothing was done. Look at it again first.")


def fingerprint(*shown: object) -> str:
    """Makes the fingerprint of plain values. It is keyed, so that nobody can guess them from it."""
    key = f"seen {current_app.secret_key!s}".encode()
    return hmac.digest(key, ascii(shown).encode(), "sha256").hex()[:16]


def was_seen(present: str) -> bool:
    """Whether the user's page showed this. A list sends several, and a request with none is not checked."""
    seen = request.values.get("seen", "").split()
    return not seen or present in seen


@contextmanager
def unless_changed(read_fingerprint: Callable[[], str], is_done: Callable[[], bool] = bool) -> Iterator[None]:
    """Opens a transaction, and refuses unless the page showed what is there now, or the action `is_done`."""
    with transaction():
        if not (was_seen(read_fingerprint()) or is_done()):
            raise RefusedError(CHANGED)
        yield
