"""Between the engine's `Schedule` and a stored version."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sqlalchemy import select

from portal.engine import problem
from portal.engine.schedule import Schedule, Verdict
from portal.models.activities import Activity, Class
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Room
from portal.models.plans import Plan
from portal.models.versions import LeftOut, Placement, Seat, SeatRole, Version, VersionState
from portal.services.rounds.chairs import appoint_chairs
from portal.services.schedules.held import held_exams, published_exams
from portal.services.schedules.plan_tables import activities_of
from portal.services.schedules.stand_ins import Setting
from portal.services.transaction import transaction

# What is published, and the draft of a whole plan. A programme's draft is left aside.
IS_CURRENT = (Version.state == "published") | ((Version.state == "draft") & Version.programme_id.is_(None))


def version_of(plan: Plan, state: VersionState, programme: Programme | None = None) -> Version | None:
    """A programme has a draft of its own, but what is published is the whole plan's."""
    query = select(Version).where(Version.plan_id == plan.id, Version.state == state)
    return db.session.scalar(query.where(Version.programme == programme) if state == "draft" else query)


def latest_version(plan: Plan, programme: Programme | None = None) -> Version | None:
    return version_of(plan, "draft", programme) or version_of(plan, "published")


def save_draft(plan: Plan, schedule: Schedule, programme: Programme | None = None) -> Version:
    """Takes the place of the plan's earlier draft. The caller checks access.

    Exams that were cancelled during the search are dropped, and those already held stay as they were.
    """
    with transaction():
        chairs = {each.activity.code: each.chair for each in published_exams(plan)}
        if earlier := version_of(plan, "draft", programme):
            chairs |= {each.activity.code: each.chair for each in earlier.placements}
            db.session.delete(earlier)
            db.session.flush()
        held = {each.activity: copy_of(each) for each in held_exams(plan)}
        activities = {each.code: each for each in activities_of(plan) if each not in held}
        placements = [*held.values(), *stored_placements(schedule.placements, activities)]
        left_out = [
            LeftOut(activity=activities[each.id], reason=each.reason.to_json())
            for each in schedule.unplaced
            if each.id in activities
        ]
        missing = schedule.verdict.total - schedule.verdict.placed
        if plan.kind == "exams":
            appoint_chairs(plan, placements, chairs)
            missing = len(left_out)
        draft = Version(
            plan=plan,
            programme=programme,
            state="draft",
            optimal=schedule.status == "optimal",
            ending=schedule.ending,
            placed=len(placements),
            total=len(placements) + missing,
            cost=schedule.cost,
            bound=schedule.bound,
            compromises=compromises_of(schedule.verdict),
            placements=placements,
            left_out=left_out,
        )
        db.session.add(draft)
    return draft


def reprice(version: Version, verdict: Verdict, ending: str) -> None:
    """After a change that no search made, so that nothing is proved of it any more."""
    version.cost, version.compromises = verdict.cost, compromises_of(verdict)
    version.optimal, version.bound, version.ending = False, None, ending


def compromises_of(verdict: Verdict) -> list[dict[str, Any]]:
    return [
        {"rule": each.rule, "activities": each.activities, "message": each.message.to_json()}
        for each in verdict.violations
        if each.cost
    ]


def copy_of(placement: Placement) -> Placement:
    columns = ("activity", "day", "start", "end", "weeks", "room", "imported", "accepted")
    seats = [Seat(lecturer=each.lecturer, role=each.role, chairs=each.chairs) for each in placement.seats]
    return Placement(**{column: getattr(placement, column) for column in columns}, seats=seats)


def stored_placements(
    placements: Iterable[problem.Placement], activities: Mapping[str, Activity]
) -> Iterator[Placement]:
    """An activity, room or examiner that has been deleted since they were made is passed over."""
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
                weeks=_weeks(activity),
                room=rooms.get(placed.room),
                seats=_own_seats(activity) + [Seat(lecturer=each, role="examiner") for each in examiners],
            )


def engine_placements(version: Version) -> tuple[problem.Placement, ...]:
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
    """What `engine_placements` gives, by the id of each row. Plain columns are several times quicker."""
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


def movable_in(setting: Setting, version: Version | None) -> tuple[problem.Placement, ...]:
    """Less the exams that have been held or withdrawn, and other programmes' classes."""
    return setting.own_placements(engine_placements(version)) if version else ()


def position_of(placement: Placement) -> tuple[object, ...]:
    """What is where and when, and with whom: equal in two versions if it has not moved."""
    panel = frozenset(seat.lecturer_id for seat in placement.seats)
    when = (placement.day, placement.start, placement.end, placement.weeks)
    return (placement.activity_id, when, placement.room_id, panel)


def is_outdated(placement: Placement) -> bool:
    """Whether the people or weeks that it copied from its activity have changed since."""
    activity = placement.activity
    copied, current = (set(each.lecturers_as("teacher", "supervisor")) for each in (placement, activity))
    return copied != current or placement.weeks != _weeks(activity)


def _own_seats(activity: Activity) -> list[Seat]:
    roles: tuple[SeatRole, ...] = ("teacher", "supervisor")
    return [Seat(lecturer=lecturer, role=role) for role in roles for lecturer in activity.lecturers_as(role)]


def _weeks(activity: Activity) -> problem.Weeks:
    return activity.weeks if isinstance(activity, Class) else "every"
