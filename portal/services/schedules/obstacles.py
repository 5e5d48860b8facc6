"""What stands against a version today, and what to know before publishing it."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import select

from portal.engine.check import check
from portal.engine.message import Day, Message, say
from portal.engine.schedule import Violation
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.plans import Round
from portal.models.versions import LeftOut, Placement, Version
from portal.services.diary.clashes import double_bookings
from portal.services.faculty import current_faculty, now, today
from portal.services.records.holidays import holidays_between
from portal.services.schedules.held import held_exams, published_exams, starts_at
from portal.services.schedules.problems import own_problem, setting_of
from portal.services.schedules.versions import engine_placements, is_outdated, position_of


def obstacles_to(version: Version, *, exams: bool = True) -> list[Message]:
    """Judges it by today's data and today's other schedules, not by those it was made with.

    Without `exams`, a timetable's clashes with exams are left aside.
    """
    if version.plan.kind == "exams":
        return _against_round(version)
    twice = list(double_bookings(version, "timetable"))
    lenient = any(each.accepted for each in version.placements)
    faults = [each for each in faults_in(version) if not (lenient and is_accepted(each, version))]
    return [
        *twice,
        *(double_bookings(version, "exams") if exams else ()),
        *_outdated(version.placements),
        *(each.message for each in faults if not (twice and _is_double_booking(each, version))),
    ]


def _is_double_booking(fault: Violation, timetable: Version) -> bool:
    """Which is told with its date instead. A clash among the timetable's own classes is none."""
    return fault.rule == "availability" or (fault.rule == "clash" and not meetings_behind(fault, timetable))


def faults_in(timetable: Version) -> tuple[Violation, ...]:
    setting = setting_of(timetable.plan, timetable.programme, exams=False)
    return setting.judge(engine_placements(timetable)).faults


def meetings_behind(fault: Violation, timetable: Version) -> list[Placement]:
    """None, if a class from outside this version has a part in it."""
    if fault.activities:
        found = [each for each in timetable.placements if each.activity.code in fault.activities]
        return found if {each.activity.code for each in found} == set(fault.activities) else []
    return [at for at in timetable.placements if any(seat.lecturer.code in fault.people for seat in at.seats)]


def is_accepted(fault: Violation, timetable: Version) -> bool:
    """It came with an imported timetable that was published as it is, and none of its meetings has moved."""
    meetings = meetings_behind(fault, timetable)
    return bool(meetings) and all(each.accepted for each in meetings)


def _outdated(placements: list[Placement]) -> list[Message]:
    found = (message for each in placements for message in changes_under(each))
    return list({str(message): message for message in found}.values())


def changes_under(placement: Placement) -> Iterator[Message]:
    """What has happened to its people since it was placed, which the rules do not see."""
    activity, plan = placement.activity, placement.version.plan
    if is_outdated(placement):
        yield say("{activity} has changed since this schedule was made.", activity=activity.label)
    for examiner in placement.lecturers_as("examiner"):
        if examiner.archived and isinstance(plan, Round) and plan.takes_registrations:
            yield say(
                "{name} is archived, but examines {student}.", name=examiner.label, student=activity.label
            )


def _against_round(version: Version) -> list[Message]:
    held = held_exams(version.plan)
    positions = {position_of(each) for each in version.placements}
    found = list(double_bookings(version))
    found += [
        say("The exam of {student} has been held, so it cannot move.", student=exam.activity.label)
        for exam in held
        if position_of(exam) not in positions
    ]
    settled = {exam.activity.code for exam in held}
    coming = [each for each in version.placements if each.activity.code not in settled]
    found += _outdated(coming)
    placements = [each for each in engine_placements(version) if each.id not in settled]
    causes = dict(_closed_times(version, coming))
    for fault in check(own_problem(version.plan), placements).faults:
        plainer = causes.get(fault.activities[0]) if fault.rule == "availability" else None
        found.append(plainer or fault.message)
    return found


def added_since(version: Version, programme: Programme | None = None) -> list[Activity]:
    """The classes and exams that it knows nothing of."""
    plan = version.plan
    # Publishing carries a registered candidate away, so one who is still here has been taken back.
    carries = isinstance(plan, Round) and plan.takes_registrations and version.state != "draft"
    query = select(Activity).filter_by(plan_id=plan.id, archived=False).order_by(Activity.id)
    for known in (Placement,) if carries else (Placement, LeftOut):
        query = query.where(Activity.id.not_in(select(known.activity_id).filter_by(version_id=version.id)))
    return list(db.session.scalars(query.where(Activity.programme == programme) if programme else query))


def changed_exams(draft: Version) -> list[Placement]:
    """Those that publishing would announce: new, or with another time, room or panel."""
    known = {position_of(each) for each in published_exams(draft.plan)}
    return [each for each in draft.placements if position_of(each) not in known]


def short_notice(draft: Version) -> Message | None:
    if draft.plan.kind != "exams":
        return None
    wanted, current = current_faculty().notice_days, today()
    soon = [each for each in changed_exams(draft) if 0 <= (starts_at(each).date() - current).days < wanted]
    if not soon:
        return None
    return say(
        "Exams announced less than {days} days ahead: {count}. The first is on {day}.",
        days=wanted,
        count=len(soon),
        day=Day(min(each.day for each in soon)),
    )


def _closed_times(version: Version, exams: list[Placement]) -> Iterator[tuple[str, Message]]:
    """The engine knows only that a time is closed, not why."""
    holidays, current = holidays_between(version.plan.first_day, version.plan.last_day), now()
    for exam in exams:
        code, student = exam.activity.code, exam.activity.label
        if name := holidays.get(date.fromisoformat(exam.day)):
            yield code, say("The exam of {student} falls on a holiday: {name}.", student=student, name=name)
        elif starts_at(exam) <= current:
            yield code, say("The time for the exam of {student} has passed.", student=student)
