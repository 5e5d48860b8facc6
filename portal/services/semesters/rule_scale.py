"""Between a rule's setting and the four levels that the office chooses from."""

from typing import Literal

from portal.engine.problem import RuleSetting
from portal.engine.rules.catalogue import RULES

Level = Literal["must", "important", "nice", "off"]


def level_of(rule: str, setting: RuleSetting | None) -> Level:
    """An exact weight goes by the level that it is nearer to, as a ratio. None stands above all weights."""
    if setting is None or setting == "hard":
        return "must" if setting else "important"
    if not isinstance(setting, int) or not setting:
        return "off"
    listing = RULES[rule].listing
    return "important" if setting**2 >= listing.important * listing.nice else "nice"


def setting_at(rule: str, level: Level) -> RuleSetting:
    listing = RULES[rule].listing
    settings: dict[Level, RuleSetting] = {
        "must": "hard",
        "important": listing.important,
        "nice": listing.nice,
        "off": "off",
    }
    return settings[level]
