"""The one page of the schedule that needs no account."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.services.common.faculty import now
from portal.services.outputs.hallway import still_to_come
from portal.web.common.guard import allow

pages = Blueprint("hallway", __name__)


@pages.get("/today")
@allow("anyone")
def today() -> ResponseReturnValue:
    moment = now()
    lines = still_to_come(moment, request.args.get("page", 1, int))
    return render_template("outputs/hallway.html", now=moment, lines=lines), {"X-Robots-Tag": "noindex"}
