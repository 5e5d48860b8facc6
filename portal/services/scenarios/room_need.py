"""How few rooms are enough?"""

from typing import Any

from portal.engine.explain.fewest_rooms import OneFewer, fewest_rooms
from portal.engine.message import say
from portal.engine.problem import Problem
from portal.engine.schedule import Progress
from portal.models.jobs import Job
from portal.services.errors import RefusedError
from portal.services.jobs.latest import avoided_exams
from portal.services.jobs.search import Search
from portal.services.scenarios.basis import fingerprint
from portal.services.schedules.members import rooms_of
from portal.services.schedules.problems import own_problem
from portal.services.schedules.surroundings import surroundings_of

TASK = "fewest_rooms"
_USUAL_SECONDS = 120.0  # at most; a proof ends it sooner


def find_fewest_rooms(job: Job, search: Search) -> dict[str, Any] | None:
    plan = job.plan
    surroundings = surroundings_of(plan, exams=avoided_exams(plan))
    problem, basis = surroundings.closing(own_problem(plan)), fingerprint(plan)
    labels = {room.code: room.label for room in rooms_of(plan)}
    if not labels:
        raise RefusedError(say("The semester has no rooms, so its classes will get none."))
    search.leave_database()
    search.report(Progress("improving", 0, 0, 0))
    found = fewest_rooms(problem, search.time_limit or _USUAL_SECONDS, search.should_stop)
    if search.should_stop():
        return None
    # Closing a neighbour's time in all weeks asks more than Generate does, so it proves nothing.
    is_exact = all(each.activity.weeks == "every" for each in surroundings.other_plans)
    enough = {use.room for use in found.rooms}
    return {
        "basis": basis,
        "placed": found.schedule.verdict.placed,
        "total": found.schedule.verdict.total,
        "proved": found.proved and is_exact,
        "rooms": [{"name": labels[use.room], "used": use.used, "open": use.open} for use in found.rooms],
        "spare": {code: label for code, label in labels.items() if code not in enough},
        "one_fewer": found.one_fewer and _one_fewer(problem, found.one_fewer, labels, is_exact),
    }


def _one_fewer(problem: Problem, trial: OneFewer, labels: dict[str, str], is_exact: bool) -> dict[str, Any]:
    names = {each.id: each.name or each.id for each in problem.activities}
    by_reason: dict[str, dict[str, Any]] = {}
    for each in trial.schedule.unplaced:
        entry = by_reason.setdefault(str(each.reason), {"reason": each.reason.to_json(), "classes": []})
        entry["classes"].append(names[each.id])
    return {
        "room": labels[trial.room],
        "placed": trial.schedule.verdict.placed,
        "proved": is_exact and trial.schedule.status == "optimal",
        "left_out": list(by_reason.values()),
    }
