"""The page that offers a person their calendar, and the feed itself."""

from flask import Blueprint, Response, current_app, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.accounts import User
from portal.services.common.access import has_agenda
from portal.services.outputs import calendars
from portal.web.common.addresses import full_address
from portal.web.common.guard import acting_user, allow

pages = Blueprint("calendars", __name__)


@pages.get("/calendar")
@allow(has_agenda)
def show() -> ResponseReturnValue:
    token = calendars.make_feed_token(acting_user(), current_app.config["SETTINGS"])
    address = token and full_address(url_for(".feed", token=token))
    return render_template("outputs/calendar.html", address=address)


@pages.post("/calendar/link")
@allow(has_agenda)
def make_link() -> ResponseReturnValue:
    calendars.open_feed(acting_user())
    return redirect(url_for(".show"))


@pages.post("/calendar/revoke")
@allow(has_agenda)
def revoke() -> ResponseReturnValue:
    calendars.revoke_feed(acting_user())
    flash(gettext("The link no longer works. Remove the calendar from your app too."))
    return redirect(url_for(".show"))


@pages.get("/calendar.ics")
@allow(has_agenda)
def download() -> ResponseReturnValue:
    return _calendar(acting_user())


@pages.get("/calendar/<token>.ics")
@allow("anyone")
def feed(token: str) -> ResponseReturnValue:
    return _calendar(calendars.load_feed_owner(token, current_app.config["SETTINGS"]))


def _calendar(user: User) -> Response:
    headers = {"Content-Disposition": "attachment; filename=sidang.ics", "X-Robots-Tag": "noindex"}
    return Response(
        calendars.build_calendar(user, current_app.config["SETTINGS"]), 200, headers, "text/calendar"
    )
