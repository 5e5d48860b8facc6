"""Scenarios: changes to a semester that are tried without touching it, compared, and perhaps adopted."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from hashlib import sha256
from typing import Any

from sqlalchemy import select

from portal.engine.problem import Placement
from portal.engine.rules.catalogue import RULES
from portal.engine.schedule import Verdict
from portal.messages import Day, Message, as_message, say, series
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.availability import Pin
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.jobs import Job
from portal.models.plans import Plan, Semester
from portal.models.scenarios import Scenario
from portal.models.versions import LeftOut, Version
from portal.services.common.access import may_manage
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.transaction import dry_run, transaction
from portal.services.drafts.jobs import ask, forget, questions_of, refuse_empty
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.drafts.search import Search
from portal.services.plans.editing import refuse_archived, refuse_locked_draft
from portal.services.plans.members import activities_of, lecturers_of, rooms_of
from portal.services.plans.placements import (
    engine_placements,
    placements_from_json,
    schedule_from_json,
    schedule_to_json,
    stored_placements,
)
from portal.services.plans.rules import PRESETS
from portal.services.plans.standing import avoided_exams
from portal.services.plans.versions import find_draft, latest_version
from portal.services.teaching.wishes import Paint, Week, repaint, week_of

MOST_SCENARIOS = 8  # of one semester; more cannot be read side by side
FINGERPRINT_KEY = "basis"  # under which a job's answer holds the semester's fingerprint
TASK = "scenario"


def fingerprint_semester(plan: Plan) -> str:
    """Fingerprints the semester's problem, to tell an outdated answer. It omits exams, which come and go."""
    return sha256(repr(read_surrounded_problem(plan.whole, avoid_exams=False).problem).encode()).hexdigest()


def current_placements(plan: Plan) -> tuple[Placement, ...]:
    version = latest_version(plan.whole)
    return engine_placements(version) if version else ()


@dataclass(frozen=True)
class Terms:
    name: str = ""
    closed_rooms: Sequence[str] = ()
    closed_days: Sequence[str] = ()
    preset: str = ""
    few_moves: bool = False


def scenarios_of(plan: Semester) -> Sequence[Scenario]:
    return db.session.scalars(select(Scenario).filter_by(semester_id=plan.id).order_by(Scenario.id)).all()


def scenario_for(user: User, plan_id: int, scenario_id: int) -> Scenario:
    scenario = found(db.session.get(Scenario, scenario_id))
    require(scenario.semester_id == plan_id and may_manage(user, scenario.semester))
    return scenario


def add_scenario(user: User, plan: Semester, terms: Terms, form_key: str) -> Scenario:
    """Adds a scenario. The same `form_key` gives the same one, so that a form sent twice adds one."""
    require(may_manage(user, plan))
    with transaction():
        others = scenarios_of(plan)
        if same := next((each for each in others if each.form_key == form_key), None):
            return same
        if len(others) >= MOST_SCENARIOS:
            raise RefusedError(
                say("A semester holds {most} scenarios. Remove one first.", most=MOST_SCENARIOS)
            )
        scenario = Scenario(semester=plan, form_key=form_key)
        db.session.add(scenario)
        db.session.flush()
        change_scenario(user, scenario, terms)
    return scenario


def change_scenario(user: User, scenario: Scenario, terms: Terms) -> None:
    require(may_manage(user, scenario.semester))
    with transaction():
        for column, value in asdict(terms).items():
            setattr(scenario, column, value)
        _require_something_left(scenario)
        _start_over(scenario)


def lecturer_in(plan: Semester, lecturer_id: int | None) -> Lecturer:
    return found(next((each for each in lecturers_of(plan) if each.id == lecturer_id), None))


def week_in(scenario: Scenario, lecturer: Lecturer) -> Week:
    """Reads a lecturer's painted week with the scenario's changes laid over it."""
    real = week_of(scenario.semester, lecturer)
    tried = _painted(scenario, lecturer.code)
    return replace(real, paint={cell: tried.get(cell, level) for cell, level in real.paint.items()})


def try_wishes(user: User, scenario: Scenario, lecturer: Lecturer, paint: Paint) -> None:
    """Gives a lecturer other wishes in a scenario, keeping only the cells that differ from the real ones."""
    require(may_manage(user, scenario.semester))
    with transaction():
        real = week_of(scenario.semester, lecturer).paint
        cells = [[*cell, level] for cell, level in paint.items() if real.get(cell, level) != level]
        scenario.wishes = {who: own for who, own in (scenario.wishes | {lecturer.code: cells}).items() if own}
        _start_over(scenario)


def remove_scenario(user: User, scenario: Scenario) -> None:
    require(may_manage(user, scenario.semester))
    with transaction():
        forget(scenario.semester, TASK, str(scenario.id))
        db.session.delete(scenario)


def _start_over(scenario: Scenario) -> None:
    refuse_archived(scenario.semester)
    scenario.adopted = False
    forget(scenario.semester, TASK, str(scenario.id))


def _apply_changes(scenario: Scenario) -> None:
    """Makes a scenario's changes in the semester itself.

    A pin on a closed day is lifted. Classes and pins let go of a closed room, or it would stay in use.
    """
    _require_something_left(scenario)
    plan = scenario.semester
    closed = [room for room in rooms_of(plan) if room.code in scenario.closed_rooms]
    plan.unused_rooms = [*plan.unused_rooms, *(room.id for room in closed)]
    for lesson in activities_of(plan):
        lesson.rooms = [each for each in lesson.rooms if each.room not in closed]
    for lecturer in lecturers_of(plan):
        if lecturer.code in scenario.wishes:
            repaint(plan, lecturer, _painted(scenario, lecturer.code))
    plan.days = [day for day in plan.days if day not in scenario.closed_days]
    if preset := PRESETS.get(scenario.preset):
        plan.preset, plan.rules = "recommended", dict(preset.rules)
    for pin in db.session.scalars(select(Pin).join(Pin.activity).where(Activity.plan_id == plan.id)).all():
        if pin.day in scenario.closed_days:
            db.session.delete(pin)
        elif pin.room in closed:
            pin.room = None


def _require_something_left(scenario: Scenario) -> None:
    plan = scenario.semester
    if set(plan.days) <= set(scenario.closed_days):
        raise RefusedError(say("Leave at least one day."), field="closed_days")
    if (rooms := {room.code for room in rooms_of(plan)}) and rooms <= set(scenario.closed_rooms):
        raise RefusedError(say("Leave at least one room."), field="closed_rooms")


def _painted(scenario: Scenario, lecturer: str) -> Paint:
    return {(day, start): level for day, start, level in scenario.wishes.get(lecturer, ())}


def _changes_in_words(
    scenario: Scenario, lecturers: Mapping[str, str], rooms: Mapping[str, str]
) -> list[Message]:
    """Describes a scenario's changes. `lecturers` and `rooms` give the label of a code."""
    told = []
    if scenario.closed_rooms:
        told.append(say("Without {what}", what=series(rooms.get(c, c) for c in scenario.closed_rooms)))
    if scenario.closed_days:
        told.append(say("Without {what}", what=series(map(Day, scenario.closed_days))))
    told += [say("Other wishes of {who}", who=lecturers.get(code, code)) for code in scenario.wishes]
    if preset := PRESETS.get(scenario.preset):
        told.append(say("Rules: {preset}", preset=preset.title))
    if scenario.few_moves:
        told.append(say("As few classes as possible move"))
    return told or [say("No changes")]


def ask_about(user: User, plan: Plan, task: str, topic: str = "") -> Job | None:
    """Asks a question about a whole semester, and returns any new job for the caller to launch."""
    require(may_manage(user, plan))
    refuse_empty(plan.whole)
    return ask(user, plan, task, topic)


def ask_for_schedule(user: User, scenario: Scenario) -> Job | None:
    with transaction():
        scenario.adopted = False
        return ask_about(user, scenario.semester, TASK, str(scenario.id))


def solve_scenario(job: Job, search: Search) -> dict[str, Any]:
    """Runs the job that schedules a scenario, whose changes are made only in a dry run."""
    with dry_run():
        scenario = found(db.session.get(Scenario, int(job.topic)))
        plan, few_moves = scenario.semester, scenario.few_moves
        fingerprint, current, preset, rules = (
            fingerprint_semester(plan),
            current_placements(plan),
            plan.preset,
            plan.rules,
        )
        _apply_changes(scenario)
        surrounded = read_surrounded_problem(plan.whole, avoid_exams=avoided_exams(plan.whole))
    schedule = search.solve_in(surrounded, start=current, keeping=current if few_moves else ())
    # Points under two presets say nothing of each other, so all are counted by the semester's rules.
    yardstick = replace(surrounded, problem=replace(surrounded.problem, preset=preset, rules=rules))
    figures = _figures_of(yardstick.judge(schedule.placements))
    answer = {
        FINGERPRINT_KEY: fingerprint,
        "schedule": schedule_to_json(schedule),
        "cost": schedule.cost,
        "figures": figures,
    }
    if few_moves and current:
        answer["repair"] = [schedule.verdict.units("moves"), schedule.fewest_moves]
    return answer


def _figures_of(verdict: Verdict) -> dict[str, Any]:
    costs: dict[str, int] = {}
    for each in verdict.violations:
        if each.cost:
            costs[each.rule] = costs.get(each.rule, 0) + each.cost
    return {"placed": verdict.placed, "total": verdict.total, "costs": costs, "faults": len(verdict.faults)}


def adopt(user: User, scenario: Scenario) -> None:
    """Makes a scenario's changes the semester's, and its schedule the draft. Nothing is published."""
    plan = scenario.semester
    require(may_manage(user, plan))
    with transaction():
        if scenario.adopted:
            return
        refuse_locked_draft(plan.whole)
        job = questions_of(plan, TASK).get(str(scenario.id))
        if not (job and job.answer):
            raise RefusedError(say("This scenario has no schedule yet."))
        if job.answer[FINGERPRINT_KEY] != fingerprint_semester(plan):
            raise RefusedError(say("The semester has changed since this was worked out. Work it out again."))
        _apply_changes(scenario)
        stored = job.answer["schedule"]
        verdict = read_surrounded_problem(plan.whole, avoid_exams=False).judge(
            placements_from_json(stored["placements"])
        )
        draft = save_draft(plan.whole, schedule_from_json(stored, verdict))
        if repair := job.answer.get("repair"):
            draft.ending, (draft.moves, draft.fewest_moves) = "repaired", repair
        scenario.adopted = True
        audit(user, "scenario.adopt", plan, name=scenario.name or f"#{scenario.id}")


@dataclass(frozen=True)
class Figures:
    placed: int
    total: int
    costs: dict[str, int]  # by rule
    faults: int  # against what is a must today
    rooms: int
    moved: int | None  # classes; none for the current schedule, or without one

    @property
    def cost(self) -> int:
        return sum(self.costs.values())


@dataclass(frozen=True)
class Trial:
    """A scenario with its job and, once it is solved, its figures."""

    scenario: Scenario
    changes: list[Message]
    job: Job | None
    figures: Figures | None
    is_stale: bool
    seen: str  # the `fingerprint` of the draft that adopting it replaces

    @property
    def title(self) -> Message:
        return as_message(self.scenario.name or series(self.changes, "; "))


@dataclass(frozen=True)
class Comparison:
    fingerprint: str
    current: Figures | None
    trials: list[Trial]

    @property
    def solved(self) -> list[Trial]:
        return [each for each in self.trials if each.figures and not each.scenario.adopted]

    @property
    def rules(self) -> dict[str, Message]:
        columns = [self.current, *(each.figures for each in self.solved)]
        charged = {rule for each in columns if each for rule in each.costs}
        return {name: rule.title for name, rule in RULES.items() if name in charged}

    def outdates(self, answer: Mapping[str, Any]) -> bool:
        """Whether a job's answer was worked out from data that has changed since."""
        return bool(answer[FINGERPRINT_KEY] != self.fingerprint)


def compare(plan: Semester, scenarios: Sequence[Scenario]) -> Comparison:
    """Sets each scenario's figures beside those of the current schedule."""
    fingerprint, current, jobs = (
        fingerprint_semester(plan),
        current_placements(plan),
        questions_of(plan, TASK),
    )
    lecturers = {each.code: each.label for each in lecturers_of(plan)}
    rooms = {each.code: each.label for each in rooms_of(plan)}
    trials, draft = [], find_draft(plan.whole)
    seen = draft.fingerprint if draft else ""
    for scenario in scenarios:
        job, figures, is_stale = jobs.get(str(scenario.id)), None, False
        if job and (answer := job.answer):
            figures = _figures(
                answer["figures"], placements_from_json(answer["schedule"]["placements"]), current
            )
            is_stale = answer[FINGERPRINT_KEY] != fingerprint and not scenario.adopted
        trials.append(
            Trial(scenario, _changes_in_words(scenario, lecturers, rooms), job, figures, is_stale, seen)
        )
    counted = (
        _figures_of(read_surrounded_problem(plan.whole, avoid_exams=False).judge(current))
        if current and trials
        else None
    )
    return Comparison(fingerprint, _figures(counted, current, ()) if counted else None, trials)


def preview(plan: Semester, answer: dict[str, Any]) -> Version:
    """Builds a version from a scenario's answer, for the grid. It is never added to the session."""
    schedule, classes = answer["schedule"], {each.code: each for each in activities_of(plan)}
    return Version(
        plan=plan,
        state="draft",
        optimal=schedule["status"] == "optimal",
        ending=schedule["ending"],
        bound=schedule["bound"],
        cost=answer["cost"],
        placed=answer["figures"]["placed"],
        total=answer["figures"]["total"],
        placements=list(stored_placements(placements_from_json(schedule["placements"]), classes)),
        left_out=[
            LeftOut(activity=classes[each["id"]], reason=each["reason"])
            for each in schedule["unplaced"]
            if each["id"] in classes
        ],
    )


def _figures(
    counted: dict[str, Any], placements: Sequence[Placement], current: Sequence[Placement]
) -> Figures:
    gone = Counter(current) - Counter(placements)
    rooms = {each.room for each in placements} - {""}
    return Figures(**counted, rooms=len(rooms), moved=len({each.id for each in gone}) if current else None)
