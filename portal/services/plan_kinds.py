"""The kinds of plan that the portal has. A new one is added here."""

from portal.services.exams.kind import RoundKind
from portal.services.plans.kinds import register_kind
from portal.services.teaching.kind import SemesterKind

PLAN_KINDS = (RoundKind(), SemesterKind())


def register_plan_kinds() -> None:
    """Makes them known to the core. Every process that reads a plan calls this first."""
    for kind in PLAN_KINDS:
        register_kind(kind)
