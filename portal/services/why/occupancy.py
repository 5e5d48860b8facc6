"""What holds a person or a room at a time, by name."""

from collections import defaultdict
from datetime import date

from portal.engine.index import Index
from portal.engine.message import Message, Value, say
from portal.engine.problem import Party, Slot
from portal.models.activities import Activity, Class
from portal.models.plans import Round, Semester
from portal.models.versions import Placement
from portal.services.diary.blocked_times import names_in, past_sessions
from portal.services.diary.bookings import Booking, bookings_around, dates_of, parties_in
from portal.services.records.holidays import holidays_between
from portal.services.schedules.surroundings import others_published
from portal.services.schedules.versions import latest_version
from portal.services.why.situation import Situation


class Occupancy:
    """As they stand in the way of one activity: a class of the other weeks does not."""

    def __init__(self, situation: Situation, index: Index, activity: Activity) -> None:
        self._plan, self._activity = (plan := situation.plan), activity
        weeks = activity.weeks if isinstance(activity, Class) else "every"
        self._dates = {day: frozenset(dates_of(plan, Placement(day=day, weeks=weeks))) for day in index.days}
        self._every_week = {
            day: frozenset(dates_of(plan, Placement(day=day, weeks="every"))) for day in index.days
        }
        self._holidays = holidays_between(plan.first_day, plan.last_day) if isinstance(plan, Round) else {}
        self._past = (
            {(row.days[0], row.start) for row in past_sessions(plan)} if isinstance(plan, Round) else set()
        )
        self._bookings: dict[tuple[Party, str], list[Booking]] = defaultdict(list)
        names = names_in(plan)
        around = [each for each in bookings_around(plan) if situation.exams or each.is_weekly]
        for booking in (*_own_bookings(situation), *around):
            held = {name for party in booking.parties_against(plan) for name in names.get(party, ())}
            if booking.plan is plan:
                held = {name for name in held if name[0] != "group"} | self._groups(booking, index)
            for name in held:
                self._bookings[name].append(booking)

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

    def _groups(self, booking: Booking, index: Index) -> set[tuple[Party, str]]:
        other, own = (
            index.activities.get(each.code) for each in (booking.placement.activity, self._activity)
        )
        if not (other and own):
            return set()
        may_overlap = isinstance(self._plan, Semester) and self._plan.sections_overlap
        if may_overlap and other is not own and own.course and own.course == other.course:
            return set()
        return {("group", group) for group in other.groups}

    def _name(self, booking: Booking) -> Value:
        activity = booking.placement.activity
        name: Value = (
            activity.label
            if isinstance(activity, Class)
            else say("Exam of {student}", student=activity.label)
        )
        return (
            name
            if booking.plan is self._plan
            else say("{activity} in “{plan}”", activity=name, plan=booking.plan.name)
        )


def _own_bookings(situation: Situation) -> list[Booking]:
    plan, programme = situation.plan, situation.programme
    version = latest_version(plan, programme)
    placements = list(version.placements) if version else []
    if programme and version and version.state == "draft":
        placements += others_published(plan, programme)
    parties = parties_in(plan, placements)
    return [Booking(plan, each, frozenset(dates_of(plan, each)), parties[each]) for each in placements]
