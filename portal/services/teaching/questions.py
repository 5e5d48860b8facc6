"""Two questions about a semester: how few rooms are enough, and what a lecturer's wishes cost the others."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from portal.engine.explain.fewest_rooms import OneFewer, fewest_rooms
from portal.engine.problem import Problem
from portal.engine.rules.catalogue import RULES
from portal.engine.schedule import Progress, Schedule, Verdict
from portal.messages import Message, as_message, say
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.jobs import Job
from portal.services.common.errors import RefusedError
from portal.services.drafts.problems import read_own_problem
from portal.services.drafts.search import Search
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.stand_ins import SurroundedProblem
from portal.services.plans.standing import is_avoiding_exams
from portal.services.teaching.problems import read_surroundings
from portal.services.teaching.scenarios import FINGERPRINT_KEY, fingerprint_semester, read_latest_placements

FEWEST_ROOMS = "fewest_rooms"
_USUAL_SECONDS = 120.0  # at most; a proof ends it sooner
WISH_COST = "wish_cost"


def find_fewest_rooms(job: Job, search: Search) -> dict[str, Any] | None:
    """Runs the job that finds how few rooms are enough, and what one fewer would leave out."""
    plan = job.plan
    surroundings = read_surroundings(plan.whole, avoid_exams=is_avoiding_exams(plan.whole))
    problem, fingerprint = surroundings.closing(read_own_problem(plan)), fingerprint_semester(plan)
    labels = {room.code: room.label for room in read_plan_rooms(plan)}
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
        FINGERPRINT_KEY: fingerprint,
        "placed": found.schedule.verdict.placed,
        "total": found.schedule.verdict.total,
        "proved": found.proved and is_exact,
        "rooms": [{"name": labels[use.room], "used": use.used, "open": use.open} for use in found.rooms],
        "spare": {code: label for code, label in labels.items() if code not in enough},
        "one_fewer": found.one_fewer and _one_fewer_to_json(problem, found.one_fewer, labels, is_exact),
    }


def _one_fewer_to_json(
    problem: Problem, trial: OneFewer, labels: dict[str, str], is_exact: bool
) -> dict[str, Any]:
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


def price_wishes(job: Job, search: Search) -> dict[str, Any] | None:
    """Runs the job that finds what one lecturer's wishes cost the others, by solving with and without them.

    Each search starts from the best before it, and the last one has the wishes. So what the search without
    them found by luck is found with them too, and is not blamed on them.
    """
    plan, lecturer = job.plan, db.session.get_one(Lecturer, int(job.topic))
    who, own, fingerprint = lecturer.code, read_own_problem(plan), fingerprint_semester(plan)
    if (wishless := _without_wishes(own, who)) == own:
        raise RefusedError(say("{who} has no wishes in this semester.", who=lecturer.label))
    surroundings = read_surroundings(plan.whole, avoid_exams=is_avoiding_exams(plan.whole))
    bound, free = surroundings.around(own), surroundings.around(wishless)
    held = search.solve_in(bound, read_latest_placements(plan))
    freed = search.solve_in(free, held.placements)
    proved = held.status == freed.status == "optimal"
    if not proved and _rank(freed.verdict) < _rank(free.judge(held.placements)):
        held = min(held, _solve_with_wishes(bound, freed, search), key=lambda each: _rank(each.verdict))
    if search.should_stop():
        return None
    before = free.judge(held.placements)
    after = min(before, freed.verdict, key=_rank)
    # A schedule that places more has more to be charged for, so its points say nothing.
    gains = _list_gains(own, who, before, after) if after.placed == before.placed else []
    points = max(0, sum(points for _, points in gains))
    names = {each.id: each.name or each.id for each in own.activities}
    return {
        FINGERPRINT_KEY: fingerprint,
        "proved": proved,
        "meetings": after.placed - before.placed,
        "classes": [names[code] for code in before.missing if code not in after.missing],
        "points": points,
        "of": before.cost,
        "gains": [{"who": name.to_json(), "points": each} for name, each in gains if points],
    }


def _without_wishes(problem: Problem, who: str) -> Problem:
    """Removes all that the survey asks of one lecturer: their painted week and their limits."""
    return replace(
        problem,
        availability=tuple(row for row in problem.availability if (row.party, row.who) != ("lecturer", who)),
        lecturers=tuple(
            replace(each, max_days=None, max_in_row=None, max_per_day=None, stay_in_room=False)
            if each.id == who
            else each
            for each in problem.lecturers
        ),
    )


def _solve_with_wishes(bound: SurroundedProblem, freed: Schedule, search: Search) -> Schedule:
    start = freed.placements
    if bound.judge(start).faults:
        start = search.solve_in(bound, keeping=start).placements
    return search.solve_in(bound, start)


def _rank(verdict: Verdict) -> tuple[int, int]:
    return -verdict.placed, verdict.cost


def _list_gains(problem: Problem, who: str, before: Verdict, after: Verdict) -> list[tuple[Message, int]]:
    """Lists who gains how many points without the wishes, the largest first. A loss is negative."""
    gains = _sum_burdens(before)
    gains.subtract(_sum_burdens(after))
    return list(_name_gains(problem, who, gains))


def _sum_burdens(verdict: Verdict) -> Counter[tuple[str, str]]:
    """Sums the costs by person, or by rule where they burden nobody in particular."""
    burdens: Counter[tuple[str, str]] = Counter()
    for each in (each for each in verdict.violations if each.cost):
        party = RULES[each.rule].party
        burdens[(party, each.people[0]) if each.people else ("rule", each.rule)] += each.cost
    return burdens


def _name_gains(problem: Problem, who: str, gains: Counter[tuple[str, str]]) -> Iterator[tuple[Message, int]]:
    names = {each.id: each.name or each.id for each in problem.lecturers}
    for (party, code), points in gains.most_common():
        if not points or (party, code) == ("lecturer", who):
            continue
        if party == "rule":
            yield say("The week as a whole: {rule}", rule=RULES[code].title), points
        elif party == "group":
            yield say("Group {code}", code=code), points
        else:
            yield as_message(names[code]), points
