"""The course catalogue."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext

from sqlalchemy import ColumnElement, select

from portal.messages import Value, say
from portal.models.accounts import User
from portal.models.activities import Class
from portal.models.faculty import Course
from portal.models.versions import Placement
from portal.services.bookings.consequences import is_in_unfinished_plan, watching_agendas
from portal.services.common.access import is_staff, managed_courses, manages_programme
from portal.services.common.errors import RefusedError
from portal.services.records.fields import CODE, NAME, Field, Typed, make_flag_field, make_number_field
from portal.services.records.programmes import make_programme_filter, read_programme_choices
from portal.services.records.register import Register


class Courses(Register):
    model = Course
    title = say("Courses")
    add_label = say("Add a course")
    advice = say("The catalogue from which each semester opens its sections.")
    headings = (
        *(say("Name"), say("Code"), say("Credits")),
        *(say("Programme"), say("Semester of study"), say("Remarks")),
    )
    fields = (
        CODE,
        NAME,
        make_number_field("credits", say("Credits"), (1, 24), help=say("One credit is one period a week.")),
        Field(
            "programme_id",
            say("Programme"),
            int,
            say("Leave it blank for a course of the whole faculty."),
            control="one",
            blank=None,
            choices=read_programme_choices,
        ),
        Field("level", say("Semester of study"), help=say("For example: 3.")),
        make_flag_field(
            "practicum", say("Practicum"), say("It is held in a lab, and each credit takes two periods.")
        ),
    )
    filters = (make_programme_filter(Course),)

    def open_to(self, user: User) -> bool:
        return is_staff(user)

    def managed_by(self, user: User) -> ColumnElement[bool]:
        return managed_courses(user)

    def settle(self, user: User, record: Course) -> None:
        if not manages_programme(user, record.programme_id):
            raise RefusedError(say("Choose a programme that you coordinate."), field="programme_id")

    def cells(self, record: Course) -> Sequence[Value]:
        programme = record.programme.label if record.programme else ""
        remark = say("Practicum") if record.practicum else ""
        return record.label, record.code, record.credits or "", programme, record.level, remark

    def watch(self, records: Sequence[Course], typed: Mapping[str, Typed]) -> AbstractContextManager[None]:
        taught = Placement.activity_id.in_(
            select(Class.id).where(Class.course_id.in_([each.id for each in records]))
        )
        return watching_agendas(is_in_unfinished_plan(), taught) if records else nullcontext()
