"""The way from an empty portal to its first published schedule, ticked off from what is stored."""

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import any_row
from portal.models.faculty import Lecturer, Programme, Room, Student
from portal.models.plans import Round
from portal.models.versions import Version
from portal.services.access import is_office
from portal.services.faculty import current_faculty


def first_steps(user: User) -> dict[str, bool]:
    """Whether each step is done, in order. Empty once a schedule has been published."""
    faculty = current_faculty()
    if faculty.is_demo or not is_office(user) or any_row(Version, Version.state == "published"):
        return {}
    return {
        "faculty": bool(faculty.name),
        "programmes": any_row(Programme, ~Programme.archived),
        "lecturers": any_row(Lecturer, ~Lecturer.archived),
        "rooms": any_row(Room, ~Room.archived),
        "students": any_row(Student, ~Student.archived),
        "accounts": any_row(User, User.lecturer_id.is_not(None) | User.student_id.is_not(None)),
        "round": any_row(Round, ~Round.archived),
        "candidate": any_row(Defense),
        "generate": any_row(Version),
        "publish": False,
    }
