"""What holds a person or a room at a time, by name."""

from collections import defaultdict
from datetime import date

from portal.engine.index import Index
from portal.engine.message import Message, Value, say
from portal.engine.problem import Party, Slot, Weeks
from portal.models.activities import Activity, Class
from portal.models.plans import Round, Semester
from portal.models.versions import Placement
from portal.services.diary.blocked_times import names_in, past_sessions
from portal.services.diary.bookings import Booking, bookings_around, dates_of, parties_in
from portal.services.records.holidays import holidays_between
from portal.services.schedules.surroundings import week_around
from portal.services.schedules.versions import latest_version
from portal.services.why.situation import Situation


class Occupancy:
    """As they stand in the way of one activity: a class of the other weeks does not."""

    def __init__(self, situation: Situation, index: Index, activity: Activity) -> None:
        plan = self._plan = situation.plan
        self._index, self._activity = index, activity
        self._dates = self._dates_by_day(activity.weeks if isinstance(activity, Class) else "every")
        self._every_week = self._dates_by_day("every")
        self._holidays = holidays_between(plan.first_day, plan.last_day) if isinstance(plan, Round) else {}
        past = past_sessions(plan) if isinstance(plan, Round) else ()
        self._past = {(row.days[0], row.start) for row in past}
        around = [each for each in bookings_around(plan) if situation.exams or each.is_weekly]
        self._bookings = self._by_holder([*_own_bookings(situation), *around])

    def why_closed(self, slot: Slot) -> Message:
        if self._holidays and (name := self._holidays.get(date.fromisoformat(slot.day))):
            return say("Holiday: {name}", name=name)
        return say("Past") if (slot.day, slot.start) in self._past else say("Closed")

    def busy_with(self, party: Party, who: str, slot: Slot) -> list[Value]:
        return [
            self._name(each)
            for each in self._bookings.get((party, who), ())
            if each.placement.start < slot.end
            and slot.start < each.placement.end
            # A single date takes a room's hour from a timetable in every week.
            and not each.dates.isdisjoint(
                (self._every_week if party == "room" and not each.is_weekly else self._dates)[slot.day]
            )
        ]

    def _dates_by_day(self, weeks: Weeks) -> dict[str, frozenset[date]]:
        days = self._index.days
        return {day: frozenset(dates_of(self._plan, Placement(day=day, weeks=weeks))) for day in days}

    def _by_holder(self, bookings: list[Booking]) -> dict[tuple[Party, str], list[Booking]]:
        names, found = names_in(self._plan), defaultdict(list)
        for booking in bookings:
            held = {name for party in booking.parties_against(self._plan) for name in names.get(party, ())}
            if booking.plan is self._plan:
                held = {name for name in held if name[0] != "group"} | self._groups(booking)
            for name in held:
                found[name].append(booking)
        return found

    def _groups(self, booking: Booking) -> set[tuple[Party, str]]:
        other = self._index.activities.get(booking.placement.activity.code)
        own = self._index.activities.get(self._activity.code)
        if not (other and own):
            return set()
        may_overlap = isinstance(self._plan, Semester) and self._plan.sections_overlap
        if may_overlap and other is not own and own.course and own.course == other.course:
            return set()
        return {("group", group) for group in other.groups}

    def _name(self, booking: Booking) -> Value:
        activity = booking.placement.activity
        name: Value = activity.label
        if not isinstance(activity, Class):
            name = say("Exam of {student}", student=name)
        if booking.plan is self._plan:
            return name
        return say("{activity} in “{plan}”", activity=name, plan=booking.plan.name)


def _own_bookings(situation: Situation) -> list[Booking]:
    plan, version = situation.plan, latest_version(situation.plan, situation.programme)
    placements = [*version.placements, *week_around(version)] if version else []
    parties = parties_in(plan, placements)
    return [Booking(plan, each, frozenset(dates_of(plan, each)), parties[each]) for each in placements]
