"""Where a small form leads once it is done."""

from flask import flash, redirect, url_for
from flask.typing import ResponseReturnValue

from portal.web.addresses import next_address


def done(message: str, thesis_id: int) -> ResponseReturnValue:
    """Back to the page that offered it, or else to the thesis."""
    flash(message)
    return redirect(next_address(url_for("theses.show", thesis_id=thesis_id)))
