"""The question "what blocks it?", about one class or exam that is left out."""

from typing import Any

from portal.engine.explain.blocking import MOST_NAMED, blocking_set
from portal.engine.message import say
from portal.engine.problem import Party
from portal.engine.solve import prepare
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import Job
from portal.models.plans import Plan
from portal.services.access import found, may_generate, require
from portal.services.errors import RefusedError
from portal.services.jobs.questions import ask, questions_of
from portal.services.jobs.search import Search
from portal.services.why.situation import Situation, situation_asked_about

TASK = "cause"
_SECONDS = 30


def activity_for(user: User, plan: Plan, programme: Programme | None, activity_id: int) -> Activity:
    activity = found(db.session.get(Activity, activity_id))
    require(may_generate(user, plan, programme) and activity.plan_id == plan.id and not activity.archived)
    require(programme in (None, activity.programme))
    return activity


def ask_for_cause(user: User, situation: Situation, activity: Activity) -> Job | None:
    """An answer that still holds is not asked for again, unless time had run out on it."""
    programme = situation.programme
    require(may_generate(user, situation.plan, programme))
    earlier = cause_of(situation, activity)
    is_settled = earlier and earlier.answer and earlier.answer["finding"] in ("smallest", "fits")
    if is_settled and not situation.outdates(earlier):
        return None
    if situation.verdict.faults or activity.code not in situation.verdict.missing:
        return None
    part = programme and programme.id
    return ask(user, situation.plan, TASK, _topic(situation, activity), programme=part, code=activity.code)


def cause_of(situation: Situation, activity: Activity) -> Job | None:
    return questions_of(situation.plan, TASK).get(_topic(situation, activity))


def people_named(situation: Situation, job: Job | None) -> list[tuple[Party, str]]:
    """By an answer that still holds."""
    if not (job and job.answer) or situation.outdates(job):
        return []
    return [(party, who) for party, who in job.answer["people"]]


def find_cause(job: Job, search: Search) -> dict[str, Any] | None:
    situation, code = situation_asked_about(job), job.arguments["code"]
    if code not in situation.verdict.missing:
        raise RefusedError(say("It is no longer left out."))
    search.leave_database()
    prepare()
    setting = situation.setting
    blocking = blocking_set(
        setting.problem, setting.whole(situation.placements), code, _SECONDS, search.should_stop
    )
    if search.should_stop() and blocking.finding == "unknown":
        return None
    return {
        "fingerprint": situation.fingerprint,
        "finding": blocking.finding,
        "message": blocking.message.to_json(),
        "people": [each for each in blocking.elements[:MOST_NAMED] if each.kind in ("lecturer", "group")],
    }


def _topic(situation: Situation, activity: Activity) -> str:
    return f"{activity.id} {situation.programme.id if situation.programme else ''}"
