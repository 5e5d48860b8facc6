"""Times that are closed to a group, a room, a class, an exam or everyone, and pinned classes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal.engine.message import say
from portal.engine.problem import END_OF_DAY
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.availability import Availability, Pin
from portal.models.database import db
from portal.models.plans import Plan, Round, Semester
from portal.services.audit import audit
from portal.services.diary.bookings import groups_of
from portal.services.errors import RefusedError
from portal.services.schedules.members import rooms_of
from portal.services.schedules.plan_tables import activities_of
from portal.services.semesters.editing import editing, keeping_pins
from portal.services.semesters.periods import Span

EVERYONE = "*"
_SUBJECTS = ("group", "room", "activity")


@dataclass(frozen=True)
class Place:
    day: str
    start: int
    room_id: int | None = None


def days_of(plan: Plan) -> list[str]:
    if isinstance(plan, Round):
        return list(dict.fromkeys(each.day.isoformat() for each in plan.sessions))
    assert isinstance(plan, Semester)
    return plan.days


def subjects_of(plan: Plan) -> dict[str, dict[int, str]]:
    """The names of what a time can be closed to, by kind and id."""
    return {
        "group": {each.id: each.code for each in sorted(groups_of(plan), key=lambda each: each.code)},
        "room": {each.id: each.label for each in rooms_of(plan)},
        "activity": {
            each.id: f"{each.label} ({each.code})" if each.label != each.code else each.code
            for each in sorted(activities_of(plan), key=lambda each: each.label)
        },
    }


def closed_times(plan: Plan) -> Sequence[Availability]:
    """Lecturers' times are their wishes. Nobody else's level counts, unless it is "cannot"."""
    query = select(Availability).where(
        Availability.plan_id == plan.id,
        Availability.level.is_(None),
        Availability.lecturer_id.is_(None),
    )
    named = (selectinload(getattr(Availability, subject)) for subject in (*_SUBJECTS, "student"))
    return db.session.scalars(query.options(*named).order_by(Availability.id)).all()


def pins_of(plan: Semester) -> Sequence[Pin]:
    query = select(Pin).join(Pin.activity).where(Activity.plan_id == plan.id, ~Activity.archived)
    return db.session.scalars(
        query.options(selectinload(Pin.activity), selectinload(Pin.room)).order_by(Pin.id)
    ).all()


def close_time(user: User, plan: Plan, who: str, days: Sequence[str], span: Span = (0, END_OF_DAY)) -> None:
    """`who` is `EVERYONE`, or a kind and an id as in `room-3`. No days means every day."""
    with editing(user, plan), keeping_pins(plan):
        offered = {
            f"{kind}-{key}": {f"{kind}_id": key} for kind, names in subjects_of(plan).items() for key in names
        }
        if who != EVERYONE and who not in offered:
            raise RefusedError(say("Not a valid choice."), field="who")
        if span[1] <= span[0]:
            raise RefusedError(say("The end must be after the start."), field="end")
        columns: dict[str, Any] = {f"{kind}_id": None for kind in (*_SUBJECTS, "student")}
        columns |= offered.get(who, {})
        columns |= {"days": [day for day in days_of(plan) if day in days], "start": span[0], "end": span[1]}
        if not any(all(getattr(row, k) == v for k, v in columns.items()) for row in closed_times(plan)):
            db.session.add(Availability(plan=plan, **columns))
            audit(user, "semester.close", plan)


def reopen_time(user: User, plan: Plan, row_id: int) -> None:
    with editing(user, plan):
        for row in (each for each in closed_times(plan) if each.id == row_id):
            db.session.delete(row)
            audit(user, "semester.reopen", plan)


def pin_class(user: User, plan: Semester, class_id: int, place: Place) -> None:
    """Pins one of its meetings. Pinning it to the same time again only changes the room."""
    with editing(user, plan), keeping_pins(plan):
        offered = subjects_of(plan)
        if class_id not in offered["activity"] or place.day not in plan.days:
            raise RefusedError(say("Not a valid choice."), field="lesson")
        if place.room_id and place.room_id not in offered["room"]:
            raise RefusedError(say("Not a valid choice."), field="room")
        same = (
            each
            for each in pins_of(plan)
            if (each.activity_id, each.day, each.start) == (class_id, place.day, place.start)
        )
        pin = next(same, None) or Pin(activity_id=class_id, day=place.day, start=place.start)
        pin.room_id = place.room_id
        db.session.add(pin)
        audit(user, "semester.pin", plan, lesson=offered["activity"][class_id])
        db.session.expire(pin)


def unpin(user: User, plan: Semester, pin_id: int) -> None:
    with editing(user, plan):
        for pin in (each for each in pins_of(plan) if each.id == pin_id):
            audit(user, "semester.unpin", plan, lesson=pin.activity.label)
            db.session.delete(pin)
