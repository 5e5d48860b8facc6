"""Lecturers' times away, and the exams and class meetings that are rearranged."""

from portal.models.accounts import User
from portal.models.activities import Activity, Defense
from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.models.versions import Placement
from portal.services.access.exams import is_candidate, manages_exam
from portal.services.access.plans import may_manage
from portal.services.access.roles import coordinated_codes, coordinated_programmes, is_office, is_seated


def may_keep_diary_of(user: User, lecturer: Lecturer) -> bool:
    """The lecturer, or staff on their behalf. A lecturer who names no programme serves them all."""
    codes = coordinated_codes(user)
    coordinates = bool(codes) and (not lecturer.programmes or not codes.isdisjoint(lecturer.programmes))
    return user.lecturer_id == lecturer.id or is_office(user) or coordinates


def may_free_time(user: User, plan: Plan, lecturer: Lecturer) -> bool:
    """What is given up for one plan may be a time away that holds in all."""
    return may_manage(user, plan) and may_keep_diary_of(user, lecturer)


def may_rearrange(user: User, activity: Activity) -> bool:
    """Read why a lecturer cannot come to this class or exam, and settle it."""
    if isinstance(activity, Defense):
        manages = may_manage(user, activity.plan) or manages_exam(user, activity)
        return manages and not is_candidate(user, activity)
    return may_manage(user, activity.plan) or activity.programme_id in coordinated_programmes(user)


def may_excuse(user: User, lecturer_id: int, activity: Activity) -> bool:
    return user.lecturer_id == lecturer_id or may_rearrange(user, activity)


def may_change_meeting(user: User, published: Placement) -> bool:
    return is_seated(user, published) or may_rearrange(user, published.activity)
