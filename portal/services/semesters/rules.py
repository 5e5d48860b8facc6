"""Reads and sets the rules of a semester or an exam round."""

from collections.abc import Mapping
from dataclasses import dataclass

from portal.engine.message import Message, say
from portal.engine.problem import RuleSetting
from portal.engine.rules.catalogue import RULES
from portal.engine.rules.rule import Topic
from portal.models.accounts import User
from portal.models.plans import Plan, Semester
from portal.services.access import require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.semesters.editing import editing
from portal.services.semesters.presets import PRESETS, RulePreset
from portal.services.semesters.rule_scale import Level, level_of, setting_at
from portal.tables.settings import MAX_WEIGHT

NO_PRESET = "none"
_HEADINGS: dict[Topic, Message] = {
    "lecturers": say("Lecturers"),
    "students": say("Students"),
    "panels": say("Panels"),
    "rooms_and_times": say("Rooms and times"),
}


@dataclass(frozen=True)
class RuleState:
    name: str
    title: Message
    example: Message
    may_be_must: bool
    level: Level
    weight: int | None


def rules_of(plan: Plan) -> list[tuple[Message, list[RuleState]]]:
    """By heading. A rule of the other kind of plan is listed only if an upload has set it."""
    topics: dict[Topic, list[RuleState]] = {topic: [] for topic in _HEADINGS}
    for name, rule in RULES.items():
        if rule.listing.only_for in (None, plan.kind) or name in plan.rules:
            topics[rule.listing.topic].append(_state(plan, name))
    return [(_HEADINGS[topic], states) for topic, states in topics.items() if states]


def presets_for(plan: Plan) -> dict[str, RulePreset]:
    """The others are worded and weighed for classes."""
    return {key: each for key, each in PRESETS.items() if plan.kind == "timetable" or key == "recommended"}


def change_rules(
    user: User, plan: Plan, changes: Mapping[str, Level | int], overlap: bool | None = None
) -> None:
    """Only the rules in `changes` are touched. `overlap`: whether a group's sections of one course may."""
    with editing(user, plan):
        rules = dict(plan.rules)
        for name, choice in changes.items():
            if choice == "must" and not RULES[name].may_be_hard:
                raise RefusedError(say("This rule cannot be a must."), field=f"level_{name}")
            if isinstance(choice, int) and not 0 <= choice <= MAX_WEIGHT:
                raise RefusedError(say("Not a valid choice."), field=f"weight_{name}")
            usual = _unless_set(plan, name)
            if choice == usual or choice == level_of(name, usual):
                rules.pop(name, None)
            else:
                rules[name] = choice if isinstance(choice, int) else setting_at(name, choice)
        plan.rules = rules
        if overlap is not None and isinstance(plan, Semester):
            plan.sections_overlap = overlap
        audit(user, "plan.rules", plan)


def apply_preset(user: User, plan: Plan, key: str) -> None:
    """It replaces every setting. `NO_PRESET` switches off all that is not a must by itself."""
    require(key == NO_PRESET or key in presets_for(plan))
    with editing(user, plan):
        plan.preset, plan.rules = (
            ("none", {}) if key == NO_PRESET else ("recommended", dict(PRESETS[key].rules))
        )
        audit(user, "plan.rules", plan)


def _state(plan: Plan, name: str) -> RuleState:
    setting, rule = plan.rules.get(name, _unless_set(plan, name)), RULES[name]
    weight = setting if isinstance(setting, int) else None
    return RuleState(name, rule.title, rule.example, rule.may_be_hard, level_of(name, setting), weight)


def _unless_set(plan: Plan, name: str) -> RuleSetting | None:
    """None where the engine puts the rule above all weights."""
    if name == "moves" or (name, plan.preset) == ("seniority", "recommended"):
        return None
    rule = RULES[name]
    return rule.default if plan.preset == "none" else rule.recommended.of(plan.kind)
