"""Cancelling or moving one class meeting."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.messages import Message
from portal.models.accounts import User
from portal.services.bookings.agenda import Duty
from portal.services.common.access import is_lecturer_or_staff, is_staff
from portal.services.common.faculty import today
from portal.services.common.paging import paginate_list
from portal.services.teaching import meetings
from portal.services.teaching.lapses import list_lapses
from portal.services.teaching.make_ups import list_duty_troubles, list_meeting_troubles
from portal.services.teaching.meetings import MeetingKey, find_openings, list_day_meetings, load_meeting
from portal.web.bookings.absences import parse_path_date
from portal.web.common.addresses import nearby_date
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import flashing_refusal, render_list, wanted_page

pages = Blueprint("meetings", __name__, url_prefix="/class-meetings")
for _each in (meetings.list_clashing_meetings, list_lapses, list_meeting_troubles):
    pages.add_app_template_global(_each)
_MEETING = "/<int:class_id>/<day>/<int:start>"
_WEEK = timedelta(weeks=1)


@pages.app_template_global()
def list_reasons_to_move(duty: Duty) -> list[Message]:
    return list_duty_troubles(duty, g.setdefault("meeting_troubles", {}))


@pages.get("")
@allow(is_staff)
def index() -> ResponseReturnValue:
    day = request.args.get("day", today(), nearby_date)
    page = paginate_list(list_day_meetings(acting_user(), day), wanted_page())
    return render_list("teaching/meetings/meetings.html", day=day, page=page)


@pages.get(_MEETING)
@allow(is_lecturer_or_staff)
def show(**address: Any) -> ResponseReturnValue:
    meeting = load_meeting(acting_user(), _key(address))
    wanted = request.args.get("on", None, nearby_date)
    first = max(today(), meeting.key.day)
    around = wanted or first
    days = [around + timedelta(days=offset - around.weekday()) for offset in range(7)]
    openings = {} if meeting.is_over else find_openings(meeting, days)
    free = [day for day in openings if openings[day]]
    return render_template(
        "teaching/meetings/meeting.html",
        meeting=meeting,
        can_undo=meetings.can_undo(meeting),
        openings=openings,
        chosen=wanted or min(free, key=lambda day: (day.weekday() >= 5, day <= first), default=first),
        earlier=around - _WEEK,
        later=around + _WEEK,
    )


@pages.post(f"{_MEETING}/cancel")
@allow(is_lecturer_or_staff)
def cancel(**address: Any) -> ResponseReturnValue:
    return _act(address, meetings.cancel_meeting, gettext("Cancelled. The class has been told."))


@pages.post(f"{_MEETING}/move")
@allow(is_lecturer_or_staff)
def move(**address: Any) -> ResponseReturnValue:
    day = request.form.get("on", today(), nearby_date)
    to = (day, request.form.get("start", 0, int), request.form.get("room", None, int))
    done = gettext("Moved. The class has been told.")
    return _act(address, lambda user, key: meetings.move_meeting(user, key, *to), done)


@pages.post(f"{_MEETING}/undo")
@allow(is_lecturer_or_staff)
def undo(**address: Any) -> ResponseReturnValue:
    done = gettext("It is back at its usual time. The class has been told.")
    return _act(address, meetings.undo_meeting_change, done)


def _key(address: dict[str, Any]) -> MeetingKey:
    return MeetingKey(address["class_id"], parse_path_date(address["day"]), address["start"])


def _act(
    address: dict[str, Any], service: Callable[[User, MeetingKey], None], done: str
) -> ResponseReturnValue:
    with flashing_refusal():
        service(acting_user(), _key(address))
        flash(done)
        return redirect(url_for(".index" if is_staff(acting_user()) else "diary.week", day=address["day"]))
    return redirect(url_for(".show", on=request.form.get("on"), **address))
