"""Reads an existing schedule by itself: a result file, a `schedule` table, or a case folder that has one.

Its names are not looked up, since it may well be older than the case it is used with.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portal.engine.problem import Placement, RuleSetting
from portal.engine.rules.catalogue import RULES
from portal.messages import Message, say
from portal.tables import values
from portal.tables.assemble import typed_rows
from portal.tables.checks.times import check_times
from portal.tables.faults import Findings, Place
from portal.tables.files import load_file, load_path, may_hold_tables, table_in
from portal.tables.guidance import Guidance
from portal.tables.limits import UnreadableError, check_bytes
from portal.tables.reader import read as read_tables
from portal.tables.settings import rule_setting
from portal.tables.values import BadValueError

# A result states the weight that puts seniority above all else, which is beyond what a case may set.
_MOST_STATED_WEIGHT = 10**30


@dataclass(frozen=True)
class Claims:
    """What a result file says about its own placements."""

    settings: Mapping[str, RuleSetting]
    cost: float | None
    unplaced: Mapping[str, str]  # the reason, by identifier


@dataclass(frozen=True)
class Result:
    placements: tuple[Placement, ...]
    claims: Claims | None = None  # a table makes none
    notes: tuple[Message, ...] = ()


Source = Path | Mapping[str, Any]  # a file or folder, or a result that is in memory


def name_of(source: Source) -> str:
    return str(source) if isinstance(source, Path) else "result"


def read_result(source: Source) -> Result:
    """Raises `BadInputError` with every fault."""
    place, findings = Place(name_of(source)), Findings()
    if not isinstance(source, Path):
        return _read_json(place, json.dumps(dict(source), default=str).encode(), findings)
    path = source
    if path.suffix.lower() == ".json":
        return _read_json(place, load_file(path), findings)
    if path.is_dir():
        files = load_path(path)
        named = {str(path / file): data for file, data in files.items() if table_in(file) == "schedule"}
        return _read_table(path, named or files)
    return _read_table(path, {str(path): load_file(path)} if may_hold_tables(path.name) else {})


def _read_table(path: Path, files: Mapping[str, bytes]) -> Result:
    reading = read_tables(files.items(), Guidance(expected="schedule"))
    findings = Findings(list(reading.faults), list(reading.remarks))
    table = reading.tables.get("schedule")
    if table:
        check_times({"schedule": table}, findings)
    elif not findings.faults:
        cause = say("This is not a result (.json), and it holds no schedule table.")
        findings.fault(Place(str(path)), cause)
    findings.raise_faults()
    return Result(typed_rows(Placement, table), notes=tuple(findings.notes))


def _read_json(place: Place, data: bytes, findings: Findings) -> Result:
    def attempt(where: str, read: Callable[..., Any], *arguments: object) -> Any:
        try:
            return read(*arguments)
        except BadValueError as error:
            for cause in error.causes:
                findings.fault(place, say("{place}: {cause}", place=where, cause=cause))
            return None

    def entries(key: str, fields: Mapping[str, Callable[[object], object]]) -> list[dict[str, Any]]:
        return [
            {name: attempt(f"{key}[{index}].{name}", read, entry.get(name)) for name, read in fields.items()}
            for index, entry in enumerate(attempt(key, _list, result.get(key)) or ())
            if attempt(f"{key}[{index}]", _object, entry) is not None
        ]

    result = _parse(place, data, findings)
    placements = entries("placements", _PLACEMENT)
    unplaced = entries("unplaced", {"id": _text, "reason": _optional_text})
    cost = attempt("cost", _optional_number, result.get("cost"))
    settings = {}
    for rule, value in (attempt("settings", _object, result.get("settings", {})) or {}).items():
        if rule in RULES:
            settings[rule] = attempt(f"settings.{rule}", rule_setting, rule, str(value), _MOST_STATED_WEIGHT)
        else:
            findings.note(place, say("“{name}” is not a rule, and is ignored.", name=rule))
    findings.raise_faults()
    claims = Claims(settings, cost, {entry["id"]: entry["reason"] for entry in unplaced})
    return Result(tuple(Placement(**entry) for entry in placements), claims, tuple(findings.notes))


def _parse(place: Place, data: bytes, findings: Findings) -> dict[str, Any]:
    try:
        check_bytes(data)
    except UnreadableError as error:
        findings.fault(place, error.cause)
        raise findings.error() from None
    try:
        result = json.loads(data)
    except json.JSONDecodeError as error:
        cause = say(
            "This is not valid JSON: see line {line}, character {at}.", line=error.lineno, at=error.colno
        )
    except (ValueError, RecursionError):
        cause = say("This is not valid JSON.")
    else:
        if isinstance(result, dict) and result.get("placements") is not None:
            return result
        cause = say("This is not a result: it has no “placements”.")
    findings.fault(place, cause)
    raise findings.error()


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise BadValueError(say("Text in quotation marks is needed here."))
    return value


def _optional_text(value: object) -> str:
    return "" if value is None else _text(value)


def _optional_number(value: object) -> float | None:
    if value is None or (isinstance(value, int | float) and not isinstance(value, bool)):
        return value
    raise BadValueError(say("A number is needed here."))


def _list(value: object) -> list[Any]:
    if value is not None and not isinstance(value, list):
        raise BadValueError(say("A list in square brackets is needed here."))
    return value or []


def _object(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadValueError(say("An object in braces is needed here."))
    return value


_PLACEMENT: Mapping[str, Callable[[object], object]] = {
    "id": _text,
    "day": lambda value: values.weekday_or_date(_text(value)),
    "start": lambda value: values.time_of_day(_text(value)),
    "end": lambda value: values.time_of_day(_text(value)),
    "room": _optional_text,
    "examiners": lambda value: tuple(map(_text, _list(value))),
}
