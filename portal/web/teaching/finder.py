"""Finding a free room, or a time at which people are all free."""

import re
from collections.abc import Sequence
from datetime import date

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import DateField, IntegerField, SelectField, SelectMultipleField, StringField
from wtforms.validators import InputRequired, Length, NumberRange, Optional, Regexp, ValidationError

from portal.engine.problem import END_OF_DAY, WEEKDAYS
from portal.models.versions import Version
from portal.services.bookings.commitments import Holder
from portal.services.common.access import is_lecturer_or_staff
from portal.services.common.faculty import list_active_lecturers, today
from portal.services.teaching import finder
from portal.services.teaching.finder import FinderScope
from portal.tables.values import YEARS
from portal.web.common.forms import Form
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import write_day
from portal.web.common.lists import render_list

_CLOCK = {"inputmode": "decimal"}
_USUAL_MINUTES = 60
pages = Blueprint("finder", __name__, url_prefix="/free")


class SearchForm(Form):
    class Meta:
        csrf = False

    when = SelectField(lazy_gettext("When"), default="")
    day = DateField(lazy_gettext("Date"), [Optional()], default=today)

    def __init__(self, timetables: Sequence[Version], one_off: str) -> None:
        super().__init__(formdata=request.args or None)
        self.timetables = {f"{each.plan_id}-{each.state}": each for each in timetables}
        self.when.choices = [("", one_off)] + [(key, _name(each)) for key, each in self.timetables.items()]

    def validate_day(self, field: DateField) -> None:
        if field.data and field.data.year not in YEARS:
            raise ValidationError(field.gettext("Not a valid date value."))

    @property
    def date(self) -> date:
        return self.day.data or today()

    @property
    def every_week(self) -> FinderScope | None:
        version = self.timetables.get(self.when.data)
        return FinderScope.of_semester(version) if version else None


class RoomForm(SearchForm):
    weekday = SelectField(lazy_gettext("Day of the week"), default=WEEKDAYS[0])
    start = StringField(
        lazy_gettext("From what time"), [InputRequired()], render_kw=_CLOCK | {"placeholder": "08.00"}
    )
    end = StringField(
        lazy_gettext("Until what time"), [InputRequired()], render_kw=_CLOCK | {"placeholder": "09.40"}
    )
    size = IntegerField(lazy_gettext("People (optional)"), [Optional(), NumberRange(0, 100_000)])
    kind = SelectField(lazy_gettext("Kind of room"), default="", validate_choice=False)

    def __init__(self, timetables: Sequence[Version], kinds: set[str]) -> None:
        super().__init__(timetables, gettext("On one date"))
        self.weekday.choices = [(day, write_day(day)) for day in WEEKDAYS]
        self.kind.choices = [("", gettext("Any kind")), *((each, each) for each in sorted(kinds - {""}))]


class TimeForm(SearchForm):
    minutes = IntegerField(
        lazy_gettext("At least how many minutes"), [Optional(), NumberRange(5, 720)], default=_USUAL_MINUTES
    )
    lecturers = SelectMultipleField(lazy_gettext("Lecturers"), validate_choice=False)
    groups = SelectMultipleField(lazy_gettext("Groups"), validate_choice=False)
    students = StringField(
        lazy_gettext("Students, by number (NIM)"), [Length(max=2000), Regexp(r"[^\0]*\Z")], default=""
    )

    def __init__(self, timetables: Sequence[Version]) -> None:
        super().__init__(timetables, gettext("In the week of one date"))

    @property
    def length(self) -> int:
        return self.minutes.data or _USUAL_MINUTES

    @property
    def student_codes(self) -> list[str]:
        return re.findall(r"[^\s,;]+", self.students.data or "")


def _name(version: Version) -> str:
    if version.state == "draft":
        return str(gettext("Every week of %(plan)s, by its draft", plan=version.plan.name))
    return str(gettext("Every week of %(plan)s", plan=version.plan.name))


@pages.get("/rooms")
@allow(is_lecturer_or_staff)
def rooms() -> ResponseReturnValue:
    form = RoomForm(
        finder.list_timetables(acting_user()), {each.kind for each in finder.read_finder_rooms().values()}
    )
    found = holiday = None
    if "start" in request.args and form.validate():
        with form.showing_refusal():
            scope, data = form.every_week or FinderScope(form.date, form.date), form.data
            hours = form.minutes_in("start", 0), form.minutes_in("end", END_OF_DAY)
            found = finder.find_free_rooms(scope, data["weekday"], hours, data["size"] or 0, data["kind"])
            holiday = None if scope.version else scope.holidays.get(form.date)
    return render_list(
        "teaching/timetables/free_rooms.html", form=form, found=found, holiday=holiday
    ), form.status


@pages.get("/times")
@allow(is_lecturer_or_staff)
def times() -> ResponseReturnValue:
    timetables = finder.list_timetables(acting_user())
    form, lecturers, groups = (
        TimeForm(timetables),
        list_active_lecturers(),
        finder.list_finder_groups(timetables),
    )
    people: list[Holder] = [each for each in lecturers if str(each.id) in (form.lecturers.data or ())]
    people += [each for each in groups if str(each.id) in (form.groups.data or ())]
    days = None
    if (people or form.student_codes) and form.validate():
        with form.showing_refusal():
            everyone = [*people, *finder.require_students(form.student_codes)]
            days = finder.find_free_times(
                form.every_week or FinderScope.of_week(form.date), everyone, form.length
            )
    page = render_list(
        "teaching/timetables/free_times.html",
        form=form,
        lecturers=lecturers,
        groups=groups,
        people=people,
        days=days,
    )
    return page, form.status
