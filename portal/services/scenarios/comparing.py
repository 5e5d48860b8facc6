"""Scenarios beside the current schedule."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from portal.engine.message import Message, as_message, series
from portal.engine.problem import Placement
from portal.engine.rules.catalogue import RULES
from portal.models.jobs import Job
from portal.models.plans import Semester
from portal.models.scenarios import Scenario
from portal.models.versions import LeftOut, Version
from portal.services.jobs.questions import questions_of
from portal.services.jobs.schedule_json import placements_from_json
from portal.services.scenarios.basis import current_placements, fingerprint
from portal.services.scenarios.changes import changes_in_words
from portal.services.scenarios.solving import TASK, figures_of
from portal.services.schedules.members import lecturers_of, rooms_of
from portal.services.schedules.plan_tables import activities_of
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import stored_placements, version_of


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
    scenario: Scenario
    changes: list[Message]
    job: Job | None
    figures: Figures | None
    is_stale: bool
    seen: str  # the `stamp` of the draft that adopting it replaces

    @property
    def title(self) -> Message:
        return as_message(self.scenario.name or series(self.changes, "; "))


@dataclass(frozen=True)
class Comparison:
    basis: str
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


def compare(plan: Semester, scenarios: Sequence[Scenario]) -> Comparison:
    basis, current, jobs = fingerprint(plan), current_placements(plan), questions_of(plan, TASK)
    lecturers = {each.code: each.label for each in lecturers_of(plan)}
    rooms = {each.code: each.label for each in rooms_of(plan)}
    trials, draft = [], version_of(plan, "draft")
    seen = draft.stamp if draft else ""
    for scenario in scenarios:
        job, figures, is_stale = jobs.get(str(scenario.id)), None, False
        if job and (answer := job.answer):
            figures = _figures(
                answer["figures"], placements_from_json(answer["schedule"]["placements"]), current
            )
            is_stale = answer["basis"] != basis and not scenario.adopted
        trials.append(
            Trial(scenario, changes_in_words(scenario, lecturers, rooms), job, figures, is_stale, seen)
        )
    counted = figures_of(setting_of(plan, exams=False).judge(current)) if current and trials else None
    return Comparison(basis, _figures(counted, current, ()) if counted else None, trials)


def preview(plan: Semester, answer: dict[str, Any]) -> Version:
    """For the grid. It is never added to the session."""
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
