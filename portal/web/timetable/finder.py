"""Finding a free room, or a time at which people are all free."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from portal.engine.problem import END_OF_DAY
from portal.services.access import is_lecturer_or_staff
from portal.services.diary.commitments import Holder
from portal.services.timetable.finding import free_rooms, free_times, rooms_on_offer
from portal.services.timetable.scopes import (
    Scope,
    groups_on_offer,
    lecturers_on_offer,
    students_numbered,
    timetables_for,
)
from portal.web.exports.rendering import render_list
from portal.web.guard import acting_user, allow
from portal.web.timetable.forms import RoomForm, TimeForm

pages = Blueprint("finder", __name__, url_prefix="/free")


@pages.get("/rooms")
@allow(is_lecturer_or_staff)
def rooms() -> ResponseReturnValue:
    form = RoomForm(timetables_for(acting_user()), {each.kind for each in rooms_on_offer().values()})
    found = holiday = None
    if "start" in request.args and form.validate():
        with form.showing_refusal():
            scope, data = form.every_week or Scope(form.date, form.date), form.data
            hours = form.minutes_in("start", 0), form.minutes_in("end", END_OF_DAY)
            found = free_rooms(scope, data["weekday"], hours, data["size"] or 0, data["kind"])
            holiday = None if scope.version else scope.holidays.get(form.date)
    return render_list("timetable/free_rooms.html", form=form, found=found, holiday=holiday), form.status


@pages.get("/times")
@allow(is_lecturer_or_staff)
def times() -> ResponseReturnValue:
    timetables = timetables_for(acting_user())
    form, lecturers, groups = TimeForm(timetables), lecturers_on_offer(), groups_on_offer(timetables)
    people: list[Holder] = [each for each in lecturers if str(each.id) in (form.lecturers.data or ())]
    people += [each for each in groups if str(each.id) in (form.groups.data or ())]
    days = None
    if (people or form.student_codes) and form.validate():
        with form.showing_refusal():
            everyone = [*people, *students_numbered(form.student_codes)]
            days = free_times(form.every_week or Scope.of_week(form.date), everyone, form.length)
    page = render_list(
        "timetable/free_times.html", form=form, lecturers=lecturers, groups=groups, people=people, days=days
    )
    return page, form.status
