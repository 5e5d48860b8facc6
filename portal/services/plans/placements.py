"""Placements in their forms: stored in a version, booked on dates, in the engine, and as JSON in a job."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import select

from portal.documents.calendars.weeks import weekly_dates
from portal.engine import problem
from portal.engine.problem import WEEKDAYS
from portal.engine.schedule import Schedule, Unplaced, Verdict
from portal.messages import Message
from portal.models.activities import Activity, Class
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.plans import Plan
from portal.models.versions import Placement, Seat, SeatRole, Version
from portal.services.common.dates import hours_overlap

BookedParty = Lecturer | Student | Room
EngineName = tuple[problem.Party, str]


@dataclass(frozen=True)
class Booking:
    """A placement on its real dates, with the people and the room that it books."""

    plan: Plan
    placement: Placement
    dates: frozenset[date]
    parties: tuple[BookedParty, ...]
    guests: frozenset[Student] = frozenset()  # those of the parties who added this section themselves

    def overlaps(self, other: "Booking") -> bool:
        return hours_overlap(self.placement, other.placement) and not self.dates.isdisjoint(other.dates)

    @property
    def is_weekly(self) -> bool:
        return self.placement.day in WEEKDAYS

    @property
    def is_lasting(self) -> bool:
        """Whether it is weekly, and no later version puts an end to it."""
        return self.is_weekly and self.placement.version.state != "superseded"


def list_dates(plan: Plan, placement: Placement) -> list[date]:
    if placement.day not in WEEKDAYS:
        return [date.fromisoformat(placement.day)]
    return weekly_dates(plan.first_day, plan.last_day, placement.day, placement.weeks)


def get_exam_start(exam: Placement) -> datetime:
    return datetime.fromisoformat(exam.day) + timedelta(minutes=exam.start)


def copy_placement(placement: Placement) -> Placement:
    columns = ("activity", "day", "start", "end", "weeks", "room", "imported", "accepted")
    seats = [Seat(lecturer=each.lecturer, role=each.role, chairs=each.chairs) for each in placement.seats]
    return Placement(**{column: getattr(placement, column) for column in columns}, seats=seats)


def engine_to_placements(
    placements: Iterable[problem.Placement], activities: Mapping[str, Activity]
) -> Iterator[Placement]:
    """Turns the engine's placements into rows, passing over any activity, room or examiner deleted since."""
    lecturers = {each.code: each for each in db.session.scalars(select(Lecturer))}
    rooms = {each.code: each for each in db.session.scalars(select(Room))}
    for placed in placements:
        if activity := activities.get(placed.id):
            # An examiner may have become a supervisor during the search. Publishing then refuses the panel.
            own = activity.lecturers_as("supervisor")
            examiners = [each for each in map(lecturers.get, placed.examiners) if each and each not in own]
            yield Placement(
                activity=activity,
                day=placed.day,
                start=placed.start,
                end=placed.end,
                weeks=get_weeks(activity),
                room=rooms.get(placed.room),
                seats=_make_own_seats(activity)
                + [Seat(lecturer=each, role="examiner") for each in examiners],
            )


def version_to_engine(version: Version) -> tuple[problem.Placement, ...]:
    return tuple(
        problem.Placement(
            id=each.activity.code,
            day=each.day,
            start=each.start,
            end=each.end,
            room=each.room.code if each.room else "",
            examiners=tuple(lecturer.code for lecturer in each.lecturers_as("examiner")),
        )
        for each in version.placements
    )


def read_placements(version: Version) -> dict[int, problem.Placement]:
    """Reads what `version_to_engine` gives, by row id. Its plain columns are several times quicker."""
    own, activity = Placement.version_id == version.id, Activity.__table__.c
    seats = select(Seat.placement_id, Lecturer.code).join(Seat.lecturer).join(Seat.placement)
    panels = defaultdict(list)
    for row_id, code in db.session.execute(seats.where(own, Seat.role == "examiner").order_by(Seat.id)):
        panels[row_id].append(code)
    query = (
        select(Placement.id, activity.code, Placement.day, Placement.start, Placement.end, Room.code)
        .join(Activity.__table__, activity.id == Placement.activity_id)
        .outerjoin(Placement.room)
    )
    return {
        row_id: problem.Placement(code, day, start, end, room or "", tuple(panels[row_id]))
        for row_id, code, day, start, end, room in db.session.execute(query.where(own).order_by(Placement.id))
    }


def get_position(placement: Placement) -> tuple[object, ...]:
    """Returns what is where, when and with whom: equal in two versions if the placement has not moved."""
    panel = frozenset(seat.lecturer_id for seat in placement.seats)
    when = (placement.day, placement.start, placement.end, placement.weeks)
    return (placement.activity_id, when, placement.room_id, panel)


def is_outdated(placement: Placement) -> bool:
    """Whether the people or weeks that it copied from its activity have changed since."""
    activity = placement.activity
    copied, current = (set(each.lecturers_as("teacher", "supervisor")) for each in (placement, activity))
    return copied != current or placement.weeks != get_weeks(activity)


def _make_own_seats(activity: Activity) -> list[Seat]:
    roles: tuple[SeatRole, ...] = ("teacher", "supervisor")
    return [Seat(lecturer=lecturer, role=role) for role in roles for lecturer in activity.lecturers_as(role)]


def get_weeks(activity: Activity) -> problem.Weeks:
    return activity.weeks if isinstance(activity, Class) else "every"


def schedule_to_json(schedule: Schedule) -> dict[str, Any]:
    return {
        **{name: getattr(schedule, name) for name in ("status", "ending", "bound", "seconds")},
        "placements": [asdict(each) for each in schedule.placements],
        "unplaced": [{"id": each.id, "reason": each.reason.to_json()} for each in schedule.unplaced],
    }


def placement_from_json(data: Mapping[str, Any]) -> problem.Placement:
    return replace(problem.Placement(**data), examiners=tuple(data["examiners"]))


def placements_from_json(rows: Iterable[Mapping[str, Any]]) -> tuple[problem.Placement, ...]:
    return tuple(map(placement_from_json, rows))


def schedule_from_json(data: Mapping[str, Any], verdict: Verdict) -> Schedule:
    """Rebuilds a stored schedule with `verdict`, which the caller has judged anew by today's data."""
    unplaced = tuple(Unplaced(each["id"], Message.from_json(each["reason"])) for each in data["unplaced"])
    placements = placements_from_json(data["placements"])
    return Schedule(
        data["status"], data["ending"], data["bound"], data["seconds"], placements, unplaced, verdict
    )


def make_stand_in_code(placement: Placement) -> str:
    return f"{placement.activity.code} #{placement.id}"
