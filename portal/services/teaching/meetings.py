"""One dated meeting of a published class: cancelling it, moving it to a make-up, and undoing either."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from sqlalchemy import select

from portal import page_paths
from portal.engine import problem
from portal.engine.index import room_suits
from portal.engine.problem import WEEKDAYS, clock
from portal.messages import Day, Message, Value, as_message, say, series
from portal.models.absences import MeetingChange
from portal.models.accounts import User
from portal.models.activities import Activity, Class
from portal.models.database import db
from portal.models.faculty import Room
from portal.models.plans import Plan, Semester
from portal.models.versions import Placement, Version
from portal.services.bookings import published
from portal.services.bookings.agenda import Duty, list_published_duties
from portal.services.bookings.clashes import find_clashes
from portal.services.bookings.commitments import Commitment, Holder, read_commitments
from portal.services.bookings.in_force import find_in_force, read_tenures
from portal.services.common.access import may_change_meeting, may_rearrange
from portal.services.common.audit import audit
from portal.services.common.dates import Hours, hours_overlap, minute_to_datetime, read_holidays
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import now, today
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.placements import Booking
from portal.services.teaching.problems import read_class_sizes


class MeetingKey(NamedTuple):
    """Identifies a meeting by its class, usual date and usual start, wherever it has been moved to."""

    class_id: int
    day: date
    start: int


@dataclass(frozen=True)
class ClassMeeting:
    """One dated meeting of a class: its usual time, and its make-up if it has one."""

    usual: Duty
    make_up: Duty | None

    @property
    def key(self) -> MeetingKey:
        return get_meeting_key(self.usual)

    @property
    def held(self) -> Duty | None:
        """The duty at which it does take place, usual or make-up; None if it is off."""
        return next((each for each in (self.make_up, self.usual) if each and not each.is_off), None)

    @property
    def is_over(self) -> bool:
        """Whether it has begun. A cancelled meeting never has, since it can still be made up."""
        return self.held is not None and self.held.starts_at <= now()


def get_meeting_key(duty: Duty) -> MeetingKey:
    if duty.change:
        return MeetingKey(duty.change.class_id, duty.change.day, duty.change.start)
    return MeetingKey(duty.placement.activity_id, duty.day, duty.placement.start)


def load_meeting(user: User, key: MeetingKey) -> ClassMeeting:
    """Loads a meeting for its lecturers or the office. One that is off is also for whoever took over."""
    duties = [
        each for each in list_published_duties(Placement.activity_id == key.class_id) if not each.is_exam
    ]
    meeting = found(next((each for each in _pair_make_ups(duties) if each.key == key), None))
    later = [each for each in duties if meeting.usual.is_off and each.day >= today()]
    theirs = filter(None, [meeting.usual, meeting.make_up, *later])
    require(any(may_change_meeting(user, at) for at in {each.placement for each in theirs}))
    return meeting


def list_day_meetings(user: User, day: date) -> list[Duty]:
    """Lists a day's class meetings that a member of staff manages, with those that are off."""
    duties = list_published_duties(Placement.day.in_(WEEKDAYS), on={day})
    return [each for each in duties if not each.is_doubled and may_rearrange(user, each.placement.activity)]


def _pair_make_ups(duties: list[Duty]) -> list[ClassMeeting]:
    """Pairs meetings with their make-ups. One that was brought forward may have outlived its usual week."""
    make_ups = {get_meeting_key(each): each for each in duties if each.is_make_up}
    usual = {
        key: Duty(key.day, published.build_former_meeting(each.placement, each.change), None, each.change)
        for key, each in make_ups.items()
        if each.change
    }
    usual |= {get_meeting_key(each): each for each in duties if not each.is_make_up}
    return [ClassMeeting(each, make_ups.get(key)) for key, each in usual.items()]


def describe_meeting(day: date, hours: tuple[int, int], room: Room | None) -> Message:
    parts: list[Value] = [Day(day.isoformat()), f"{clock(hours[0])}\N{EN DASH}{clock(hours[1])}"]
    return as_message(series([*parts, room.label] if room else parts))


def _describe_duty(duty: Duty) -> Message:
    return describe_meeting(duty.day, (duty.placement.start, duty.placement.end), duty.placement.room)


def _tell_class(news: Message, *meetings: Placement, but: User | None = None) -> None:
    """Notifies the lecturers and students of these meetings once, except the user `but`."""
    for person in dict.fromkeys(party for each in meetings for party in published.list_parties(each)):
        if not isinstance(person, Room) and not (but and person is but.lecturer):
            notify(person, news, page_paths.AGENDA)


@dataclass(frozen=True)
class MakeUpOpening:
    start: int
    end: int
    rooms: list[Room]  # its usual room first; none where the timetable has no rooms


def find_openings(meeting: ClassMeeting, days: Sequence[date]) -> dict[date, list[MakeUpOpening]]:
    """Finds the times and rooms on these days to which a meeting can move.

    They lie within the semester's dates and periods, on any day of the week that is not a holiday. Whoever
    has the class on that day holds it, so a day on which it is not in the timetable has none.
    """
    at, moment = meeting.usual.placement, now()
    lesson, plan = at.activity, at.version.plan
    assert isinstance(lesson, Class) and isinstance(plan, Semester)
    closed = read_holidays(plan.first_day, plan.last_day)
    open_days = (day for day in days if plan.first_day <= day <= plan.last_day and day not in closed)
    weekly = _read_class_by_day(lesson, open_days)
    attending: dict[Placement, list[Holder]] = {
        each: [
            *(who for who in published.list_parties(each) if not isinstance(who, Room)),
            *lesson.student_groups,
        ]
        for each in set(weekly.values())
    }
    offered = read_plan_rooms(plan)
    rooms = _list_suitable_rooms(offered, at, lesson, read_class_sizes(plan, [lesson.id]).get(lesson.code, 0))
    everyone = {who for people in attending.values() for who in people}
    held = read_commitments([*everyone, *rooms], frozenset(weekly))
    if (own := meeting.held) and own.day in weekly:
        _release_own_time(own, held, attending[weekly[own.day]])

    def is_free(holder: Holder, day: date, hours: Hours) -> bool:
        return not any(day in each.dates and each.overlaps(*hours) for each in held[holder])

    found: dict[date, list[MakeUpOpening]] = {day: [] for day in days}
    for day in weekly:
        for hours in _list_period_runs(at, plan):
            coming = minute_to_datetime(day, hours[0]) > moment
            if coming and all(is_free(each, day, hours) for each in attending[weekly[day]]):
                free = [room for room in rooms if is_free(room, day, hours)]
                if free or not offered:
                    found[day].append(MakeUpOpening(*hours, free))
    return found


def _read_class_by_day(lesson: Activity, days: Iterable[date]) -> dict[date, Placement]:
    """Reads one of the class's weekly meetings in the version of each day, where that version has it."""
    tenures = read_tenures(Plan.id == lesson.plan_id)
    query = select(Placement).where(Placement.activity_id == lesson.id).order_by(Placement.id)
    weekly = {each.version_id: each for each in db.session.scalars(query)}
    versions = {day: find_in_force(tenures, lesson.plan, day) for day in days}
    return {day: weekly[each.id] for day, each in versions.items() if each and each.id in weekly}


def _release_own_time(own: Duty, held: dict[Holder, list[Commitment]], people: list[Holder]) -> None:
    """Frees the meeting's own time in `held`, so that it may start an hour later or only change its room."""
    at = own.placement
    for holder in (*people, at.room):
        commitments = held.get(holder, []) if holder else []
        for index, each in enumerate(commitments):
            if own.day in each.dates and (each.start, each.end) == (at.start, at.end):
                commitments[index] = Commitment(each.dates - {own.day}, each.start, each.end, each.weekly)
                break


def _list_period_runs(at: Placement, plan: Semester) -> Iterator[Hours]:
    """Yields the hours of each unbroken run of as many periods as the meeting usually takes."""
    periods = plan.periods
    count = max(1, sum(hours_overlap(each, at) for each in periods))
    for first in range(len(periods) - count + 1):
        run = periods[first : first + count]
        if all(one.end == following.start for one, following in pairwise(run)):
            yield run[0].start, run[-1].end


def _list_suitable_rooms(
    offered: dict[Room, problem.Room], at: Placement, lesson: Class, size: int
) -> list[Room]:
    """Lists the rooms for a make-up: the usual one, then those of the right kind and size, smallest first."""
    needs = problem.Activity(
        lesson.code,
        programme=lesson.programme.code if lesson.programme else "",
        room_kind=lesson.room_kind,
        rooms=tuple(each.room.code for each in lesson.rooms),
    )
    rooms = [
        room
        for room, terms in offered.items()
        if not room.archived
        and (room is at.room or (room_suits(needs, terms) and (terms.capacity or size) >= size))
    ]
    return sorted(rooms, key=lambda room: (room is not at.room, offered[room].capacity or 0))


def cancel_meeting(user: User, key: MeetingKey) -> None:
    """Cancels a meeting, or its make-up if it has one, and tells the class."""
    with transaction():
        meeting = _load_open_meeting(user, key)
        if (held := meeting.held) is None:
            return
        change, at = _ensure_change(meeting), held.placement
        change.drop_make_up()
        news = say("{activity} on {old} is cancelled.", activity=at.activity.label, old=_describe_duty(held))
        _tell_class(news, at, but=user)
        audit(user, "meeting.cancel", at.activity, day=held.day.isoformat())


def move_meeting(user: User, key: MeetingKey, day: date, start: int, room_id: int | None) -> None:
    """Moves a meeting to a free time and room, and tells the class. At its usual place it is as before.

    Writers take turns, so of two who want the same room the second is refused.
    """
    with transaction():
        meeting = _load_open_meeting(user, key)
        held, at = meeting.held, meeting.usual.placement
        if held and (held.day, held.placement.start, held.placement.room_id) == (day, start, room_id):
            return
        opening = next((each for each in find_openings(meeting, [day])[day] if each.start == start), None)
        if opening is None:
            raise RefusedError(say("That time or room is no longer free. Choose again."))
        room = next((each for each in opening.rooms if each.id == room_id), None)
        if opening.rooms and room is None:
            raise RefusedError(say("That room has just been taken. Choose another room or time."))
        if can_undo(meeting) and (day, start, room) == (key.day, key.start, at.room):
            _put_back(user, meeting)
            return
        left = held or meeting.usual
        old, new = _describe_duty(left), describe_meeting(day, (start, opening.end), room)
        change = _ensure_change(meeting)
        change.new_day, change.new_start, change.new_end, change.new_room = day, start, opening.end, room
        news = say("{activity} on {old} is moved to {new}.", activity=at.activity.label, old=old, new=new)
        _tell_class(news, left.placement, _read_class_by_day(at.activity, [day])[day], but=user)
        audit(user, "meeting.move", at.activity, day=key.day.isoformat(), new_day=day.isoformat())


def undo_meeting_change(user: User, key: MeetingKey) -> None:
    """Puts a meeting back at its usual time, if nothing has taken that, and tells the class."""
    with transaction():
        meeting = _load_open_meeting(user, key)
        usual = meeting.usual
        if usual.change is None:
            return
        if not can_undo(meeting):
            raise RefusedError(say("Its usual time has passed or is a holiday, so it cannot go back there."))
        if taken := _list_blockers(usual, usual.change):
            raise RefusedError(say("Its usual time has been taken since. Move it to another time."), taken)
        _put_back(user, meeting)


def _put_back(user: User, meeting: ClassMeeting) -> None:
    usual, at = meeting.usual, meeting.usual.placement
    news = say(
        "{activity} is held on {old} after all.", activity=at.activity.label, old=_describe_duty(usual)
    )
    if meeting.make_up:
        news = say(
            "{news} The make-up on {old} is cancelled.", news=news, old=_describe_duty(meeting.make_up)
        )
    _tell_class(news, at, (meeting.make_up or usual).placement, but=user)
    db.session.delete(usual.change)
    audit(user, "meeting.undo", at.activity, day=usual.day.isoformat())


def can_undo(meeting: ClassMeeting) -> bool:
    usual = meeting.usual
    is_in_timetable = usual.placement.id is not None
    return is_in_timetable and usual.is_off and not usual.holiday and usual.starts_at > now()


def _load_open_meeting(user: User, key: MeetingKey) -> ClassMeeting:
    meeting = load_meeting(user, key)
    if meeting.is_over:
        raise RefusedError(say("This meeting has begun, so it stays as it was."))
    return meeting


def _ensure_change(meeting: ClassMeeting) -> MeetingChange:
    change = meeting.usual.change or MeetingChange(**meeting.key._asdict())
    db.session.add(change)
    return change


def _list_blockers(usual: Duty, change: MeetingChange) -> list[Message]:
    """Names what has taken a meeting's usual time.

    Its own make-up is given up, and the semester's weekly classes were planned with it, so neither counts.
    """
    at, day = usual.placement, usual.day
    own = {*published.list_parties(at), *at.activity.student_groups}

    def takes_it(other: Booking) -> bool:
        there = other.placement
        if day not in other.dates or not hours_overlap(there, at):
            return False
        is_own = there.activity is at.activity and (day, there.start) == (change.new_day, change.new_start)
        planned = other.is_weekly and other.plan is at.version.plan
        return not (is_own or planned or own.isdisjoint([*other.parties, *there.activity.student_groups]))

    others = published.list_bookings_in_force(read_tenures(published.is_booking_between(day, day)), day, day)
    return [
        say("{activity} in “{plan}”", activity=each.placement.activity.label, plan=each.plan.name)
        for each in filter(takes_it, others)
    ]


@dataclass(frozen=True)
class ClashingMeeting:
    day: date
    placement: Placement  # of a class

    @property
    def name(self) -> str:
        return f"{self.placement.activity_id}/{self.day}/{self.placement.start}"


def list_clashing_meetings(user: User, draft: Version) -> list[ClashingMeeting]:
    """Lists the meetings in a draft's clashes with exams or make-ups, if the user may cancel them all."""
    found = {}
    for own, other, _ in find_clashes(draft):
        classes = [each for each in (own, other) if each.plan.kind == "timetable"]
        if classes and not (own.is_weekly and other.is_weekly):
            for day in own.dates & other.dates:
                meeting = ClashingMeeting(day, classes[0].placement)
                found[meeting.name] = meeting
    meetings = sorted(found.values(), key=lambda each: (each.day, each.placement.start))
    return meetings if all(may_rearrange(user, each.placement.activity) for each in meetings) else []


def _cancel_clashing(meeting: ClashingMeeting) -> None:
    at = meeting.placement
    if at.day != meeting.day.isoformat():
        db.session.add(MeetingChange(class_id=at.activity_id, day=meeting.day, start=at.start))
        return
    for change in published.read_meeting_changes([at.activity.plan_id]).values():
        if (change.class_id, change.new_day, change.new_start) == (at.activity_id, meeting.day, at.start):
            change.drop_make_up()


@contextmanager
def cancelling_clashes(user: User, draft: Version, agreed: Collection[str]) -> Iterator[None]:
    """Cancels the meetings in a draft's way, and tells their classes once the caller has published it.

    `agreed` are the names of the meetings that the user saw. Any other in the way is refused.
    """
    meetings = list_clashing_meetings(user, draft)
    if any(each.name not in agreed for each in meetings):
        raise RefusedError(say("The clashes have changed since. Look at them again first."))
    for each in meetings:
        _cancel_clashing(each)
        audit(user, "meeting.cancel", each.placement.activity, day=each.day.isoformat())
    yield
    for each in meetings:
        at = each.placement
        old = describe_meeting(each.day, (at.start, at.end), at.room)
        _tell_class(say("{activity} on {old} is cancelled.", activity=at.activity.label, old=old), at)
