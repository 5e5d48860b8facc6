"""Says why a time is closed to somebody, where the engine knows only that it is."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cached_property

from portal.engine.diary import when
from portal.engine.problem import WEEKDAYS, Placement, clock
from portal.engine.problem import Party as Kind
from portal.engine.schedule import Violation
from portal.messages import Day, Message, Value, say
from portal.models.activities import Activity, Defense
from portal.models.availability import Availability
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Plan
from portal.services.bookings.away import list_away_rows
from portal.services.bookings.blocked_times import read_engine_names
from portal.services.bookings.published import build_bookings, list_bookings_around
from portal.services.common.faculty import now
from portal.services.drafts.problems import read_own_problem
from portal.services.plans.kinds import kind_of
from portal.services.plans.placements import BookedParty, Booking, make_stand_in_code


class FaultCauses:
    """Explains a plan's faults by the bookings, absences and holidays behind them."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def sentences(self, faults: Iterable[Violation], placements: Iterable[Placement]) -> list[Message]:
        """Describes each fault by its cause, if known. `placements` include those that they are about."""
        at_hand = list(placements)
        found: list[Message] = []
        for fault in faults:
            at = next((each for each in at_hand if is_fault_about(fault, each)), None)
            plainer = list(self._causes(fault, at)) if at else []
            found += [each for each in plainer or [fault.message] if each not in found]
        return found

    def bookings_against(self, fault: Violation, at: Placement) -> Iterator[tuple[BookedParty, Booking]]:
        """Yields the other published bookings of the person or room that a fault names."""
        for booking in self._bookings:
            other = booking.placement
            if other.start < at.end and at.start < other.end and self._dates(booking, at):
                yield from ((party, booking) for party in booking.parties if self._is_meant(party, fault, at))

    def _causes(self, fault: Violation, at: Placement) -> Iterator[Message]:
        if fault.rule == "clash":
            yield from self._elsewhere(fault, at)
        elif fault.rule == "availability" and "who" in fault.message.values:
            yield from self._elsewhere(fault, at)
            yield from self._time_away(fault, at)
        elif fault.rule == "availability" and at.day not in WEEKDAYS:
            yield from self._closed_to_all(at)
        elif fault.rule == "availability":
            yield from self._elsewhere(self._with_its_people(fault, at), at)

    def _with_its_people(self, fault: Violation, at: Placement) -> Violation:
        """Adds a class's lecturers and groups to a fault, since its time may be closed because of them."""
        own = next((each for each in read_own_problem(self._plan).activities if each.id == at.id), None)
        return replace(fault, people=own.lecturers + own.groups) if own else fault

    def _elsewhere(self, fault: Violation, at: Placement) -> Iterator[Message]:
        """Describes the bookings behind a fault: a clash with a class's stand-in, or else a closed time."""
        told = set()
        for party, booking in self.bookings_against(fault, at):
            other = booking.placement
            if other not in told and (fault.rule != "clash" or make_stand_in_code(other) in fault.activities):
                told.add(other)
                yield say(
                    "{who} has {activity} in “{plan}” on {day}, {start}–{end}.",
                    who=party.label,
                    activity=_describe_activity(other.activity),
                    plan=booking.plan.name,
                    day=Day(other.day),
                    start=clock(other.start),
                    end=clock(other.end),
                )

    def _time_away(self, fault: Violation, at: Placement) -> Iterator[Message]:
        for row in self._away:
            is_then = at.day in row.days and row.start < at.end and at.start < row.end
            if is_then and row.lecturer and row.lecturer.code in fault.people:
                yield say("{who} is away on {day}.", who=row.lecturer.label, day=Day(at.day))

    def _closed_to_all(self, at: Placement) -> Iterator[Message]:
        day = date.fromisoformat(at.day)
        if name := kind_of(self._plan).find_closed_days(day, day).get(day):
            yield say("{day} is a holiday: {name}.", day=Day(at.day), name=name)
        elif datetime.fromisoformat(at.day) + timedelta(minutes=at.start) <= now():
            yield say("{when} has passed.", when=when(at.day, at.start))

    def _dates(self, booking: Booking, at: Placement) -> list[date]:
        within = (day for day in booking.dates if self._plan.first_day <= day <= self._plan.last_day)
        return [day for day in within if at.day in (day.isoformat(), WEEKDAYS[day.weekday()])]

    def _is_meant(self, party: BookedParty, fault: Violation, at: Placement) -> bool:
        if isinstance(party, Room):
            return not fault.people and party.code == at.room
        if isinstance(party, Lecturer):
            return party.code in fault.people
        return any(who in fault.people for _, who in self._names.get(party, ()))

    @cached_property
    def _bookings(self) -> list[Booking]:
        return list_bookings_around(self._plan) + build_bookings(
            self._plan, kind_of(self._plan).list_held(self._plan)
        )

    @cached_property
    def _names(self) -> dict[BookedParty, list[tuple[Kind, str]]]:
        return read_engine_names(self._plan)

    @cached_property
    def _away(self) -> list[Availability]:
        return list_away_rows()


def _describe_activity(activity: Activity) -> Value:
    label = activity.label
    return say("the exam of {student}", student=label) if isinstance(activity, Defense) else label


def is_fault_about(fault: Violation, at: Placement) -> bool:
    """Whether a fault is about this meeting. It names only activities, so its sentence's day tells which."""
    if at.id not in fault.activities:
        return False
    time = fault.message.values.get("when")
    if not isinstance(time, Message) or fault.rule == "pin":
        return fault.message.values.get("day") in (None, Day(at.day))
    is_that_day = time.values.get("day") == Day(at.day)
    if fault.rule == "clash":
        return is_that_day and clock(at.start) <= str(time.values["time"]) < clock(at.end)
    return is_that_day if len(fault.activities) > 1 else time == when(at.day, at.start)
