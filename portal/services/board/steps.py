"""One change by hand, with all that is needed to take it back."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from portal.engine.editing.draft import Change
from portal.engine.problem import Placement
from portal.services.jobs.schedule_json import placement_from_json

Holds = dict[str, Any]  # an activity's pins and fixed examiners, as `holds.holds_of` gives them


@dataclass(frozen=True)
class Step:
    """The mappings are by activity code."""

    changes: tuple[Change, ...] = ()
    holds: Mapping[str, tuple[Holds, Holds]] = field(default_factory=dict)  # before and after
    chairs: Mapping[str, str] = field(default_factory=dict)  # before

    @property
    def codes(self) -> list[str]:
        moved = (at.id for change in self.changes for at in (change.old, change.new) if at)
        return list(dict.fromkeys([*moved, *self.holds]))

    def backwards(self) -> "Step":
        return Step(
            tuple(Change(each.new, each.old) for each in reversed(self.changes)),
            {code: (after, before) for code, (before, after) in self.holds.items()},
            self.chairs,
        )

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Step":
        changes = (Change(_placement(each["old"]), _placement(each["new"])) for each in data["changes"])
        return cls(tuple(changes), data["holds"], data["chairs"])


def _placement(data: Mapping[str, Any] | None) -> Placement | None:
    return placement_from_json(data) if data else None
