"""The `settings` table, whose values are each read by their row's name."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any
from zoneinfo import available_timezones

from portal.engine.problem import RuleSetting
from portal.engine.rules.catalogue import RULES
from portal.messages import say
from portal.tables import values
from portal.tables.faults import Findings, Place
from portal.tables.records import Record, parse_cell
from portal.tables.rows import Settings
from portal.tables.suggestions import suggest
from portal.tables.values import BadValueError

MAX_WEIGHT = 1_000_000

_INDONESIAN_ZONES = {"WIB": "Asia/Jakarta", "WITA": "Asia/Makassar", "WIT": "Asia/Jayapura"}


def rule_setting(rule: str, cell: str, most: int = MAX_WEIGHT) -> RuleSetting:
    if cell.lower() == "off":
        return "off"
    if cell.lower() == "hard":
        if not RULES[rule].may_be_hard:
            raise BadValueError(say("The rule {rule} cannot be hard. Give it a weight, or off.", rule=rule))
        return "hard"
    weight = values.whole_number(cell)
    if weight is None or weight > most:
        raise BadValueError(
            say("“{value}” is not hard, off or a whole number from 0 to {most}.", value=cell, most=most)
        )
    return weight


def read_settings(records: Iterable[Record], findings: Findings) -> Settings:
    """Of two records for one setting the later wins, which is how overrides work."""
    found: dict[str, Any] = {}
    places: dict[str, Place] = {}
    for record in records:
        if not record.has("setting"):
            continue
        name = record.values["setting"]
        in_table = record.place.row is not None  # an override has no columns
        if name not in _PARSERS:
            cause = say("“{name}” is not a setting or a rule.", name=name)
            findings.fault(record.place, suggest(cause, name, _PARSERS), "setting" if in_table else "")
        elif record.has("value"):
            try:
                value = parse_cell(name, _PARSERS[name], record.values["value"], record.place, findings)
                if value != "":
                    found[name], places[name] = value, record.place
            except BadValueError as error:
                for cause in error.causes:
                    findings.fault(record.place, cause, "value" if in_table else "")
    if "first_day" in found and "last_day" in found and found["last_day"] < found["first_day"]:
        findings.fault(places["last_day"], say("last_day is before first_day."), "value")
    rules = {name: found.pop(name) for name in list(found) if name in RULES}
    return Settings(**found, rules=rules)


def _days(cell: str) -> tuple[str, ...]:
    if days := values.list_of(values.weekday)(cell):
        return days
    raise BadValueError(say("Name at least one weekday."))


def _time_zone(cell: str) -> str:
    if cell.upper() in _INDONESIAN_ZONES:
        return _INDONESIAN_ZONES[cell.upper()]
    if cell not in (zones := available_timezones()):
        cause = say(
            "“{value}” is not a time zone. Write WIB, WITA, WIT or a name like Asia/Jakarta.", value=cell
        )
        raise BadValueError(suggest(cause, cell, sorted(zones)))
    return cell


_PARSERS: Mapping[str, Callable[[str], object]] = {
    "preset": values.one_of("recommended", "none"),
    "days": _days,
    "first_day": values.iso_date,
    "last_day": values.iso_date,
    "time_zone": _time_zone,
    "parallel_sections": values.one_of("apart", "overlap"),
    **{rule: partial(rule_setting, rule) for rule in RULES},
}
