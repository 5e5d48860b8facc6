"""What every "what if" starts from: today's data and the current schedule."""

from hashlib import sha256

from portal.engine.problem import Placement
from portal.models.plans import Plan
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import (
    engine_placements,
    latest_version,
)


def fingerprint(plan: Plan) -> str:
    """An answer that holds another was made from data that has changed since. Exams come and go."""
    return sha256(repr(setting_of(plan, exams=False).problem).encode()).hexdigest()


def current_placements(plan: Plan) -> tuple[Placement, ...]:
    version = latest_version(plan)
    return engine_placements(version) if version else ()
