"""A fix as it is stored in a job's answer, and shown."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, get_args

from portal.engine.explain.fix_kinds import AddRoom, AddSlot, Fix, FreeTime, RaiseLimit
from portal.engine.message import Message
from portal.engine.problem import Placement, Room
from portal.services.jobs.schedule_json import placements_from_json

_KINDS = {kind.__name__: kind for kind in get_args(Fix)}


@dataclass(frozen=True)
class Offer:
    fix: Fix
    message: Message
    gain: int
    placements: tuple[Placement, ...]  # a valid schedule once the fix is made
    rooms: tuple[int, ...] = ()  # ids of the faculty's unused rooms that would do as the added one

    @property
    def adds_room(self) -> bool:
        return isinstance(self.fix, AddRoom)

    @property
    def asks_lecturer(self) -> bool:
        return isinstance(self.fix, FreeTime | RaiseLimit)

    def placements_with(self, room_code: str) -> tuple[Placement, ...]:
        """The added room has had no name so far."""
        if not isinstance(self.fix, AddRoom):
            return self.placements
        nameless = self.fix.room.id
        return tuple(
            replace(each, room=room_code) if each.room == nameless else each for each in self.placements
        )

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"kind": type(self.fix).__name__, "message": self.message.to_json()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Offer":
        kind, values = _KINDS[data["kind"]], dict(data["fix"])
        if kind is AddRoom:
            values["room"] = Room(**values["room"] | {"programmes": ()})
        if kind is AddSlot:
            values["days"] = tuple(values["days"])
        placements = placements_from_json(data["placements"])
        return cls(
            kind(**values), Message.from_json(data["message"]), data["gain"], placements, tuple(data["rooms"])
        )
