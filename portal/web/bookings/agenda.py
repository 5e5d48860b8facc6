"""The agenda, the week and notices."""

from datetime import timedelta

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.services.bookings.agenda import read_agenda, read_agenda_week
from portal.services.common.access import has_agenda, signed_in
from portal.services.common.dates import read_holidays
from portal.services.common.faculty import now, today
from portal.services.common.notices import list_notices, mark_notices_read
from portal.web.common.addresses import nearby_date
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import is_export, render_list, wanted_page

pages = Blueprint("diary", __name__)


@pages.get("/agenda")
@allow(has_agenda)
def agenda() -> ResponseReturnValue:
    days = {"today": today(), "tomorrow": today() + timedelta(days=1)}
    return render_list("bookings/agenda/agenda.html", agenda=read_agenda(acting_user(), now()), **days)


@pages.get("/week")
@allow(has_agenda)
def week() -> ResponseReturnValue:
    day = request.args.get("day", today(), nearby_date)
    return render_template(
        "bookings/agenda/week.html",
        days=read_agenda_week(acting_user(), day),
        today=today(),
        holidays=read_holidays(day - timedelta(weeks=1), day + timedelta(weeks=1)),
        earlier=day - timedelta(weeks=1),
        later=day + timedelta(weeks=1),
    )


@pages.get("/notices")
@allow(signed_in)
def notices() -> ResponseReturnValue:
    page = list_notices(acting_user(), wanted_page())
    unread = {notice.id for notice in page.items if notice.read_at is None}
    if unread and not is_export():
        mark_notices_read(acting_user())
    return render_list("bookings/agenda/notices.html", notices=page, unread=unread)
