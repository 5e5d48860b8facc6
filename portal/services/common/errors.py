"""How a service refuses: its one error, two special cases, and the checks that raise them."""

from collections.abc import Iterable
from typing import TypeVar

from portal.messages import Message, say

T = TypeVar("T")


class RefusedError(Exception):
    """Nothing was changed. `field` names the argument at fault, so that a form can mark it."""

    def __init__(self, message: Message, details: Iterable[Message] = (), field: str = "") -> None:
        self.message = message
        self.details = tuple(details)
        self.field = field
        super().__init__(" ".join(map(str, (message, *self.details))))


class NotAllowedError(RefusedError):
    """The same for what does not exist and what is somebody else's, so that neither gives the other away."""


class TooOftenError(RefusedError):
    """The same may succeed later."""


def require(allowed: bool) -> None:
    if not allowed:
        raise NotAllowedError(say("This page does not exist, or is not yours to see."))


def found(row: T | None) -> T:
    require(row is not None)
    assert row is not None
    return row
