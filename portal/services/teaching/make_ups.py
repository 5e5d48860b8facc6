"""What stands against a meeting that no Repair can move: a make-up, or one of an outgoing version.

Its time and room were free when they were chosen, but any edit since may have changed that.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from datetime import date

from portal import page_paths
from portal.messages import Message, say
from portal.models.absences import MeetingChange
from portal.models.faculty import Room
from portal.models.plans import Plan
from portal.models.versions import Placement
from portal.services.bookings import published
from portal.services.bookings.agenda import Duty, list_published_duties
from portal.services.bookings.commitments import Holder, list_closed
from portal.services.bookings.in_force import read_tenures
from portal.services.common.dates import minute_to_datetime, read_holidays
from portal.services.common.faculty import now, today
from portal.services.plans.cache import cache_for_plan
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.placements import Booking
from portal.services.teaching.meetings import MeetingKey, describe_meeting, get_meeting_key

_Troubles = dict[MeetingKey, tuple[Message, list[Message]]]  # the meeting's name, and what is wrong


def list_meeting_troubles(plan: Plan) -> list[tuple[Message, str]]:
    """Lists what stands against the plan's coming meetings, each with the path of its page."""
    return [
        (say("{make_up}: {why}", make_up=name, why=why), page_paths.MEETING.format(*key))
        for key, (name, reasons) in _read_troubles(plan).items()
        for why in reasons
    ]


def list_duty_troubles(duty: Duty, known: dict[int, _Troubles]) -> list[Message]:
    """Lists what stands against a duty still to come. `known` keeps what is read for one list, by plan."""
    version = duty.placement.version
    if (
        not (duty.is_make_up or (version.state == "superseded" and not duty.is_off))
        or duty.starts_at <= now()
    ):
        return []
    if version.plan_id not in known:
        known[version.plan_id] = _read_troubles(version.plan)
    found = known[version.plan_id].get(get_meeting_key(duty))
    return found[1] if found else []


def _read_troubles(plan: Plan) -> _Troubles:
    outgoing, moment = cache_for_plan(plan, "outgoing", lambda: _find_outgoing_troubles(plan)), now()
    troubles = {
        key: each for key, each in outgoing.items() if minute_to_datetime(key.day, key.start) > moment
    }
    if coming := list_coming_make_ups(plan):
        troubles |= cache_for_plan(plan, "make-ups", lambda: _find_troubles(plan, coming), given=len(coming))
    return troubles


def list_coming_make_ups(plan: Plan) -> dict[MeetingChange, date]:
    moment = now()
    return {
        each: each.new_day
        for each in published.read_meeting_changes([plan.id]).values()
        if each.new_day and minute_to_datetime(each.new_day, each.new_start) > moment
    }


def _find_troubles(plan: Plan, coming: dict[MeetingChange, date]) -> _Troubles:
    last = max(coming.values())
    tenures = read_tenures(published.is_booking_between(today(), last))
    bookings = published.list_bookings_in_force(tenures, today(), last)
    rooms, holidays = read_plan_rooms(plan), read_holidays(today(), last)
    closed = read_closed(plan, {each.new_room for each in coming if each.new_room}, coming)
    troubles: _Troubles = {}
    for change, day in coming.items():
        room, reasons = change.new_room, []
        if not plan.first_day <= day <= plan.last_day:
            reasons.append(say("That day is outside the semester."))
        if day in holidays:
            reasons.append(say("That day is a holiday: {name}.", name=holidays[day]))
        if room:
            reasons += _judge_room(room, rooms, is_closed=room in closed[change])
        if own := find_make_up_booking(change, bookings):
            reasons += [
                say(
                    "It clashes with {activity} in “{plan}”.",
                    activity=each.placement.activity.label,
                    plan=each.plan.name,
                )
                for each in list_collisions(own, bookings)
            ]
        if reasons:
            name = say(
                "The make-up of {activity} on {when}",
                activity=change.lesson.label,
                when=describe_make_up(change, day),
            )
            troubles[MeetingKey(change.class_id, change.day, change.start)] = name, reasons
    return troubles


def _find_outgoing_troubles(plan: Plan) -> _Troubles:
    """Finds the meetings from today on whose room is lost, in the versions that a later one takes over."""
    outgoing = [each.id for each in read_tenures(Plan.id == plan.id) if each.state == "superseded"]
    duties, first = list_published_duties(Placement.version_id.in_(outgoing)) if outgoing else [], today()
    left = [
        (each, room)
        for each in duties
        if each.day >= first and (room := each.placement.room) and not (each.is_off or each.is_make_up)
    ]
    if not left:
        return {}
    rooms, days = read_plan_rooms(plan), frozenset(each.day for each, _ in left)
    closed = list(list_closed({room for _, room in left}, [plan], days))
    troubles: _Troubles = {}
    for duty, room in left:
        at = duty.placement
        times = (time for holder, time in closed if holder is room and duty.day in time.dates)
        if reasons := _judge_room(room, rooms, is_closed=any(x.overlaps(at.start, at.end) for x in times)):
            troubles[get_meeting_key(duty)] = duty.name, reasons
    return troubles


def _judge_room(room: Room, offered: Container[Room], *, is_closed: bool) -> list[Message]:
    if room.archived or room not in offered:
        return [say("{room} is no longer among the semester's rooms.", room=room.label)]
    return [say("{room} is closed at that time.", room=room.label)] if is_closed else []


def describe_make_up(change: MeetingChange, day: date) -> Message:
    return describe_meeting(day, (change.new_start, change.new_end), change.new_room)


def read_closed(
    plan: Plan, holders: Iterable[Holder], make_ups: dict[MeetingChange, date]
) -> dict[MeetingChange, set[Holder]]:
    """Reads which of the holders are away, or have marked "cannot", at the time of each make-up."""
    closed: dict[MeetingChange, set[Holder]] = defaultdict(set)
    for holder, time in list_closed(set(holders), [plan], frozenset(make_ups.values())):
        for change, day in make_ups.items():
            if day in time.dates and time.overlaps(change.new_start, change.new_end):
                closed[change].add(holder)
    return closed


def find_make_up_booking(change: MeetingChange, bookings: Iterable[Booking]) -> Booking | None:
    wanted = (change.class_id, str(change.new_day), change.new_start)
    return next(
        (
            each
            for each in bookings
            if (each.placement.activity_id, each.placement.day, each.placement.start) == wanted
        ),
        None,
    )


def list_collisions(own: Booking, bookings: Iterable[Booking]) -> Iterator[Booking]:
    """Lists the other bookings that need one of its people, its groups or its room at the same time."""
    for other in bookings:
        if other is not own and own.overlaps(other) and _gather_needs(own, other) & _gather_needs(other, own):
            yield other


def _gather_needs(booking: Booking, other: Booking) -> set[Holder]:
    return {*published.list_blocked_parties(booking, other.plan), *booking.placement.activity.student_groups}
