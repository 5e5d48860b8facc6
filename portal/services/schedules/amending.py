"""Small changes to exam days that need no search. What is published changes only by a new version."""

from collections.abc import Collection

from portal.engine.message import Day, say
from portal.engine.problem import clock
from portal.models.activities import Activity
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.plans import Plan
from portal.models.versions import LeftOut, Version
from portal.services.absences.lapses import follow_timetable
from portal.services.notices import notify
from portal.services.schedules.versions import copy_of, version_of

_FIGURES = ("optimal", "ending", "placed", "total", "cost", "bound", "compromises", "moves", "fewest_moves")


def put_in_force(version: Version, earlier: Version | None) -> None:
    if earlier:
        earlier.state = "superseded"
        db.session.flush()
    number = (earlier.number or 0) + 1 if earlier else 1
    version.state, version.number, version.published_at = "published", number, utc_now()
    version.programme = None  # only a draft is a programme's; what is published is the whole plan's
    db.session.add(version)
    db.session.flush()
    follow_timetable(version)


def successor_of(published: Version) -> Version:
    """A copy to change and then put in force. Until then it is outside the session."""
    return Version(
        plan_id=published.plan_id,
        **{column: getattr(published, column) for column in _FIGURES},
        placements=[copy_of(each) for each in published.placements],
        left_out=[LeftOut(activity=each.activity, reason=each.reason) for each in published.left_out],
    )


def cancel_exams(plan: Plan, exams: Collection[Activity]) -> None:
    """Takes them out of the plan, its draft and everyone's diary, and tells their panels."""
    for exam in exams:
        exam.archived = True
    draft, published = version_of(plan, "draft"), version_of(plan, "published")
    if draft:
        drop_from(draft, exams)
    if not published or not (cancelled := [each for each in published.placements if each.activity in exams]):
        return
    for placement in cancelled:
        message = say(
            "The exam of {student} on {day} at {time} is cancelled.",
            student=placement.activity.label,
            day=Day(placement.day),
            time=clock(placement.start),
        )
        for seat in placement.seats:
            notify(seat.lecturer, message)
    successor = successor_of(published)
    drop_from(successor, exams)
    put_in_force(successor, published)


def drop_from(version: Version, exams: Collection[Activity]) -> None:
    placements = [each for each in version.placements if each.activity not in exams]
    left_out = [each for each in version.left_out if each.activity not in exams]
    if len(placements) < len(version.placements):
        version.optimal, version.bound, version.ending = False, None, "amended"
    codes = {exam.code for exam in exams}
    version.compromises = [each for each in version.compromises if codes.isdisjoint(each["activities"])]
    version.placements, version.left_out = placements, left_out
    version.placed, version.total = len(placements), len(placements) + len(left_out)
