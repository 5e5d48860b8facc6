"""The problem that Generate solves: a plan's own tables, surrounded by what others have published."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace

from portal.engine import problem
from portal.engine.problem import Problem
from portal.models.plans import Plan, PlanPart
from portal.models.versions import Version
from portal.services.plans.cache import cache_for_plan
from portal.services.plans.kinds import kind_of
from portal.services.plans.pinning import Decisions, read_decisions, read_pinned_tables
from portal.services.plans.placements import version_to_engine
from portal.services.plans.stand_ins import SurroundedProblem
from portal.tables.build import build_problem


def read_problem(plan: Plan) -> Problem:
    """Reads the whole plan's problem, with what other published plans book of its people and rooms."""
    return read_surrounded_problem(plan.whole).problem


def read_surrounded_problem(
    part: PlanPart, *, avoid_exams: bool = True, decisions: Decisions | None = None
) -> SurroundedProblem:
    """Reads the part's problem with all that is published around it. A timetable may ignore the exams.

    To judge a version, give its `decisions`. Otherwise they are those that the next draft inherits.
    """
    holding = read_decisions(part) if decisions is None else decisions
    name = ("surrounded", part.programme_id, avoid_exams, repr(holding))
    return cache_for_plan(part.plan, name, lambda: _surround(part, avoid_exams, holding))


def with_activities(problem: Problem, codes: Container[str]) -> Problem:
    """Returns the problem with only the activities that have these codes, and their pins."""
    return replace(
        problem,
        activities=tuple(each for each in problem.activities if each.id in codes),
        pins=tuple(pin for pin in problem.pins if pin.id in codes),
    )


def _surround(part: PlanPart, avoid_exams: bool, decisions: Decisions) -> SurroundedProblem:
    own = read_own_problem(part.plan, decisions)
    if part.programme:
        own = with_activities(
            own, {each.id for each in own.activities if each.programme == part.programme.code}
        )
    return kind_of(part.plan).surround(part, own, avoid_exams=avoid_exams)


def read_own_problem(plan: Plan, decisions: Decisions | None = None) -> Problem:
    """Reads the problem of the plan's tables alone. A round also avoids holidays, and omits held exams."""
    holding = read_decisions(plan.whole) if decisions is None else decisions
    return cache_for_plan(plan, ("own problem", repr(holding)), lambda: _build_own_problem(plan, holding))


def _build_own_problem(plan: Plan, decisions: Decisions) -> Problem:
    tables = read_pinned_tables(plan, decisions)
    return kind_of(plan).adapt_problem(plan, tables, build_problem(tables))


def list_movable(surrounded: SurroundedProblem, version: Version | None) -> tuple[problem.Placement, ...]:
    """Lists the placements that a search may move: no held or withdrawn exam, no other programme's class."""
    return surrounded.own_placements(version_to_engine(version)) if version else ()


def list_published_instead(
    surrounded: SurroundedProblem, own: tuple[problem.Placement, ...], published: Version | None
) -> tuple[problem.Placement, ...]:
    """Lists the published places of the meetings that `own` lacks: to their people, any other is a move."""
    lacking = Counter({code: len(each.meetings) for code, each in surrounded.own_activities.items()})
    lacking.subtract(each.id for each in own)
    starts, lengths = {(at.id, at.day, at.start) for at in own}, {(at.id, at.end - at.start) for at in own}
    others = (at for at in list_movable(surrounded, published) if (at.id, at.day, at.start) not in starts)
    found = []
    # Of a class's meetings, one as long as a placed one is likely to be that one before it was moved.
    for at in sorted(others, key=lambda at: (at.id, at.end - at.start) in lengths):
        if lacking[at.id] > 0:
            lacking[at.id] -= 1
            found.append(at)
    return tuple(found)
