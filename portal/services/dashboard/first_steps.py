"""The way from an empty portal to its first published schedules, ticked off from what is stored."""

from sqlalchemy import ColumnElement

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import any_row
from portal.models.faculty import Lecturer, Programme, Room, Student
from portal.models.plans import Plan, Round, Semester
from portal.models.versions import Version
from portal.services.access import is_office
from portal.services.faculty import current_faculty, today

_KINDS = ("timetable", "exams")


def first_steps(user: User) -> dict[str, bool]:
    """Whether each step is done, in order. Empty once a timetable and an exam round have been published."""
    faculty = current_faculty()
    if faculty.is_demo or not is_office(user):
        return {}
    timetable, exams = (any_row(Version, Version.state == "published", _is_of(kind)) for kind in _KINDS)
    if timetable and exams:
        return {}
    return {
        "faculty": bool(faculty.name),
        "programmes": any_row(Programme, ~Programme.archived),
        "lecturers": any_row(Lecturer, ~Lecturer.archived),
        "rooms": any_row(Room, ~Room.archived),
        "students": any_row(Student, ~Student.archived),
        "accounts": any_row(User, User.lecturer_id.is_not(None) | User.student_id.is_not(None)),
        "semester": timetable or any_row(Semester, ~Semester.archived, Semester.last_day >= today()),
        "timetable": timetable,
        "round": any_row(Round, ~Round.archived),
        "candidate": any_row(Defense),
        "exams": exams,
    }


def _is_of(kind: str) -> ColumnElement[bool]:
    return Version.plan.has(Plan.kind == kind)
