"""The checks before a timetable is published, and accepting the faults of an imported one.

An imported timetable describes classes that are being taught, so refusing it would undo no clash and leave
exams unguarded. The portal still never makes a double booking: a meeting that is moved must keep every rule,
and a clash with another published schedule is never accepted.
"""

from collections.abc import Collection, Mapping

from sqlalchemy import select

from portal.engine.problem import clock
from portal.engine.schedule import Violation
from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.activities import Activity, ActivityLecturer
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.plans import Plan, PlanPart
from portal.models.versions import Placement, Version
from portal.services.bookings.clashes import describe_clashes
from portal.services.bookings.published import list_bookings_around, list_plan_bookings
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import is_finished, today
from portal.services.drafts.obstacles import describe_archived_teacher, find_obstacles, list_outdated
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.plans.placements import is_outdated, version_to_engine


def find_timetable_obstacles(version: Version, *, avoid_exams: bool) -> list[Message]:
    """Lists what stops a timetable from being published: double bookings, changed classes, broken rules."""
    twice = list(describe_clashes(version, "timetable"))
    lenient = any(each.accepted for each in version.placements)
    faults = [each for each in _find_faults(version) if not (lenient and _is_accepted(each, version))]
    return [
        *twice,
        *(describe_clashes(version, "exams") if avoid_exams else ()),
        *list_outdated(version.placements),
        *(each.message for each in faults if not (twice and _is_double_booking(each, version))),
    ]


def list_archived_teachers(part: PlanPart) -> list[Message]:
    """Names the part's classes that still have an archived lecturer, unless the semester is over."""
    if part.plan.archived or is_finished(part.plan):
        return []
    query = (
        select(Lecturer, Activity)
        .select_from(Activity)
        .join(Activity.lecturers)
        .join(ActivityLecturer.lecturer)
        .where(Activity.plan_id == part.plan.id, ~Activity.archived, Lecturer.archived)
        .order_by(Lecturer.id, Activity.id)
    )
    return [
        describe_archived_teacher(teacher, lesson)
        for teacher, lesson in db.session.execute(query).unique()
        if part.programme_id in (None, lesson.programme_id)
    ]


def _is_double_booking(fault: Violation, timetable: Version) -> bool:
    """Whether a fault is a double booking, which is told with its date instead, not an internal clash."""
    return fault.rule == "availability" or (
        fault.rule == "clash" and not _list_fault_meetings(fault, timetable)
    )


def _find_faults(timetable: Version) -> tuple[Violation, ...]:
    surrounded = read_surrounded_problem(timetable.part, avoid_exams=False, decisions=timetable.decisions)
    return surrounded.judge(version_to_engine(timetable)).faults


def _list_fault_meetings(fault: Violation, timetable: Version) -> list[Placement]:
    """Lists the meetings that cause a fault; none if a class from outside this version has a part in it."""
    if fault.activities:
        found = [each for each in timetable.placements if each.activity.code in fault.activities]
        return found if {each.activity.code for each in found} == set(fault.activities) else []
    return [at for at in timetable.placements if any(seat.lecturer.code in fault.people for seat in at.seats)]


def _is_accepted(fault: Violation, timetable: Version) -> bool:
    """Whether a fault was accepted with an imported timetable, and none of its meetings has moved since."""
    meetings = _list_fault_meetings(fault, timetable)
    return bool(meetings) and all(each.accepted for each in meetings)


def is_as_imported(draft: Version) -> bool:
    """Whether a draft is an imported timetable whose only faults are those that it came with."""
    if draft.plan.kind != "timetable" or not any(each.imported for each in draft.placements):
        return False
    if any(map(is_outdated, draft.placements)) or any(describe_clashes(draft, "timetable")):
        return False
    behind = (_list_fault_meetings(fault, draft) for fault in _find_faults(draft))
    return all(meetings and all(each.imported for each in meetings) for meetings in behind)


def list_accepted_faults(version: Version) -> list[Message]:
    if not any(each.accepted for each in version.placements):
        return []
    return [each.message for each in _find_faults(version) if _is_accepted(each, version)]


def accept_imported_faults(user: User, draft: Version) -> bool:
    """Marks the faults that an imported timetable came with as accepted, inside the caller's transaction.

    Returns whether it can now be published, which it cannot while it clashes with exams.
    """
    if not is_as_imported(draft):
        raise RefusedError(
            say("Not published. Repair it to plan around the following."), find_obstacles(draft)
        )
    if faults := [each for each in _find_faults(draft) if not _is_accepted(each, draft)]:
        for meeting in (each for fault in faults for each in _list_fault_meetings(fault, draft)):
            meeting.accepted = True
        audit(user, "version.accept", draft.plan, count=len(faults))
    return not any(describe_clashes(draft, "exams"))


def list_missed_exams(plan: Plan, joining: Mapping[Activity, Collection[Student]]) -> list[Message]:
    """Lists the coming exams that students would miss by joining these classes. Call it before they join."""
    if not any(joining.values()):
        return []
    exams = [each for each in list_bookings_around(plan, today()) if each.plan.kind == "exams"]
    meetings = [each for each in list_plan_bookings(plan) if each.placement.activity in joining]
    return [
        say(
            "{student} has an exam on {day} at {time}, while {section} meets.",
            student=student.label,
            day=Day(exam.placement.day),
            time=clock(exam.placement.start),
            section=meeting.placement.activity.label,
        )
        for meeting in meetings
        for exam in exams
        if meeting.overlaps(exam)
        for student in joining[meeting.placement.activity]
        if student in exam.parties and student not in meeting.parties
    ]
