"""How a service refuses: its one error, two special cases, and the checks that raise them."""

from collections.abc import Iterable
from typing import TypeVar

from portal.messages import Message, say

T = TypeVar("T")


class RefusedError(Exception):
    """A refused request, which changed nothing. `field` names the argument at fault, for a form to mark."""

    def __init__(self, message: Message, details: Iterable[Message] = (), field: str = "") -> None:
        self.message = message
        self.details = tuple(details)
        self.field = field
        super().__init__(" ".join(map(str, (message, *self.details))))


class NotAllowedError(RefusedError):
    """A refusal for what is missing or is somebody else's: one error, so neither gives the other away."""


class TooOftenError(RefusedError):
    """A refusal for too many tries. The same request may succeed later."""


def require(allowed: bool) -> None:
    if not allowed:
        raise NotAllowedError(say("This page does not exist, or is not yours to see."))


def found(row: T | None) -> T:
    """Returns the row, or refuses a missing one just as `require` refuses a forbidden one."""
    require(row is not None)
    assert row is not None
    return row
