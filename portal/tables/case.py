"""Reads a case: bytes to cells, cells to typed rows, typed rows to a `Problem`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from portal.engine.pins import pin_faults
from portal.engine.problem import Pin, Placement, Problem, RuleSetting
from portal.engine.schedule import PinFault
from portal.messages import Message, say, series
from portal.tables.assemble import assemble, typed_rows
from portal.tables.build import build_problem
from portal.tables.faults import BadInputError, Fault, Findings, Place
from portal.tables.files import load_path
from portal.tables.reader import read
from portal.tables.reading import Reading
from portal.tables.records import Record, Table
from portal.tables.rows import Tables


@dataclass(frozen=True)
class Overrides:
    """Changes to a case's settings, from outside its tables."""

    source: str = ""  # stands for the file in a fault
    settings: tuple[tuple[str, str], ...] = ()  # as typed; they beat the `settings` table
    preset_rules: Mapping[str, RuleSetting] | None = None  # they stand in for any preset but `none`


@dataclass(frozen=True)
class Case:
    problem: Problem
    tables: Tables
    schedule: tuple[Placement, ...] | None  # the `schedule` table, if there is one
    notes: tuple[Message, ...]
    pin_places: tuple[Place, ...]  # where each of `problem.pins` was read

    def locate(self, faults: Iterable[PinFault]) -> BadInputError:
        """The engine's objections to pins, as faults of the rows that hold them."""
        return BadInputError(map(self._locate, faults))

    def _locate(self, fault: PinFault) -> Fault:
        if not fault.pins:
            return Place().fault(fault.message)
        *others, last = (self.pin_places[index] for index in sorted(set(fault.pins)))
        if not others:
            return last.fault(fault.message, "start")
        rows = series(place.row or 0 for place in others)
        return last.fault(say("{cause} See also row {rows}.", cause=fault.message, rows=rows), "start")


def read_case(path: Path, overrides: Overrides | None = None) -> Case:
    """Reads a folder of tables, or one file. Raises `BadInputError` with every fault."""
    return read_files(load_path(path), overrides)


def read_files(files: Mapping[str, bytes], overrides: Overrides | None = None) -> Case:
    """By file name. Raises `BadInputError` with every fault."""
    return case_of(read(files.items()), overrides)


def case_of(reading: Reading, overrides: Overrides | None = None) -> Case:
    """Raises `BadInputError` with every fault, the reading's own included."""
    overrides = overrides or Overrides()
    findings = Findings(list(reading.faults), list(reading.remarks))
    given = reading.tables
    changes = [
        Record(Place(overrides.source), {"setting": name.lower(), "value": value})
        for name, value in overrides.settings
    ]
    tables = assemble(given, changes, findings)
    problem = build_problem(tables)
    if overrides.preset_rules is not None and problem.preset != "none":
        problem = replace(problem, preset="none", rules={**overrides.preset_rules, **problem.rules})
    schedule = typed_rows(Placement, given["schedule"]) if "schedule" in given else None
    case = Case(problem, tables, schedule, tuple(findings.notes), _pin_places(given.get("pins")))
    if faults := pin_faults(problem):
        raise case.locate(faults)
    return case


def _pin_places(table: Table | None) -> tuple[Place, ...]:
    places: dict[Pin, Place] = {}
    for pin, record in zip(typed_rows(Pin, table), table or (), strict=True):
        places.setdefault(pin, record.place)  # a repeated row counts once
    return tuple(places.values())
