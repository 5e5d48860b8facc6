"""The question "what blocks it?" about a class or exam that is left out, and the situation it is asked in."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from portal.engine.explain.blocking import MOST_NAMED, blocking_set
from portal.engine.problem import Party, Placement
from portal.engine.schedule import Verdict
from portal.engine.solve import prepare
from portal.messages import say
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.jobs import Job
from portal.models.plans import PlanPart
from portal.models.versions import Version
from portal.services.common.access import may_generate
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.transaction import dry_run
from portal.services.drafts.jobs import queue_job, read_jobs
from portal.services.drafts.problems import list_movable, read_surrounded_problem
from portal.services.drafts.search import Search
from portal.services.plans.kinds import kind_of
from portal.services.plans.stand_ins import SurroundedProblem
from portal.services.plans.standing import is_avoiding_exams
from portal.services.plans.versions import find_latest_version

CAUSE_TASK = "cause"
_SECONDS = 30


@dataclass(frozen=True)
class Situation:
    """A part's current schedule with its surrounded problem, about which questions are asked."""

    part: PlanPart
    avoids_exams: bool  # as the last search did
    surrounded: SurroundedProblem
    placements: tuple[Placement, ...]
    carried: tuple[str, ...] = ()  # codes of those that it left out, and that have gone on to another plan
    seen_as: str = ""  # the fingerprint that pages see, where a job asks as if the carried were back

    @cached_property
    def verdict(self) -> Verdict:
        return self.surrounded.judge(self.placements)

    @cached_property
    def fingerprint(self) -> str:
        if self.seen_as:
            return self.seen_as
        problem = self.surrounded.problem
        unordered = sorted(map(repr, (*problem.availability, *self.placements, *self.carried)))
        return hashlib.sha256(repr((replace(problem, availability=()), unordered)).encode()).hexdigest()

    def lacks(self, activity: Activity) -> bool:
        return activity.code in (*self.verdict.missing, *self.carried)

    def outdates(self, job: Job | None) -> bool:
        return bool(job and job.answer and job.answer["fingerprint"] != self.fingerprint)


def read_situation(part: PlanPart) -> Situation:
    """Reads the situation of the part's draft, or else of what is published."""
    exams = is_avoiding_exams(part)
    surrounded = read_surrounded_problem(part, avoid_exams=exams)
    version = find_latest_version(part)
    carried = tuple(each.code for each in list_carried_from(version)) if version else ()
    return Situation(part, exams, surrounded, list_movable(surrounded, version), carried)


def list_carried_from(version: Version) -> list[Activity]:
    """Lists what a version left out that has since been carried away, but could be taken back."""
    gone = [each.activity for each in version.left_out if each.activity.archived]
    return [each for each in kind_of(version.plan).list_carried(version.plan) if each in gone] if gone else []


def take_back_carried(user: User, situation: Situation) -> None:
    if situation.carried:
        kind_of(situation.part.plan).take_back_carried(user, situation.part.plan)


def read_job_situation(job: Job) -> Situation:
    """Reads the situation that a job asks about, with the carried back. It refuses one that breaks a rule."""
    situation = seen = read_situation(job.part)
    if seen.carried:
        with dry_run():
            take_back_carried(job.user, seen)
            situation = replace(read_situation(job.part), carried=seen.carried, seen_as=seen.fingerprint)
    if situation.verdict.faults:  # whatever broke the schedule would be given as the cause
        raise RefusedError(say("This schedule no longer agrees with the data. Repair it first."))
    return situation


def load_activity(user: User, part: PlanPart, activity_id: int) -> Activity:
    activity = found(db.session.get(Activity, activity_id))
    require(may_generate(user, part) and activity.plan_id == part.plan.id)
    require(part.programme in (None, activity.programme))
    return activity


def ask_for_cause(user: User, situation: Situation, activity: Activity) -> Job | None:
    """Asks what blocks a left-out activity, unless an answer still holds and time had not run out on it."""
    require(may_generate(user, situation.part))
    earlier = find_cause_job(situation, activity)
    is_settled = earlier and earlier.answer and earlier.answer["finding"] in ("smallest", "fits")
    if is_settled and not situation.outdates(earlier):
        return None
    if situation.verdict.faults or not situation.lacks(activity):
        return None
    part, topic = situation.part, _make_topic(situation, activity)
    return queue_job(user, part.plan, CAUSE_TASK, topic, programme=part.programme_id, code=activity.code)


def find_cause_job(situation: Situation, activity: Activity) -> Job | None:
    return read_jobs(situation.part.plan, CAUSE_TASK).get(_make_topic(situation, activity))


def list_named_people(situation: Situation, job: Job | None) -> list[tuple[Party, str]]:
    """Lists the lecturers and groups that a job's answer names, if it still holds."""
    if not (job and job.answer) or situation.outdates(job):
        return []
    return [(party, who) for party, who in job.answer["people"]]


def find_cause(job: Job, search: Search) -> dict[str, Any] | None:
    """Runs the job that finds what blocks a left-out activity."""
    situation, code = read_job_situation(job), job.arguments["code"]
    if code not in situation.verdict.missing:
        raise RefusedError(say("It is no longer left out."))
    search.leave_database()
    prepare()
    surrounded = situation.surrounded
    blocking = blocking_set(
        surrounded.problem, surrounded.whole(situation.placements), code, _SECONDS, search.should_stop
    )
    if search.should_stop() and blocking.finding == "unknown":
        return None
    return {
        "fingerprint": situation.fingerprint,
        "finding": blocking.finding,
        "message": blocking.message.to_json(),
        "people": [each for each in blocking.elements[:MOST_NAMED] if each.kind in ("lecturer", "group")],
    }


def _make_topic(situation: Situation, activity: Activity) -> str:
    return f"{activity.id} {situation.part.topic}"
