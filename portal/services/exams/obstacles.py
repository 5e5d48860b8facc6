"""The checks before a round is published."""

from collections.abc import Iterator
from datetime import date

from portal.engine.check import check
from portal.messages import Day, Message, say
from portal.models.versions import Placement, Version
from portal.services.bookings.clashes import describe_clashes
from portal.services.common.dates import read_holidays
from portal.services.common.faculty import current_faculty, now, today
from portal.services.drafts.obstacles import list_outdated
from portal.services.drafts.problems import read_own_problem
from portal.services.exams.published import list_held_exams, list_published_exams
from portal.services.plans.placements import get_exam_start, get_position, version_to_engine


def find_round_obstacles(version: Version) -> list[Message]:
    """Finds what stops a version from being published: clashes, moved held exams and outdated ones."""
    held = list_held_exams(version.plan)
    positions = {get_position(each) for each in version.placements}
    settled = {exam.activity.code for exam in held}
    found = list(describe_clashes(version, settled=settled))
    found += [
        say("The exam of {student} has been held, so it cannot move.", student=exam.activity.label)
        for exam in held
        if get_position(exam) not in positions
    ]
    coming = [each for each in version.placements if each.activity.code not in settled]
    found += list_outdated(coming)
    placements = [each for each in version_to_engine(version) if each.id not in settled]
    causes = dict(_explain_closed_times(version, coming))
    for fault in check(read_own_problem(version.plan, version.decisions), placements).faults:
        plainer = causes.get(fault.activities[0]) if fault.rule == "availability" else None
        found.append(plainer or fault.message)
    return found


def _explain_closed_times(version: Version, exams: list[Placement]) -> Iterator[tuple[str, Message]]:
    """Yields by exam code why its time is closed (a holiday, or the past), which the engine cannot know."""
    holidays, current = read_holidays(version.plan.first_day, version.plan.last_day), now()
    for exam in exams:
        code, student = exam.activity.code, exam.activity.label
        if name := holidays.get(date.fromisoformat(exam.day)):
            yield code, say("The exam of {student} falls on a holiday: {name}.", student=student, name=name)
        elif get_exam_start(exam) <= current:
            yield code, say("The time for the exam of {student} has passed.", student=student)


def list_changed_exams(draft: Version) -> list[Placement]:
    """Lists the exams that publishing would announce: new, or with another time, room or panel."""
    known = {get_position(each) for each in list_published_exams(draft.plan)}
    return [each for each in draft.placements if get_position(each) not in known]


def describe_short_notice(draft: Version) -> Message | None:
    """Warns of the exams that publishing would announce with less notice than the faculty asks."""
    wanted, current = current_faculty().notice_days, today()
    soon = [
        each
        for each in list_changed_exams(draft)
        if 0 <= (get_exam_start(each).date() - current).days < wanted
    ]
    if not soon:
        return None
    return say(
        "Exams announced less than {days} days ahead: {count}. The first is on {day}.",
        days=wanted,
        count=len(soon),
        day=Day(min(each.day for each in soon)),
    )
