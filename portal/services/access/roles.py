"""What a user is. Every other rule builds on these."""

from portal.models.accounts import User
from portal.models.versions import Placement


def signed_in(user: User) -> bool:
    return not user.archived


def is_administrator(user: User) -> bool:
    return any(held.role == "administrator" for held in user.roles)


def is_office(user: User) -> bool:
    """Has the office's powers over the whole faculty."""
    return any(held.role in ("administrator", "office") for held in user.roles)


def is_staff(user: User) -> bool:
    """Has the office's powers over at least one programme."""
    return is_office(user) or bool(coordinated_programmes(user))


def is_lecturer(user: User) -> bool:
    return user.lecturer_id is not None


def is_student(user: User) -> bool:
    return user.student_id is not None


def is_lecturer_or_staff(user: User) -> bool:
    return is_lecturer(user) or is_staff(user)


def has_diary(user: User) -> bool:
    return user.lecturer_id is not None or user.student_id is not None


def coordinated_programmes(user: User) -> set[int]:
    return {held.programme_id for held in user.roles if held.programme_id is not None}


def manages_programme(user: User, programme_id: int | None) -> bool:
    """What has no programme is the whole faculty's, and so the office's alone."""
    return is_office(user) or programme_id in coordinated_programmes(user)


def coordinated_codes(user: User) -> set[str]:
    """Lecturers and rooms list their programmes by code."""
    return {held.programme.code for held in user.roles if held.programme}


def is_seated(user: User, placement: Placement) -> bool:
    """They teach it, or are on its panel."""
    return any(seat.lecturer_id == user.lecturer_id for seat in placement.seats)
