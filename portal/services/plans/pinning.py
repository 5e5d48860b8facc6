"""What must stay as it is in a version: the plan's pins and fixed examiners, and its board's decisions.

The board changes neither the plan nor a candidate. `Version.decisions` holds, by activity id, how the version
departs from them:

    pins      set on the board, each as [day, start, room, examiners]
    lifted    the plan's pins that were taken off there. Publishing deletes them.
    fixed     examiners who took the seat of a fixed one
    unfixed   those whose seats they took
    revision  the exam's at that time. Once the office has fixed examiners anew, these two lapse.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from sqlalchemy import select

from portal.engine import problem
from portal.models.activities import Activity, Class, Defense
from portal.models.availability import Pin
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Plan, PlanPart
from portal.models.versions import Version
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.tables import read_pins, read_plan_tables
from portal.services.plans.versions import find_latest_version
from portal.tables import rows

Decisions = dict[str, Any]
Pinning = dict[str, Any]  # an activity's `pins` and fixed `examiners`, as they hold in one version
_Pin = list[Any]


def read_decisions(part: PlanPart) -> Decisions:
    """Reads the decisions that the part's next draft inherits: its draft's, or else the published ones."""
    version = find_latest_version(part)
    return version.decisions if version else {}


def read_pinned_tables(plan: Plan, decisions: Decisions) -> rows.Tables:
    """Reads the plan's tables with the pins and fixed examiners that hold under these decisions."""
    tables, pinnings = read_plan_tables(plan), read_pinnings(plan, decisions)
    if not pinnings:
        return tables
    by_code = {activity.code: pinning for activity, pinning in pinnings.items()}
    archived = set(db.session.scalars(select(Lecturer.code).where(Lecturer.archived)))
    known, rooms = {each.id for each in tables.lecturers} - archived, {each.id for each in tables.rooms}
    planned = {(each.id, each.room) for each in tables.pins}
    pins = (
        problem.Pin(code, day, start, room if room in rooms or (code, room) in planned else "")
        for code, pinning in by_code.items()
        for day, start, room, _ in pinning["pins"]
    )
    exams = (
        _with_panel(row, by_code[row.id], known) if row.id in by_code else row for row in tables.defenses
    )
    return replace(tables, pins=tuple(pins), defenses=tuple(exams))


def _with_panel(row: rows.DefenseRow, pinning: Pinning, known: set[str]) -> rows.DefenseRow:
    """Seats the fixed examiners, and then those of the pin, as far as they may still examine."""
    wanted = dict.fromkeys([*pinning["examiners"], *(who for pin in pinning["pins"] for who in pin[3])])
    allowed = (known - {*row.supervisors, *row.excluded}) | set(row.examiners)
    return replace(row, examiners=tuple(who for who in wanted if who in allowed)[: row.seats])


def read_pinnings(plan: Plan, decisions: Decisions) -> dict[Activity, Pinning]:
    """Reads the pinning of each activity that has a pin or a decision."""
    planned: dict[Activity, list[_Pin]] = defaultdict(list)
    for pin in read_pins(plan):
        planned[pin.activity].append(_spell_pin(pin))
    query = select(Activity).where(Activity.id.in_(map(int, decisions)), ~Activity.archived)
    decided = db.session.scalars(query.order_by(Activity.id)).all() if decisions else ()
    return {each: _combine(each, planned[each], decisions) for each in [*planned, *decided]}


def read_pinning(version: Version, activity: Activity) -> Pinning:
    return _combine(activity, list(map(_spell_pin, list_own_pins(activity))), version.decisions)


def _combine(activity: Activity, planned: list[_Pin], decisions: Decisions) -> Pinning:
    """Where the two disagree the plan's pin is the newer, since the board would have lifted it."""
    decision = decisions.get(str(activity.id), {})
    own = decision.get("pins", [])
    kept = [
        next((each for each in own if _satisfies(each, pin)), pin)
        for pin in planned
        if pin[:3] not in decision.get("lifted", ())
    ]
    further = [each for each in own if all(each[:2] != pin[:2] for pin in kept)]
    return {
        "pins": kept + further[: max(0, count_meetings(activity) - len(kept))],
        "examiners": list_fixed_codes(activity, decisions),
    }


def list_fixed_codes(activity: Activity, decisions: Decisions) -> list[str]:
    """Lists the codes of an exam's fixed examiners under these decisions."""
    named, decision = _list_codes(activity.lecturers_as("examiner")), decisions.get(str(activity.id), {})
    if not isinstance(activity, Defense) or decision.get("revision") != activity.revision:
        return named
    barred = named + _list_codes(activity.lecturers_as("supervisor", "excluded"))
    staying = [who for who in named if who not in decision["unfixed"]]
    return (staying + [who for who in decision["fixed"] if who not in barred])[: activity.seats]


def set_pinning(version: Version, activity: Activity, pinning: Pinning) -> None:
    """Makes this the activity's pinning in a version that is not yet published."""
    planned = list(map(_spell_pin, list_own_pins(activity)))
    decision: dict[str, Any] = {}
    if pins := [each for each in pinning["pins"] if each not in planned]:
        decision["pins"] = pins
    if lifted := [pin[:3] for pin in planned if not any(_satisfies(each, pin) for each in pinning["pins"])]:
        decision["lifted"] = lifted
    named, wanted = _list_codes(activity.lecturers_as("examiner")), pinning["examiners"]
    if isinstance(activity, Defense) and set(named) != set(wanted):
        decision["fixed"] = [who for who in wanted if who not in named]
        decision["unfixed"] = [who for who in named if who not in wanted]
        decision["revision"] = activity.revision
    version.decisions = _drop_empty(version.decisions | {str(activity.id): decision})


def with_pin(pinning: Pinning, at: problem.Placement) -> Pinning:
    pin = [at.day, at.start, at.room, list(at.examiners)]
    return pinning | {"pins": [*without_pin(pinning, at)["pins"], pin]}


def without_pin(pinning: Pinning, at: problem.Placement) -> Pinning:
    return pinning | {"pins": [pin for pin in pinning["pins"] if pin[:2] != [at.day, at.start]]}


def rename_examiner(decisions: Decisions, code: str, new_code: str) -> Decisions:
    """Gives the decisions with another code for one lecturer."""
    renamed = deepcopy(decisions)
    for each in renamed.values():
        pinned = (pin[3] for pin in each.get("pins", ()))
        for panel in (each.get("fixed", []), each.get("unfixed", []), *pinned):
            panel[:] = [new_code if who == code else who for who in panel]
    return renamed


def fit_decisions(decisions: Decisions, places: Iterable[tuple[int, problem.Placement]]) -> Decisions:
    """Fits decisions to a draft's places, each with its activity's id. A pin lapses if nothing is there."""
    pins = {(str(key), at.day, at.start): [at.day, at.start, at.room, [*at.examiners]] for key, at in places}
    fitted = {}
    for key, decision in decisions.items():
        held = [pins[place] for pin in decision.get("pins", ()) if (place := (key, *pin[:2])) in pins]
        fitted[key] = _without(decision, "pins") | ({"pins": held} if held else {})
    return _drop_empty(fitted)


def settle_decisions(version: Version) -> None:
    """Readies a version's decisions for publishing: lifted pins go, and so does all about the unplaced."""
    placed, settled = {str(each.activity.id) for each in version.placements}, {}
    for key, decision in version.decisions.items():
        if lifted := decision.get("lifted"):
            for pin in list_own_pins(db.session.get_one(Activity, int(key))):
                if _spell_pin(pin)[:3] in lifted:
                    db.session.delete(pin)
        if key in placed:
            settled[key] = _without(decision, "lifted")
    version.decisions = _drop_empty(settled)


def enforce_pin(pin: Pin) -> None:
    """Makes a pin that was set again for the plan hold in the drafts that had lifted it."""
    key, drafts = str(pin.activity_id), select(Version).filter_by(plan_id=pin.activity.plan_id, state="draft")
    for draft in db.session.scalars(drafts).all():
        if lifted := draft.decisions.get(key, {}).get("lifted"):
            rest = [each for each in lifted if each != _spell_pin(pin)[:3]]
            draft.decisions = draft.decisions | {key: draft.decisions[key] | {"lifted": rest}}


def list_board_pins(plan: Plan) -> list[tuple[Activity, str, int, Room | None]]:
    """Lists the activity, day, start and room of each pin that only the plan's latest version has."""
    planned = {(pin.activity, pin.day, pin.start) for pin in read_pins(plan)}
    rooms = {each.code: each for each in read_plan_rooms(plan)}
    return [
        (activity, day, start, rooms.get(room))
        for activity, pinning in read_pinnings(plan, read_decisions(plan.whole)).items()
        for day, start, room, _ in pinning["pins"]
        if (activity, day, start) not in planned
    ]


def list_lifted_pins(plan: Plan) -> list[Pin]:
    """Lists the plan's pins that were taken off on the board of its draft."""
    decisions = read_decisions(plan.whole)
    return [
        pin
        for pin in read_pins(plan)
        if _spell_pin(pin)[:3] in decisions.get(str(pin.activity_id), {}).get("lifted", ())
    ]


def list_own_pins(activity: Activity) -> list[Pin]:
    """Lists the pins that the plan itself has for an activity."""
    return list(db.session.scalars(select(Pin).where(Pin.activity_id == activity.id).order_by(Pin.id)))


def count_meetings(activity: Activity) -> int:
    return max(1, len(activity.meetings)) if isinstance(activity, Class) else 1


def _satisfies(pin: _Pin, planned: _Pin) -> bool:
    return pin[:2] == planned[:2] and planned[2] in ("", pin[2])


def _spell_pin(pin: Pin) -> _Pin:
    return [pin.day, pin.start, pin.room.code if pin.room else "", pin.examiners]


def _list_codes(lecturers: Iterable[Lecturer]) -> list[str]:
    return [each.code for each in lecturers]


def _drop_empty(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _without(decision: Mapping[str, Any], name: str) -> dict[str, Any]:
    return {key: value for key, value in decision.items() if key != name}
