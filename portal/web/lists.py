"""Reads what the macros of `macros/lists.html` send."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import flash, redirect, request
from flask.typing import ResponseReturnValue

from portal.services.errors import NotAllowedError, RefusedError
from portal.web.addresses import next_address
from portal.web.language import in_words

_LARGEST_ID = 2**31 - 1


def ticked_ids() -> list[int]:
    every = [
        int(each) for each in request.form.get("every", "").split() if each.isdecimal() and len(each) < 11
    ]
    ticked = dict.fromkeys(request.form.getlist("ids", int) + every)
    return [each for each in ticked if 0 < each <= _LARGEST_ID]


def back_to_list() -> ResponseReturnValue:
    """After a bulk action: the same search, filters and page."""
    return redirect(next_address())


@contextmanager
def flashing_refusal() -> Iterator[None]:
    """For a button with no form to come back to: the next page says why nothing was done."""
    try:
        yield
    except NotAllowedError:
        raise
    except RefusedError as error:
        flash(" ".join(map(in_words, (error.message, *error.details))), "refusal")
