"""Scenarios: changes to a semester that are tried without touching it, compared, and perhaps adopted.

One is solved by applying its changes in a dry run. Adopting it runs the same code, and commits.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from hashlib import sha256
from typing import Any

from sqlalchemy import select

from portal import page_paths
from portal.engine.problem import Placement, clock
from portal.engine.rules.catalogue import RULES
from portal.engine.schedule import Verdict
from portal.messages import Day, Message, Value, as_message, say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.jobs import Job
from portal.models.plans import Plan, Semester
from portal.models.scenarios import Scenario
from portal.models.versions import LeftOut, Version
from portal.services.bookings.consequences import name_some, note_consequence
from portal.services.common.access import may_manage
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.notices import notify
from portal.services.common.transaction import dry_run, transaction
from portal.services.drafts.jobs import forget_job, queue_job, read_jobs, refuse_unready_part
from portal.services.drafts.problems import list_published_instead, read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.drafts.search import Search
from portal.services.plans.editing import refuse_archived, refuse_locked_draft
from portal.services.plans.members import list_activities, read_plan_lecturers, read_plan_rooms
from portal.services.plans.pinning import read_decisions, read_pinnings
from portal.services.plans.placements import (
    engine_to_placements,
    placements_from_json,
    schedule_from_json,
    schedule_to_json,
    version_to_engine,
)
from portal.services.plans.rules import PRESETS
from portal.services.plans.standing import is_avoiding_exams
from portal.services.plans.tables import read_pins
from portal.services.plans.versions import find_draft, find_latest_version, find_published
from portal.services.teaching.wishes import Paint, PaintedWeek, read_painted_week, repaint_week

MOST_SCENARIOS = 8  # of one semester; more cannot be read side by side
FINGERPRINT_KEY = "basis"  # under which a job's answer holds the semester's fingerprint
SCENARIO_TASK = "scenario"


def fingerprint_semester(plan: Plan) -> str:
    """Fingerprints the semester's problem, to tell an outdated answer. It omits exams, which come and go."""
    return sha256(repr(read_surrounded_problem(plan.whole, avoid_exams=False).problem).encode()).hexdigest()


def read_latest_placements(plan: Plan) -> tuple[Placement, ...]:
    version = find_latest_version(plan.whole)
    return version_to_engine(version) if version else ()


@dataclass(frozen=True)
class ScenarioTerms:
    name: str = ""
    closed_rooms: Sequence[str] = ()
    closed_days: Sequence[str] = ()
    preset: str = ""
    few_moves: bool = False


def list_scenarios(plan: Semester) -> Sequence[Scenario]:
    return db.session.scalars(select(Scenario).filter_by(semester_id=plan.id).order_by(Scenario.id)).all()


def load_scenario(user: User, plan_id: int, scenario_id: int) -> Scenario:
    scenario = found(db.session.get(Scenario, scenario_id))
    require(scenario.semester_id == plan_id and may_manage(user, scenario.semester))
    return scenario


def add_scenario(user: User, plan: Semester, terms: ScenarioTerms, form_key: str) -> Scenario:
    """Adds a scenario. The same `form_key` gives the same one, so that a form sent twice adds one."""
    require(may_manage(user, plan))
    with transaction():
        others = list_scenarios(plan)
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


def change_scenario(user: User, scenario: Scenario, terms: ScenarioTerms) -> None:
    require(may_manage(user, scenario.semester))
    with transaction():
        for column, value in asdict(terms).items():
            setattr(scenario, column, value)
        _require_something_left(scenario)
        _start_over(scenario)


def require_plan_lecturer(plan: Semester, lecturer_id: int | None) -> Lecturer:
    return found(next((each for each in read_plan_lecturers(plan) if each.id == lecturer_id), None))


def read_scenario_week(scenario: Scenario, lecturer: Lecturer) -> PaintedWeek:
    """Reads a lecturer's painted week with the scenario's changes laid over it."""
    real = read_painted_week(scenario.semester, lecturer)
    tried = _get_paint(scenario, lecturer.code)
    return replace(real, paint={cell: tried.get(cell, level) for cell, level in real.paint.items()})


def try_wishes(user: User, scenario: Scenario, lecturer: Lecturer, paint: Paint) -> None:
    """Gives a lecturer other wishes in a scenario, keeping only the cells that differ from the real ones."""
    require(may_manage(user, scenario.semester))
    with transaction():
        real = read_painted_week(scenario.semester, lecturer).paint
        cells = [[*cell, level] for cell, level in paint.items() if real.get(cell, level) != level]
        scenario.wishes = {who: own for who, own in (scenario.wishes | {lecturer.code: cells}).items() if own}
        _start_over(scenario)


def remove_scenario(user: User, scenario: Scenario) -> None:
    require(may_manage(user, scenario.semester))
    with transaction():
        forget_job(scenario.semester, SCENARIO_TASK, str(scenario.id))
        db.session.delete(scenario)


def _start_over(scenario: Scenario) -> None:
    refuse_archived(scenario.semester)
    scenario.adopted = False
    forget_job(scenario.semester, SCENARIO_TASK, str(scenario.id))


def _apply_changes(scenario: Scenario) -> None:
    """Makes a scenario's changes in the semester itself.

    A pin on a closed day is lifted. Classes and pins let go of a closed room, or it would stay in use.
    """
    _require_something_left(scenario)
    plan = scenario.semester
    closed = [room for room in read_plan_rooms(plan) if room.code in scenario.closed_rooms]
    plan.unused_rooms = [*plan.unused_rooms, *(room.id for room in closed)]
    for lesson in list_activities(plan):
        if lost := [each.room.label for each in lesson.rooms if each.room in closed]:
            lesson.rooms = [each for each in lesson.rooms if each.room not in closed]
            names: dict[str, Value] = {"lesson": lesson.label, "rooms": series(lost)}
            note_consequence(
                say("{lesson} loses {rooms} from the rooms that it is limited to.", **names)
                if lesson.rooms
                else say("{lesson} is no longer limited to {rooms}, and may use any room.", **names)
            )
    for lecturer in read_plan_lecturers(plan):
        if lecturer.code in scenario.wishes:
            _overwrite_wishes(plan, lecturer, _get_paint(scenario, lecturer.code))
    plan.days = [day for day in plan.days if day not in scenario.closed_days]
    if preset := PRESETS.get(scenario.preset):
        if plan.rules and plan.rules != preset.rules:
            note_consequence(say("The semester's own rules are replaced by: {preset}.", preset=preset.title))
        plan.preset, plan.rules = "recommended", dict(preset.rules)
    _note_lost_pins(scenario)
    for pin in read_pins(plan):
        if pin.day in scenario.closed_days:
            db.session.delete(pin)
        elif pin.room in closed:
            pin.room = None


def _note_lost_pins(scenario: Scenario) -> None:
    """Names the pins that a scenario ends or takes the room from, those of the board included."""
    plan = scenario.semester
    for lesson, pinning in read_pinnings(plan, read_decisions(plan.whole)).items():
        for day, start, room, _ in pinning["pins"]:
            names: dict[str, Value] = {"lesson": lesson.label, "day": Day(day), "time": clock(start)}
            if day in scenario.closed_days:
                note_consequence(say("The pin of {lesson} on {day} at {time} is deleted.", **names))
            elif room in scenario.closed_rooms:
                note_consequence(say("The pin of {lesson} on {day} at {time} loses its room.", **names))


def _overwrite_wishes(plan: Semester, lecturer: Lecturer, paint: Paint) -> None:
    """Gives a lecturer a scenario's wishes, and tells them, naming the periods that they had refused."""
    real = read_painted_week(plan, lecturer).paint
    if not (count := repaint_week(plan, lecturer, paint)):
        return
    refused = [cell for cell, level in real.items() if level is None and paint.get(cell) is not None]
    periods = name_some(series((Day(day), clock(start)), " ") for day, start in refused)
    lifted = [say("“Cannot” is lifted from: {periods}.", periods=periods)] if refused else []
    asked = say(
        "The wishes of {name} are overwritten, and they are told. Periods: {count}.",
        name=lecturer.label,
        count=count,
    )
    news = say(
        "The office has changed your wishes for “{plan}”. Periods: {count}.", plan=plan.name, count=count
    )
    note_consequence(as_message(series([asked, *lifted], " ")))
    notify(lecturer, as_message(series([news, *lifted], " ")), page_paths.WISHES.format(plan.id, lecturer.id))


def _require_something_left(scenario: Scenario) -> None:
    plan = scenario.semester
    if set(plan.days) <= set(scenario.closed_days):
        raise RefusedError(say("Leave at least one day."), field="closed_days")
    if (rooms := {room.code for room in read_plan_rooms(plan)}) and rooms <= set(scenario.closed_rooms):
        raise RefusedError(say("Leave at least one room."), field="closed_rooms")


def _get_paint(scenario: Scenario, lecturer: str) -> Paint:
    return {(day, start): level for day, start, level in scenario.wishes.get(lecturer, ())}


def _describe_changes(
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


def ask_about_semester(user: User, plan: Plan, task: str, topic: str = "") -> Job | None:
    """Asks a question about a whole semester, and returns any new job for the caller to launch."""
    require(may_manage(user, plan))
    refuse_unready_part(plan.whole)
    return queue_job(user, plan, task, topic)


def ask_for_schedule(user: User, scenario: Scenario) -> Job | None:
    with transaction():
        scenario.adopted = False
        return ask_about_semester(user, scenario.semester, SCENARIO_TASK, str(scenario.id))


def solve_scenario(job: Job, search: Search) -> dict[str, Any]:
    """Runs the job that schedules a scenario, whose changes are made only in a dry run."""
    with dry_run():
        scenario = found(db.session.get(Scenario, int(job.topic)))
        plan, few_moves = scenario.semester, scenario.few_moves
        fingerprint, current, preset, rules = (
            fingerprint_semester(plan),
            read_latest_placements(plan),
            plan.preset,
            plan.rules,
        )
        _apply_changes(scenario)
        surrounded = read_surrounded_problem(plan.whole, avoid_exams=is_avoiding_exams(plan.whole))
        pins = tuple(pin for pin in surrounded.problem.pins if pin.day not in scenario.closed_days)
        surrounded = replace(surrounded, problem=replace(surrounded.problem, pins=pins))  # the board's go too
        keeping = current + list_published_instead(surrounded, current, find_published(plan))
    schedule = search.solve_in(surrounded, start=current, keeping=keeping if few_moves else ())
    # Points under two presets say nothing of each other, so all are counted by the semester's rules.
    yardstick = replace(surrounded, problem=replace(surrounded.problem, preset=preset, rules=rules))
    figures = _verdict_to_figures(yardstick.judge(schedule.placements))
    answer = {
        FINGERPRINT_KEY: fingerprint,
        "schedule": schedule_to_json(schedule),
        "cost": schedule.cost,
        "figures": figures,
    }
    if few_moves and keeping:
        answer["repair"] = [schedule.verdict.units("moves"), schedule.fewest_moves]
    return answer


def _verdict_to_figures(verdict: Verdict) -> dict[str, Any]:
    costs: dict[str, int] = {}
    for each in verdict.violations:
        if each.cost:
            costs[each.rule] = costs.get(each.rule, 0) + each.cost
    return {"placed": verdict.placed, "total": verdict.total, "costs": costs, "faults": len(verdict.faults)}


def adopt_scenario(user: User, scenario: Scenario) -> None:
    """Makes a scenario's changes the semester's, and its schedule the draft. Nothing is published."""
    plan = scenario.semester
    require(may_manage(user, plan))
    with transaction():
        if scenario.adopted:
            return
        refuse_locked_draft(plan.whole)
        refuse_unready_part(plan.whole)
        job = read_jobs(plan, SCENARIO_TASK).get(str(scenario.id))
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
class ScenarioFigures:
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
class ScenarioTrial:
    """A scenario with its job and, once it is solved, its figures."""

    scenario: Scenario
    changes: list[Message]
    job: Job | None
    figures: ScenarioFigures | None
    is_stale: bool
    seen: str  # the `fingerprint` of the draft that adopting it replaces

    @property
    def title(self) -> Message:
        return as_message(self.scenario.name or series(self.changes, "; "))


@dataclass(frozen=True)
class ScenarioComparison:
    fingerprint: str
    current: ScenarioFigures | None
    trials: list[ScenarioTrial]

    @property
    def solved(self) -> list[ScenarioTrial]:
        return [each for each in self.trials if each.figures and not each.scenario.adopted]

    @property
    def rules(self) -> dict[str, Message]:
        columns = [self.current, *(each.figures for each in self.solved)]
        charged = {rule for each in columns if each for rule in each.costs}
        return {name: rule.title for name, rule in RULES.items() if name in charged}

    def outdates(self, answer: Mapping[str, Any]) -> bool:
        """Whether a job's answer was worked out from data that has changed since."""
        return bool(answer[FINGERPRINT_KEY] != self.fingerprint)


def compare_scenarios(plan: Semester, scenarios: Sequence[Scenario]) -> ScenarioComparison:
    """Sets each scenario's figures beside those of the current schedule."""
    fingerprint, current, jobs = (
        fingerprint_semester(plan),
        read_latest_placements(plan),
        read_jobs(plan, SCENARIO_TASK),
    )
    lecturers = {each.code: each.label for each in read_plan_lecturers(plan)}
    rooms = {each.code: each.label for each in read_plan_rooms(plan)}
    trials, draft = [], find_draft(plan.whole)
    seen = draft.fingerprint if draft else ""
    for scenario in scenarios:
        job, figures, is_stale = jobs.get(str(scenario.id)), None, False
        if job and (answer := job.answer):
            figures = _build_figures(
                answer["figures"], placements_from_json(answer["schedule"]["placements"]), current
            )
            is_stale = answer[FINGERPRINT_KEY] != fingerprint and not scenario.adopted
        trials.append(
            ScenarioTrial(
                scenario, _describe_changes(scenario, lecturers, rooms), job, figures, is_stale, seen
            )
        )
    counted = (
        _verdict_to_figures(read_surrounded_problem(plan.whole, avoid_exams=False).judge(current))
        if current and trials
        else None
    )
    return ScenarioComparison(fingerprint, _build_figures(counted, current, ()) if counted else None, trials)


def preview_scenario(plan: Semester, answer: dict[str, Any]) -> Version:
    """Builds a version from a scenario's answer, for the grid. It is never added to the session."""
    schedule, classes = answer["schedule"], {each.code: each for each in list_activities(plan)}
    return Version(
        plan=plan,
        state="draft",
        optimal=schedule["status"] == "optimal",
        ending=schedule["ending"],
        bound=schedule["bound"],
        cost=answer["cost"],
        placed=answer["figures"]["placed"],
        total=answer["figures"]["total"],
        placements=list(engine_to_placements(placements_from_json(schedule["placements"]), classes)),
        left_out=[
            LeftOut(activity=classes[each["id"]], reason=each["reason"])
            for each in schedule["unplaced"]
            if each["id"] in classes
        ],
    )


def _build_figures(
    counted: dict[str, Any], placements: Sequence[Placement], current: Sequence[Placement]
) -> ScenarioFigures:
    gone = Counter(current) - Counter(placements)
    rooms = {each.room for each in placements} - {""}
    return ScenarioFigures(
        **counted, rooms=len(rooms), moved=len({each.id for each in gone}) if current else None
    )
