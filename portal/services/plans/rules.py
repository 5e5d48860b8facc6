"""A plan's rules as the office sets them: by four levels, or all at once from a preset."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from portal.engine.problem import RuleSetting
from portal.engine.rules.catalogue import RULES
from portal.engine.rules.rule import Topic
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.plans import Plan
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.plans.editing import editing
from portal.services.plans.kinds import kind_of
from portal.tables.settings import MAX_WEIGHT

Level = Literal["must", "important", "nice", "off"]
NO_PRESET = "none"
_HEADINGS: dict[Topic, Message] = {
    "lecturers": say("Lecturers"),
    "students": say("Students"),
    "panels": say("Panels"),
    "rooms_and_times": say("Rooms and times"),
}


class RulePreset(NamedTuple):
    """A named set of rules. `rules` differ from the engine's `recommended`, and replace all of a plan's."""

    title: Message
    summary: Message
    rules: Mapping[str, RuleSetting]


PRESETS = {
    "recommended": RulePreset(
        say("Recommended"), say("What people asked for comes first, then comfort, then tidiness."), {}
    ),
    "wishes": RulePreset(
        say("Lecturers' wishes first"),
        say("Lecturers get their times and few days on campus, even if students wait between classes."),
        {"dislike": 100, "max_days": 600, "max_in_row": 600, "room_changes": 60}
        | {"campus_days": 20, "lecturer_rest": 24, "lecturer_gaps": 10, "group_gaps": 3},
    ),
    "comfort": RulePreset(
        say("Students' comfort first"),
        say("Few idle hours and one room for each class, even at times that lecturers like less."),
        {"group_gaps": 80, "isolated": 30, "same_room": 30, "min_days": 150, "dislike": 8},
    ),
    "rooms": RulePreset(
        say("Fewest rooms"), say("Leaves as many rooms as possible unused all week."), {"rooms_used": 2000}
    ),
    "early": RulePreset(
        say("As early as possible"),
        say("Fills the mornings first, and leaves the afternoons free."),
        {"early": 100},
    ),
}


def find_preset(plan: Plan) -> str | None:
    """Finds the key of the preset that the plan's rules equal exactly."""
    same = (key for key, preset in PRESETS.items() if preset.rules == plan.rules)
    return next(same, None) if plan.preset == "recommended" else None


def setting_to_level(rule: str, setting: RuleSetting | None) -> Level:
    """Returns a setting's level. A weight takes the nearer one, as a ratio; None stands above all weights."""
    if setting is None or setting == "hard":
        return "must" if setting else "important"
    if not isinstance(setting, int) or not setting:
        return "off"
    listing = RULES[rule].listing
    return "important" if setting**2 >= listing.important * listing.nice else "nice"


def level_to_setting(rule: str, level: Level) -> RuleSetting:
    listing = RULES[rule].listing
    settings: dict[Level, RuleSetting] = {
        "must": "hard",
        "important": listing.important,
        "nice": listing.nice,
        "off": "off",
    }
    return settings[level]


@dataclass(frozen=True)
class RuleState:
    name: str
    title: Message
    example: Message
    may_be_must: bool
    level: Level
    weight: int | None


def list_rules(plan: Plan) -> list[tuple[Message, list[RuleState]]]:
    """Lists the plan's rules by heading. One of the other kind of plan shows only if an import set it."""
    topics: dict[Topic, list[RuleState]] = {topic: [] for topic in _HEADINGS}
    for name, rule in RULES.items():
        if rule.listing.only_for in (None, plan.kind) or name in plan.rules:
            topics[rule.listing.topic].append(_build_state(plan, name))
    return [(_HEADINGS[topic], states) for topic, states in topics.items() if states]


def get_presets(plan: Plan) -> dict[str, RulePreset]:
    return {key: PRESETS[key] for key in kind_of(plan).presets}


def change_rules(
    user: User, plan: Plan, changes: Mapping[str, Level | int], overlap: bool | None = None
) -> None:
    """Sets only the rules in `changes`, and whether a group's sections of one course may `overlap`."""
    with editing(user, plan):
        rules = dict(plan.rules)
        for name, choice in changes.items():
            if choice == "must" and not RULES[name].may_be_hard:
                raise RefusedError(say("This rule cannot be a must."), field=f"level_{name}")
            if isinstance(choice, int) and not 0 <= choice <= MAX_WEIGHT:
                raise RefusedError(say("Not a valid choice."), field=f"weight_{name}")
            usual = _get_default(plan, name)
            if choice == usual or choice == setting_to_level(name, usual):
                rules.pop(name, None)
            else:
                rules[name] = choice if isinstance(choice, int) else level_to_setting(name, choice)
        plan.rules = rules
        if overlap is not None:
            kind_of(plan).set_section_overlap(plan, overlap)
        audit(user, "plan.rules", plan)


def apply_preset(user: User, plan: Plan, key: str) -> None:
    """Replaces every rule by a preset's. `NO_PRESET` switches off all that is not a must by itself."""
    require(key == NO_PRESET or key in get_presets(plan))
    with editing(user, plan):
        plan.preset, plan.rules = (
            ("none", {}) if key == NO_PRESET else ("recommended", dict(PRESETS[key].rules))
        )
        audit(user, "plan.rules", plan)


def _build_state(plan: Plan, name: str) -> RuleState:
    setting, rule = plan.rules.get(name, _get_default(plan, name)), RULES[name]
    weight = setting if isinstance(setting, int) else None
    return RuleState(
        name, rule.title, rule.example, rule.may_be_hard, setting_to_level(name, setting), weight
    )


def _get_default(plan: Plan, name: str) -> RuleSetting | None:
    """Returns a rule's setting where the plan has none. None if the engine puts it above all weights."""
    if name == "moves" or (name, plan.preset) == ("seniority", "recommended"):
        return None
    rule = RULES[name]
    return rule.default if plan.preset == "none" else rule.recommended.of(plan.kind)
