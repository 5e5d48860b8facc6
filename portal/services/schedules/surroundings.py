"""What is published around a timetable, or around one programme's part of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from portal.engine import problem
from portal.engine.problem import WEEKDAYS, Availability, Problem, Weeks
from portal.models.activities import Class
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.versions import Placement, Version
from portal.services.diary.blocked_times import blocked_times, names_in
from portal.services.diary.bookings import Booking, bookings_around
from portal.services.schedules.stand_ins import Neighbour, Setting, among
from portal.services.schedules.versions import version_of


@dataclass(frozen=True)
class Surroundings:
    exams: tuple[Availability, ...]
    same_semester: list[Neighbour]
    other_plans: list[Neighbour]

    def around(self, own: Problem) -> Setting:
        """A weekly class that shares only a room needs no stand-in."""
        rooms = {room.id for room in own.rooms}
        lecturers = {who for each in own.activities for who in each.lecturers}
        near = [_within(each, lecturers, rooms) for each in self.same_semester]
        far: list[Neighbour] = []
        for each in (_within(each, lecturers, rooms) for each in self.other_plans):
            alternates = each.at.room and each.activity.weeks != "every"
            (near if each.people or alternates else far).append(each)
        return among(self._closed(own, far), near)

    def closing(self, own: Problem) -> Problem:
        """With no stand-ins: every neighbour closes its time in all weeks."""
        return self._closed(own, self.same_semester + self.other_plans)

    def _closed(self, own: Problem, neighbours: list[Neighbour]) -> Problem:
        blocks = (row for each in neighbours for row in each.blocks())
        return replace(own, availability=(*own.availability, *self.exams, *blocks))


def surroundings_of(plan: Plan, programme: Programme | None = None, *, exams: bool = True) -> Surroundings:
    bookings = bookings_around(plan)
    return Surroundings(
        blocked_times(plan, [each for each in bookings if exams and not each.is_weekly]),
        list(_of_same_semester(others_published(plan, programme))) if programme else [],
        list(_of_other_plans(plan, [each for each in bookings if each.is_weekly])),
    )


def stand_in_code(placement: Placement) -> str:
    return f"{placement.activity.code} #{placement.id}"


def others_published(plan: Plan, programme: Programme) -> list[Placement]:
    published = version_of(plan, "published")
    placements = published.placements if published else []
    return [each for each in placements if each.activity.programme_id != programme.id]


def week_around(version: Version) -> list[Placement]:
    """The semester's other classes, which a programme's draft does not hold."""
    if version.programme:
        return others_published(version.plan, version.programme)
    return []


def _within(neighbour: Neighbour, lecturers: set[str], rooms: set[str]) -> Neighbour:
    activity, at = neighbour.activity, neighbour.at
    return Neighbour(
        replace(activity, lecturers=tuple(who for who in activity.lecturers if who in lecturers)),
        at if at.room in rooms else replace(at, room=""),
    )


def _of_same_semester(placements: list[Placement]) -> Iterator[Neighbour]:
    """A class's first meeting keeps its code, for `after`."""
    seen = set()
    for each in sorted(placements, key=lambda each: (WEEKDAYS.index(each.day), each.start)):
        lesson = each.activity
        assert isinstance(lesson, Class)
        first = lesson not in seen
        seen.add(lesson)
        activity = problem.Activity(
            id=lesson.code if first else stand_in_code(each),
            name=lesson.label,
            lecturers=tuple(seat.lecturer.code for seat in each.seats),
            groups=tuple(member.group.code for member in lesson.groups),
            course=lesson.course.code if lesson.course else "",
            weeks=each.weeks,
            after=lesson.after if first else "",
        )
        yield _neighbour(activity, each)


def _of_other_plans(plan: Plan, bookings: list[Booking]) -> Iterator[Neighbour]:
    names = names_in(plan) if bookings else {}
    for booking in bookings:
        if weeks := _weeks_in(plan, booking):
            at = booking.placement
            held = dict.fromkeys(
                name for party in booking.parties_against(plan) for name in names.get(party, ())
            )
            activity = problem.Activity(
                id=stand_in_code(at),
                name=f"{at.activity.label}, {booking.plan.name}",
                lecturers=tuple(who for party, who in held if party == "lecturer"),
                groups=tuple(who for party, who in held if party == "group"),
                weeks=weeks,
            )
            yield _neighbour(activity, at)


def _neighbour(activity: problem.Activity, at: Placement) -> Neighbour:
    room = at.room.code if at.room else ""
    return Neighbour(activity, problem.Placement(activity.id, at.day, at.start, at.end, room))


def _weeks_in(plan: Plan, booking: Booking) -> Weeks | None:
    """By this plan's count: the odd weeks of one that starts a week later are its even ones."""
    days = ((day - plan.first_day).days for day in booking.dates if plan.first_day <= day <= plan.last_day)
    parities = {(day + plan.first_day.weekday()) // 7 % 2 for day in days}
    if not parities:
        return None
    return "every" if len(parities) == 2 else "even" if 1 in parities else "odd"
