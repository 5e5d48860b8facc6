"""The one page of the schedule that needs no account."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.services.common.faculty import now
from portal.services.outputs.hallway import list_hallway_exams
from portal.web.common.guard import allow

pages = Blueprint("hallway", __name__)


@pages.get("/today")
@allow("anyone")
def today() -> ResponseReturnValue:
    moment = now()
    lines = list_hallway_exams(moment, request.args.get("page", 1, int))
    return render_template("outputs/hallway.html", now=moment, lines=lines), {"X-Robots-Tag": "noindex"}
