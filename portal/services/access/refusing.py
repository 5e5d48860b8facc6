"""The one answer to whoever a rule does not allow."""

from typing import TypeVar

from portal.engine.message import say
from portal.services.errors import NotAllowedError

T = TypeVar("T")


def require(allowed: bool) -> None:
    if not allowed:
        raise NotAllowedError(say("This page does not exist, or is not yours to see."))


def found(row: T | None) -> T:
    require(row is not None)
    assert row is not None
    return row
