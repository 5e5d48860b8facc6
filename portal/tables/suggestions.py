"""The known name that a mistyped one was probably meant to be."""

from collections.abc import Iterable
from difflib import get_close_matches

from portal.messages import Message, say


def suggest(cause: Message, typed: str, known: Iterable[str]) -> Message:
    """`cause`, followed by a question if a known name is near."""
    names = {name.casefold(): name for name in known}
    parts = [part.strip().casefold() for part in typed.split(",")]
    if len(parts) > 1 and all(part in names for part in parts):
        return say("{cause} Separate the items of a list with “;”.", cause=cause)
    near = get_close_matches(typed.casefold(), names, n=1, cutoff=0.7) if len(typed) <= 200 else []
    return say("{cause} Did you mean “{name}”?", cause=cause, name=names[near[0]]) if near else cause
