"""The register of students."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import ColumnElement, select

from portal.messages import Message, Value, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Student
from portal.services.common.access import is_staff, managed_students, manages_student
from portal.services.common.errors import RefusedError
from portal.services.exams.archiving import reinstate_student, withdraw_student
from portal.services.records.fields import CODE, EMAIL, NAME, PHONE, Choices, Field, make_number_field
from portal.services.records.programmes import make_programme_filter, read_programme_choices
from portal.services.records.register import RecordFilter, Register
from portal.tables.values import gpa


def _read_cohort_choices(user: User) -> Choices:
    query = select(Student.cohort).where(managed_students(user), Student.cohort != "").distinct()
    return {cohort: cohort for cohort in sorted(db.session.scalars(query), reverse=True)}


class Students(Register):
    model = Student
    title = say("Students")
    add_label = say("Add a student")
    advice = say("Everyone who writes a thesis, or needs to see their timetable.")
    headings = (say("Name"), say("NIM"), say("Programme"), say("Cohort"), say("E-mail"))
    searched = ("code", "name", "email")
    fields = (
        replace(CODE, label=say("NIM"), help=say("The student number. It cannot change later.")),
        NAME,
        Field(
            "programme_id", say("Programme"), int, control="one", blank=None, choices=read_programme_choices
        ),
        Field("cohort", say("Cohort"), help=say("The year of entry, such as 2022. Semesters count from it.")),
        EMAIL,
        PHONE,
        make_number_field("credits", say("Credits earned"), (0, 1000), section=say("Their studies")),
        Field("gpa", say("GPA"), gpa, control="decimal", blank=None),
        make_number_field("semesters_on_leave", say("Semesters on leave"), (0, 50), blank=0),
    )
    filters = (
        make_programme_filter(Student),
        RecordFilter(
            "cohort",
            say("Cohort"),
            say("All cohorts"),
            _read_cohort_choices,
            lambda chosen: Student.cohort == chosen,
        ),
    )

    def open_to(self, user: User) -> bool:
        return is_staff(user)

    def managed_by(self, user: User) -> ColumnElement[bool]:
        return managed_students(user)

    def cells(self, record: Student) -> Sequence[Value]:
        programme = record.programme.label if record.programme else ""
        return record.label, record.code, programme, record.cohort, record.email

    def settle(self, user: User, record: Student) -> None:
        if not manages_student(user, record):
            raise RefusedError(say("Choose a programme that you coordinate."), field="programme_id")

    def release(self, user: User, record: Student) -> None:
        withdraw_student(user, record)

    def reinstate(self, user: User, record: Student) -> list[Message]:
        return list(reinstate_student(user, record))
