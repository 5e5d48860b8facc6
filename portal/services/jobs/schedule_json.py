"""A schedule inside a job's JSON."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

from portal.engine.message import Message
from portal.engine.problem import Placement
from portal.engine.schedule import Schedule, Unplaced, Verdict


def schedule_to_json(schedule: Schedule) -> dict[str, Any]:
    return {
        **{name: getattr(schedule, name) for name in ("status", "ending", "bound", "seconds")},
        "placements": [asdict(each) for each in schedule.placements],
        "unplaced": [{"id": each.id, "reason": each.reason.to_json()} for each in schedule.unplaced],
    }


def placement_from_json(data: Mapping[str, Any]) -> Placement:
    return replace(Placement(**data), examiners=tuple(data["examiners"]))


def placements_from_json(rows: Iterable[Mapping[str, Any]]) -> tuple[Placement, ...]:
    return tuple(map(placement_from_json, rows))


def schedule_from_json(data: Mapping[str, Any], verdict: Verdict) -> Schedule:
    """The caller has judged its placements anew, by today's data."""
    unplaced = tuple(Unplaced(each["id"], Message.from_json(each["reason"])) for each in data["unplaced"])
    placements = placements_from_json(data["placements"])
    return Schedule(
        data["status"], data["ending"], data["bound"], data["seconds"], placements, unplaced, verdict
    )
