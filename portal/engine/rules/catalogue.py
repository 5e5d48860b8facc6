"""Every rule, by name."""

from collections.abc import Mapping

from portal.engine.rules import always_hard, day_shape, moves, panels, presence, rooms, spread, times
from portal.engine.rules.rule import Rule, SettableRule

RULES: Mapping[str, SettableRule] = {
    rule.name: rule
    for module in (times, rooms, spread, day_shape, presence, panels, moves)
    for rule in module.RULES
}
ALWAYS_HARD: tuple[Rule, ...] = always_hard.RULES
EVERY_RULE: Mapping[str, Rule] = {**RULES, **{rule.name: rule for rule in ALWAYS_HARD}}
