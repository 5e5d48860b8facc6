"""The checks before a round is published."""

from collections.abc import Iterator
from datetime import date

from portal.engine.check import check
from portal.messages import Day, Message, say
from portal.models.versions import Placement, Version
from portal.services.bookings.clashes import double_bookings
from portal.services.common.dates import holidays_between
from portal.services.common.faculty import current_faculty, now, today
from portal.services.drafts.obstacles import list_outdated
from portal.services.drafts.problems import own_problem
from portal.services.exams.published import held_exams, published_exams
from portal.services.plans.placements import engine_placements, position_of, starts_at


def find_round_obstacles(version: Version) -> list[Message]:
    """Finds what stops a version from being published: clashes, moved held exams and outdated ones."""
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
    found += list_outdated(coming)
    placements = [each for each in engine_placements(version) if each.id not in settled]
    causes = dict(_closed_times(version, coming))
    for fault in check(own_problem(version.plan), placements).faults:
        plainer = causes.get(fault.activities[0]) if fault.rule == "availability" else None
        found.append(plainer or fault.message)
    return found


def _closed_times(version: Version, exams: list[Placement]) -> Iterator[tuple[str, Message]]:
    """Yields by exam code why its time is closed (a holiday, or the past), which the engine cannot know."""
    holidays, current = holidays_between(version.plan.first_day, version.plan.last_day), now()
    for exam in exams:
        code, student = exam.activity.code, exam.activity.label
        if name := holidays.get(date.fromisoformat(exam.day)):
            yield code, say("The exam of {student} falls on a holiday: {name}.", student=student, name=name)
        elif starts_at(exam) <= current:
            yield code, say("The time for the exam of {student} has passed.", student=student)


def changed_exams(draft: Version) -> list[Placement]:
    """Lists the exams that publishing would announce: new, or with another time, room or panel."""
    known = {position_of(each) for each in published_exams(draft.plan)}
    return [each for each in draft.placements if position_of(each) not in known]


def short_notice(draft: Version) -> Message | None:
    """Warns of the exams that publishing would announce with less notice than the faculty asks."""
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
