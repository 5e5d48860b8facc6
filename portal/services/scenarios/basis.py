"""What every "what if" starts from: today's data and the current schedule."""

from hashlib import sha256

from portal.engine.problem import Placement
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.jobs.latest import latest_job
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import engine_placements, version_of


def fingerprint(plan: Plan) -> str:
    """An answer that holds another was made from data that has changed since. Exams come and go."""
    return sha256(repr(setting_of(plan, exams=False).problem).encode()).hexdigest()


def current_version(plan: Plan) -> Version | None:
    return version_of(plan, "draft") or version_of(plan, "published")


def current_placements(plan: Plan) -> tuple[Placement, ...]:
    version = current_version(plan)
    return engine_placements(version) if version else ()


def avoids_exams(plan: Plan) -> bool:
    """As the office chose when it last generated, so that like is compared with like."""
    job = latest_job(plan)
    return bool(job.arguments.get("exams", True)) if job else True
