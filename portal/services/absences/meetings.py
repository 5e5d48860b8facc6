"""One dated meeting of a published class, and how its people hear of a change to it."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from portal.engine.message import Day, Message, Value, as_message, series
from portal.engine.problem import WEEKDAYS, clock
from portal.models.accounts import User
from portal.models.faculty import Room
from portal.models.versions import Placement
from portal.services.access import found, may_change_meeting, may_rearrange, require
from portal.services.diary.agenda import Duty, published_duties
from portal.services.diary.bookings import parties_of
from portal.services.faculty import now
from portal.services.notices import notify


class MeetingKey(NamedTuple):
    """By its usual date and start, wherever it has been moved to."""

    class_id: int
    day: date
    start: int


@dataclass(frozen=True)
class Meeting:
    usual: Duty
    make_up: Duty | None

    @property
    def key(self) -> MeetingKey:
        return meeting_key(self.usual)

    @property
    def held(self) -> Duty | None:
        """When it does take place."""
        return next((each for each in (self.make_up, self.usual) if each and not each.is_off), None)

    @property
    def is_over(self) -> bool:
        """One that was cancelled never is: it can still be made up."""
        return self.held is not None and self.held.starts_at <= now()


def meeting_key(duty: Duty) -> MeetingKey:
    if duty.change:
        return MeetingKey(duty.change.class_id, duty.change.day, duty.change.start)
    return MeetingKey(duty.placement.activity_id, duty.day, duty.placement.start)


def meeting_for(user: User, key: MeetingKey) -> Meeting:
    duties = [each for each in published_duties(Placement.activity_id == key.class_id) if not each.is_exam]
    meeting = found(next((each for each in _meetings(duties) if each.key == key), None))
    require(may_change_meeting(user, meeting.usual.placement))
    return meeting


def meetings_on(user: User, day: date) -> list[Duty]:
    """For staff: that day's classes which they manage, with those that are off."""
    duties = published_duties(Placement.day.in_(WEEKDAYS))
    return [each for each in duties if each.day == day and may_rearrange(user, each.placement.activity)]


def _meetings(duties: list[Duty]) -> list[Meeting]:
    make_ups = {meeting_key(each): each for each in duties if each.is_make_up}
    return [Meeting(each, make_ups.get(meeting_key(each))) for each in duties if not each.is_make_up]


def when_and_where(day: date, hours: tuple[int, int], room: Room | None) -> Message:
    parts: list[Value] = [Day(day.isoformat()), f"{clock(hours[0])}\N{EN DASH}{clock(hours[1])}"]
    return as_message(series([*parts, room.label] if room else parts))


def described(duty: Duty) -> Message:
    return when_and_where(duty.day, (duty.placement.start, duty.placement.end), duty.placement.room)


def tell_class(placement: Placement, news: Message, but: User | None = None) -> None:
    for person in parties_of(placement):
        if not isinstance(person, Room) and not (but and person is but.lecturer):
            notify(person, news, "/agenda")
