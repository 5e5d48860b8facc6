"""Double bookings between one version and the other published schedules."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from portal.engine.message import Day, Message, say, series
from portal.engine.problem import Kind, clock
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Student
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.diary.bookings import (
    Booking,
    Party,
    bookings_around,
    bookings_in,
    bookings_of,
    published_versions,
)

_MOST_NAMED = 4  # two whole groups may clash


def double_bookings(version: Version, kind: Kind | None = None) -> Iterator[Message]:
    """With plans of one `kind`, or with all."""
    return (_describe(*clash) for clash in clashes_of(version, kind))


def clashing_plans(version: Version, kind: Kind) -> list[Plan]:
    return list(dict.fromkeys(other.plan for _, other, _ in clashes_of(version, kind)))


def exams_in_the_way(plan: Plan, joining: Mapping[Activity, Collection[Student]]) -> list[Message]:
    """The coming exams that students would miss by joining these classes. Ask before they join."""
    published = db.session.scalar(published_versions().where(Version.plan_id == plan.id))
    if not published or not any(joining.values()):
        return []
    exams = [each for each in bookings_around(plan) if each.plan.kind == "exams"]
    meetings = bookings_in(plan, (each for each in published.placements if each.activity in joining))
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


def clashes_of(version: Version, kind: Kind | None = None) -> Iterator[tuple[Booking, Booking, list[Party]]]:
    others = [each for each in bookings_around(version.plan) if kind in (None, each.plan.kind)]
    if not others:
        return
    held: dict[Party, list[int]] = defaultdict(list)
    for index, other in enumerate(others):
        for party in other.parties_against(version.plan):
            held[party].append(index)
    for booking in bookings_of(version):
        clashing: dict[int, list[Party]] = defaultdict(list)
        for party in booking.parties:
            for index in held[party]:
                if booking.overlaps(others[index]) and party in booking.parties_against(others[index].plan):
                    clashing[index].append(party)
        for index, parties in clashing.items():
            yield booking, others[index], parties


def _describe(booking: Booking, other: Booking, parties: list[Party]) -> Message:
    names = [party.label for party in parties]
    return say(
        "{who}: booked twice on {day} at {time}, for {activity} here and for {other} in “{plan}”.",
        who=series(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED), "; "),
        day=Day(min(booking.dates & other.dates).isoformat()),
        time=clock(max(booking.placement.start, other.placement.start)),
        activity=booking.placement.activity.label,
        other=other.placement.activity.label,
        plan=other.plan.name,
    )
