"""Sidang from Python. What `__all__` names is promised for good; no other module is."""

import json
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from portal.documents.result_json import result_json
from portal.engine import check as counting
from portal.engine import solve as searching
from portal.engine.option_checks import check_seed, check_time_limit
from portal.engine.problem import RuleSetting
from portal.engine.schedule import PinsCannotHoldError
from portal.messages import Message
from portal.tables.case import Case, Overrides
from portal.tables.faults import BadInputError
from portal.tables.previous import read_with_previous
from portal.tables.result import Source, read_result

__all__ = ["BadInputError", "check", "solve"]

_File = str | PathLike[str]
_Schedule = _File | Mapping[str, Any]
_Settings = Mapping[str, str | int]


def solve(
    case: _File,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    first: bool = False,
    settings: _Settings | None = None,
    previous: _Schedule | None = None,
) -> dict[str, Any]:
    """Schedules a workbook or a folder of tables, and returns what a result file holds."""
    if time_limit is not None:
        check_time_limit(time_limit)
    check_seed(seed)
    loaded = _load(case, settings, previous)
    _warn_of(loaded.notes)
    try:
        schedule = searching.solve(loaded.problem, searching.Options(time_limit, seed, first))
    except PinsCannotHoldError as error:
        raise loaded.locate(error.faults) from None
    return dict(json.loads(result_json(schedule)))


def check(
    case: _File, schedule: _Schedule, *, settings: _Settings | None = None, previous: _Schedule | None = None
) -> dict[str, Any]:
    """Counts what a schedule's placements break, leave out and cost."""
    result = read_result(_source(schedule))
    loaded = _load(case, settings, previous, result.claims.settings if result.claims else None)
    _warn_of((*result.notes, *loaded.notes))
    verdict = counting.check(loaded.problem, result.placements)
    return {
        "faults": [str(fault.message) for fault in verdict.faults],
        "missing": list(verdict.missing),
        "placed": verdict.placed,
        "cost": verdict.cost,
        "units": {rule: units for rule in verdict.settings if (units := verdict.units(rule))},
    }


def _load(
    case: _File,
    settings: _Settings | None,
    previous: _Schedule | None,
    preset_rules: Mapping[str, RuleSetting] | None = None,
) -> Case:
    typed = tuple((name, str(value)) for name, value in (settings or {}).items())
    source = None if previous is None else _source(previous)
    return read_with_previous(Path(case), Overrides("settings", typed, preset_rules), source)


def _source(schedule: _Schedule) -> Source:
    return schedule if isinstance(schedule, Mapping) else Path(schedule)


def _warn_of(notes: Iterable[Message]) -> None:
    for note in notes:
        warnings.warn(str(note), stacklevel=3)
