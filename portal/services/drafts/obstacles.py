"""The checks before publishing that all kinds of plan share, and the way to each kind's own."""

from collections.abc import Iterator

from sqlalchemy import select

from portal.messages import Message, say
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.models.versions import LeftOut, Placement, Version
from portal.services.common.faculty import is_finished
from portal.services.plans.kinds import kind_of
from portal.services.plans.placements import is_outdated


def find_obstacles(version: Version, *, avoid_exams: bool = True) -> list[Message]:
    """Runs the checks before publishing, by today's data and today's other schedules.

    A check for every plan belongs here, and one for a single kind in that kind's `obstacles.py`.
    Without `avoid_exams`, a timetable's clashes with exams are left aside.
    """
    return kind_of(version.plan).find_obstacles(version, avoid_exams=avoid_exams)


def list_outdated(placements: list[Placement]) -> list[Message]:
    found = (message for each in placements for message in describe_outdated(each))
    return list({str(message): message for message in found}.values())


def describe_outdated(placement: Placement) -> Iterator[Message]:
    """Words what has happened to a placement's people since it was placed, which the rules do not see."""
    activity, plan = placement.activity, placement.version.plan
    if is_outdated(placement):
        yield say("{activity} has changed since this schedule was made.", activity=activity.label)
    for teacher in placement.lecturers_as("teacher"):
        if teacher.archived and teacher in activity.lecturers_as("teacher") and not is_finished(plan):
            yield describe_archived_teacher(teacher, activity)
    for examiner in placement.lecturers_as("examiner"):
        if examiner.archived and plan.takes_registrations:
            yield say(
                "{name} is archived, but examines {student}.", name=examiner.label, student=activity.label
            )


def describe_archived_teacher(teacher: Lecturer, activity: Activity) -> Message:
    return say(
        "{name} is archived, but teaches {activity}. Give it another lecturer under Classes.",
        name=teacher.label,
        activity=activity.label,
    )


def list_added_since(version: Version, programme: Programme | None = None) -> list[Activity]:
    """Lists the classes and exams of the plan that the version knows nothing of."""
    plan = version.plan
    # Publishing carries a registered candidate away, so one who is still here has been taken back.
    carries = plan.takes_registrations and version.state != "draft"
    query = select(Activity).filter_by(plan_id=plan.id, archived=False).order_by(Activity.id)
    for known in (Placement,) if carries else (Placement, LeftOut):
        query = query.where(Activity.id.not_in(select(known.activity_id).filter_by(version_id=version.id)))
    return list(db.session.scalars(query.where(Activity.programme == programme) if programme else query))
