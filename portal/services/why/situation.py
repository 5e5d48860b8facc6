"""The schedule and the data that a question is about. An answer holds only while both stay the same."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

from portal.engine.message import say
from portal.engine.problem import Placement
from portal.engine.schedule import Verdict
from portal.models.faculty import Programme
from portal.models.jobs import Job
from portal.models.plans import Plan
from portal.services.errors import RefusedError
from portal.services.jobs.latest import avoided_exams
from portal.services.jobs.rows import programme_of
from portal.services.schedules.problems import setting_of
from portal.services.schedules.stand_ins import Setting
from portal.services.schedules.versions import latest_version, movable_in


@dataclass(frozen=True)
class Situation:
    plan: Plan
    programme: Programme | None
    exams: bool  # whether the last search kept clear of them
    setting: Setting
    placements: tuple[Placement, ...]

    @cached_property
    def verdict(self) -> Verdict:
        return self.setting.judge(self.placements)

    @cached_property
    def fingerprint(self) -> str:
        problem = self.setting.problem
        unordered = sorted(map(repr, (*problem.availability, *self.placements)))
        return hashlib.sha256(repr((replace(problem, availability=()), unordered)).encode()).hexdigest()

    def outdates(self, job: Job | None) -> bool:
        return bool(job and job.answer and job.answer["fingerprint"] != self.fingerprint)


def situation_of(plan: Plan, programme: Programme | None = None) -> Situation:
    """Of the draft, or else of what is published."""
    exams = avoided_exams(plan, programme)
    setting = setting_of(plan, programme, exams=exams)
    return Situation(plan, programme, exams, setting, movable_in(setting, latest_version(plan, programme)))


def situation_asked_about(job: Job) -> Situation:
    situation = situation_of(job.plan, programme_of(job))
    if situation.verdict.faults:  # whatever broke the schedule would be given as the cause
        raise RefusedError(say("This schedule no longer agrees with the data. Repair it first."))
    return situation
