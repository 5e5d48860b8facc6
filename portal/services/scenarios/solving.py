"""Finds a scenario's schedule, and makes it the semester's own."""

from dataclasses import replace
from typing import Any

from portal.engine.message import say
from portal.engine.schedule import Verdict
from portal.models.accounts import User
from portal.models.database import db
from portal.models.jobs import Job
from portal.models.plans import Plan
from portal.models.scenarios import Scenario
from portal.services.access import found, may_manage, require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.jobs.latest import avoided_exams
from portal.services.jobs.questions import ask, questions_of
from portal.services.jobs.schedule_json import placements_from_json, schedule_from_json, schedule_to_json
from portal.services.jobs.search import Search
from portal.services.scenarios.basis import current_placements, fingerprint
from portal.services.scenarios.changes import apply_changes
from portal.services.schedules.generating import refuse_empty
from portal.services.schedules.locks import refuse_locked_draft
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import save_draft
from portal.services.transaction import rehearsal, transaction

TASK = "scenario"


def ask_about(user: User, plan: Plan, task: str, topic: str = "") -> Job | None:
    require(may_manage(user, plan))
    refuse_empty(plan)
    return ask(user, plan, task, topic)


def ask_for_schedule(user: User, scenario: Scenario) -> Job | None:
    with transaction():
        scenario.adopted = False
        return ask_about(user, scenario.semester, TASK, str(scenario.id))


def solve_scenario(job: Job, search: Search) -> dict[str, Any]:
    with rehearsal():
        scenario = found(db.session.get(Scenario, int(job.topic)))
        plan, few_moves = scenario.semester, scenario.few_moves
        basis, current, preset, rules = fingerprint(plan), current_placements(plan), plan.preset, plan.rules
        apply_changes(scenario)
        setting = setting_of(plan, exams=avoided_exams(plan))
    schedule = search.solve_in(setting, start=current, keeping=current if few_moves else ())
    # Points under two presets say nothing of each other, so all are counted by the semester's rules.
    yardstick = replace(setting, problem=replace(setting.problem, preset=preset, rules=rules))
    figures = figures_of(yardstick.judge(schedule.placements))
    answer = {
        "basis": basis,
        "schedule": schedule_to_json(schedule),
        "cost": schedule.cost,
        "figures": figures,
    }
    if few_moves and current:
        answer["repair"] = [schedule.verdict.units("moves"), schedule.fewest_moves]
    return answer


def figures_of(verdict: Verdict) -> dict[str, Any]:
    costs: dict[str, int] = {}
    for each in verdict.violations:
        if each.cost:
            costs[each.rule] = costs.get(each.rule, 0) + each.cost
    return {"placed": verdict.placed, "total": verdict.total, "costs": costs, "faults": len(verdict.faults)}


def adopt(user: User, scenario: Scenario) -> None:
    """Its changes become the semester's, and its schedule the draft. Nothing is published."""
    plan = scenario.semester
    require(may_manage(user, plan))
    with transaction():
        if scenario.adopted:
            return
        refuse_locked_draft(plan)
        job = questions_of(plan, TASK).get(str(scenario.id))
        if not (job and job.answer):
            raise RefusedError(say("This scenario has no schedule yet."))
        if job.answer["basis"] != fingerprint(plan):
            raise RefusedError(say("The semester has changed since this was worked out. Work it out again."))
        apply_changes(scenario)
        stored = job.answer["schedule"]
        verdict = setting_of(plan, exams=False).judge(placements_from_json(stored["placements"]))
        draft = save_draft(plan, schedule_from_json(stored, verdict))
        if repair := job.answer.get("repair"):
            draft.ending, (draft.moves, draft.fewest_moves) = "repaired", repair
        scenario.adopted = True
        audit(user, "scenario.adopt", plan, name=scenario.name or f"#{scenario.id}")
