"""What does this lecturer's wish cost the others?"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from portal.engine.message import Message, as_message, say
from portal.engine.problem import Problem
from portal.engine.rules.catalogue import RULES
from portal.engine.schedule import Schedule, Verdict
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.jobs import Job
from portal.services.errors import RefusedError
from portal.services.jobs.latest import avoided_exams
from portal.services.jobs.search import Search
from portal.services.scenarios.basis import current_placements, fingerprint
from portal.services.schedules.problems import own_problem
from portal.services.schedules.stand_ins import Setting
from portal.services.schedules.surroundings import surroundings_of

TASK = "wish_cost"


def price_wishes(job: Job, search: Search) -> dict[str, Any] | None:
    """Each search starts from the best before it, and the last word is with the wishes in force.

    So what the search without them found by luck is found with them too, and is not laid at their door.
    """
    plan, lecturer = job.plan, db.session.get_one(Lecturer, int(job.topic))
    who, own, basis = lecturer.code, own_problem(plan), fingerprint(plan)
    if (wishless := _without_wishes(own, who)) == own:
        raise RefusedError(say("{who} has no wishes in this semester.", who=lecturer.label))
    surroundings = surroundings_of(plan, exams=avoided_exams(plan))
    bound, free = surroundings.around(own), surroundings.around(wishless)
    held = search.solve_in(bound, current_placements(plan))
    freed = search.solve_in(free, held.placements)
    proved = held.status == freed.status == "optimal"
    if not proved and _rank(freed.verdict) < _rank(free.judge(held.placements)):
        held = min(held, _with_wishes_again(bound, freed, search), key=lambda each: _rank(each.verdict))
    if search.should_stop():
        return None
    before = free.judge(held.placements)
    after = min(before, freed.verdict, key=_rank)
    # A schedule that places more has more to be charged for, so its points say nothing.
    gains = _gains(own, who, before, after) if after.placed == before.placed else []
    points = max(0, sum(points for _, points in gains))
    names = {each.id: each.name or each.id for each in own.activities}
    return {
        "basis": basis,
        "proved": proved,
        "meetings": after.placed - before.placed,
        "classes": [names[code] for code in before.missing if code not in after.missing],
        "points": points,
        "of": before.cost,
        "gains": [{"who": name.to_json(), "points": each} for name, each in gains if points],
    }


def _without_wishes(problem: Problem, who: str) -> Problem:
    """All that the survey asks: their painted week and their limits."""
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


def _with_wishes_again(bound: Setting, freed: Schedule, search: Search) -> Schedule:
    start = freed.placements
    if bound.judge(start).faults:
        start = search.solve_in(bound, keeping=start).placements
    return search.solve_in(bound, start)


def _rank(verdict: Verdict) -> tuple[int, int]:
    return -verdict.placed, verdict.cost


def _gains(problem: Problem, who: str, before: Verdict, after: Verdict) -> list[tuple[Message, int]]:
    """The largest first; a loss is negative."""
    gains = _burdens(before)
    gains.subtract(_burdens(after))
    return list(_named(problem, who, gains))


def _burdens(verdict: Verdict) -> Counter[tuple[str, str]]:
    """By person, or by rule where it burdens nobody in particular."""
    burdens: Counter[tuple[str, str]] = Counter()
    for each in (each for each in verdict.violations if each.cost):
        party = RULES[each.rule].party
        burdens[(party, each.people[0]) if each.people else ("rule", each.rule)] += each.cost
    return burdens


def _named(problem: Problem, who: str, gains: Counter[tuple[str, str]]) -> Iterator[tuple[Message, int]]:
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
