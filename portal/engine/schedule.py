"""What the engine answers, as frozen data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from portal.engine.problem import Placement, RuleSetting
from portal.messages import Message

Status = Literal["optimal", "feasible"]
Ending = Literal["proof", "first", "time_limit", "stalled", "stopped"]


@dataclass(frozen=True)
class Violation:
    """Units of one rule. `cost` is 0 for a hard one, which makes the schedule invalid instead."""

    rule: str
    units: int
    message: Message
    activities: tuple[str, ...] = ()
    people: tuple[str, ...] = ()
    hard: bool = False
    cost: int = 0


@dataclass(frozen=True)
class Verdict:
    """A schedule, counted by the rules alone."""

    settings: Mapping[str, RuleSetting]  # the rules in force
    violations: tuple[Violation, ...]
    placed: int  # meetings and defenses
    total: int
    missing: tuple[str, ...]  # activities that lack a meeting
    notes: tuple[Message, ...] = ()

    @property
    def faults(self) -> tuple[Violation, ...]:
        return tuple(violation for violation in self.violations if violation.hard)

    @property
    def cost(self) -> int:
        return sum(violation.cost for violation in self.violations)

    def units(self, rule: str) -> int:
        return sum(violation.units for violation in self.violations if violation.rule == rule)


@dataclass(frozen=True)
class Unplaced:
    id: str
    reason: Message


@dataclass(frozen=True)
class Schedule:
    """Placements keep their order wherever they are stored: it breaks a tie in `room_changes`."""

    status: Status
    ending: Ending
    bound: int | None
    seconds: float
    placements: tuple[Placement, ...]
    unplaced: tuple[Unplaced, ...]
    verdict: Verdict
    fewest_moves: bool = False  # proved, in a repair

    @property
    def cost(self) -> int:
        return self.verdict.cost


@dataclass(frozen=True)
class Progress:
    """The best valid schedule so far. While `preparing`, the search is compiled and the clock stands."""

    phase: Literal["preparing", "placing", "improving"]
    seconds: float
    placed: int
    total: int
    cost: int | None = None
    bound: int | None = None
    placements: tuple[Placement, ...] = ()


@dataclass(frozen=True)
class PinFault:
    """Why pins cannot hold. `pins` are indexes into `Problem.pins`; none if `moves` is hard and at fault."""

    pins: tuple[int, ...]
    message: Message


class PinsCannotHoldError(ValueError):
    def __init__(self, faults: tuple[PinFault, ...]) -> None:
        super().__init__(" ".join(str(fault.message) for fault in faults))
        self.faults = faults
