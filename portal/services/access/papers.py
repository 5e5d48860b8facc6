"""Letters and their signers."""

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.versions import Placement
from portal.services.access.exams import manages_exam, may_open_exam, may_see_panels_work
from portal.services.access.plans import may_manage
from portal.services.access.roles import manages_programme


def may_set_signer(user: User, programme: Programme | None) -> bool:
    """With no programme it is the faculty's signer."""
    return manages_programme(user, programme.id if programme else None)


def may_issue(user: User, plan: Plan, defense: Defense | None) -> bool:
    """The papers of one exam, or else those of the whole plan."""
    return manages_exam(user, defense) if defense else may_manage(user, plan)


def may_fetch_letter(user: User, kind: str, published: Placement) -> bool:
    """The student has their invitation, and the panel its letter of assignment too."""
    if kind == "assignment":
        return may_see_panels_work(user, published)
    return kind == "invitation" and may_open_exam(user, published)
