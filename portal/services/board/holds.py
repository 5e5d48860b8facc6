"""What a search must keep of an activity: its pins and its fixed examiners. They outlast the draft."""

from collections.abc import Iterable

from sqlalchemy import delete, select

from portal.engine import problem
from portal.engine.editing.draft import Change
from portal.models.activities import Activity, Defense
from portal.models.availability import Pin
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Plan
from portal.services.board.steps import Holds
from portal.services.schedules.members import name_lecturers


def activities_named(plan: Plan, codes: Iterable[str]) -> dict[str, Activity]:
    query = select(Activity).where(Activity.plan_id == plan.id, Activity.code.in_(codes), ~Activity.archived)
    return {each.code: each for each in db.session.scalars(query)}


def holds_of(activity: Activity) -> Holds:
    pins = db.session.scalars(select(Pin).where(Pin.activity_id == activity.id).order_by(Pin.id))
    return {
        "pins": [[pin.day, pin.start, pin.room.code if pin.room else "", pin.examiners] for pin in pins],
        "examiners": [each.code for each in activity.lecturers_as("examiner")],
        "by_hand": isinstance(activity, Defense) and activity.examiners_by_hand,
    }


def set_holds(activity: Activity, holds: Holds) -> None:
    db.session.execute(delete(Pin).where(Pin.activity_id == activity.id))
    for day, start, code, examiners in holds["pins"]:
        room = db.session.scalar(select(Room).where(Room.code == code))
        db.session.add(Pin(activity=activity, day=day, start=start, room=room, examiners=examiners))
    if isinstance(activity, Defense):
        named = db.session.scalars(select(Lecturer).where(Lecturer.code.in_(holds["examiners"])))
        name_lecturers(
            activity, {"examiner": sorted(named, key=lambda who: holds["examiners"].index(who.code))}
        )
        activity.examiners_by_hand = holds["by_hand"]


def pinned(holds: Holds, at: problem.Placement) -> Holds:
    pin = [at.day, at.start, at.room, list(at.examiners)]
    return holds | {"pins": [*unpinned(holds, at)["pins"], pin]}


def unpinned(holds: Holds, at: problem.Placement) -> Holds:
    return holds | {"pins": [pin for pin in holds["pins"] if pin[:2] != [at.day, at.start]]}


def following(holds: Holds, change: Change) -> Holds:
    """A pin goes where its meeting goes, and whoever takes a fixed examiner's seat is fixed in turn."""
    old, new = change.old, change.new
    if old and unpinned(holds, old) != holds:
        holds = pinned(unpinned(holds, old), new) if new else unpinned(holds, old)
    if not (old and new):
        return holds
    leaving = [who for who in holds["examiners"] if who in old.examiners and who not in new.examiners]
    if not leaving:
        return holds
    staying = [who for who in holds["examiners"] if who not in leaving]
    arriving = [who for who in new.examiners if who not in old.examiners and who not in staying]
    return holds | {"examiners": staying + arriving[: len(leaving)], "by_hand": True}
