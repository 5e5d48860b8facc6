"""Cancelling one class meeting, moving it to another date (kuliah pengganti), and undoing either."""

from datetime import date

from portal.engine.message import Message, say
from portal.models.absences import MeetingChange
from portal.models.accounts import User
from portal.models.activities import Class
from portal.models.database import db
from portal.models.plans import Plan
from portal.services.absences.make_up_times import openings_for
from portal.services.absences.meetings import (
    Meeting,
    MeetingKey,
    described,
    meeting_for,
    tell_class,
    when_and_where,
)
from portal.services.audit import audit
from portal.services.diary.agenda import Duty
from portal.services.diary.bookings import Booking, bookings_of, parties_of, published_versions
from portal.services.errors import RefusedError
from portal.services.faculty import now
from portal.services.hours import hours_overlap
from portal.services.transaction import transaction


def cancel_meeting(user: User, key: MeetingKey) -> None:
    """Its make-up, if it has one."""
    with transaction():
        meeting = _still_open(user, key)
        if (held := meeting.held) is None:
            return
        change, at = _change_of(meeting), held.placement
        change.drop_make_up()
        news = say("{activity} on {old} is cancelled.", activity=at.activity.label, old=described(held))
        tell_class(at, news, but=user)
        audit(user, "meeting.cancel", at.activity, day=held.day.isoformat())


def move_meeting(user: User, key: MeetingKey, day: date, start: int, room_id: int | None) -> None:
    """Writers take turns, so of two who want the same room the second is refused."""
    with transaction():
        meeting = _still_open(user, key)
        held, at = meeting.held, meeting.usual.placement
        if held and (held.day, held.placement.start, held.placement.room_id) == (day, start, room_id):
            return
        opening = next((each for each in openings_for(meeting, [day])[day] if each.start == start), None)
        if opening is None:
            raise RefusedError(say("That time or room is no longer free. Choose again."))
        room = next((each for each in opening.rooms if each.id == room_id), None)
        if opening.rooms and room is None:
            raise RefusedError(say("That room has just been taken. Choose another room or time."))
        old, new = described(held or meeting.usual), when_and_where(day, (start, opening.end), room)
        change = _change_of(meeting)
        change.new_day, change.new_start, change.new_end, change.new_room = day, start, opening.end, room
        news = say("{activity} on {old} is moved to {new}.", activity=at.activity.label, old=old, new=new)
        tell_class(at, news, but=user)
        audit(user, "meeting.move", at.activity, day=key.day.isoformat(), new_day=day.isoformat())


def undo_change(user: User, key: MeetingKey) -> None:
    """The meeting is back at its usual time, if nothing has taken that."""
    with transaction():
        meeting = _still_open(user, key)
        usual, at = meeting.usual, meeting.usual.placement
        if usual.change is None:
            return
        if not can_undo(meeting):
            raise RefusedError(say("Its usual time has passed or is a holiday, so it cannot go back there."))
        if taken := _in_the_way(usual, usual.change):
            raise RefusedError(say("Its usual time has been taken since. Move it to another time."), taken)
        news = say("{activity} is held on {old} after all.", activity=at.activity.label, old=described(usual))
        if meeting.make_up:
            old = described(meeting.make_up)
            news = say("{news} The make-up on {old} is cancelled.", news=news, old=old)
        tell_class(at, news, but=user)
        db.session.delete(usual.change)
        audit(user, "meeting.undo", at.activity, day=key.day.isoformat())


def can_undo(meeting: Meeting) -> bool:
    usual = meeting.usual
    return usual.is_off and not usual.holiday and usual.starts_at > now()


def _still_open(user: User, key: MeetingKey) -> Meeting:
    meeting = meeting_for(user, key)
    if meeting.is_over:
        raise RefusedError(say("This meeting has begun, so it stays as it was."))
    return meeting


def _change_of(meeting: Meeting) -> MeetingChange:
    change = meeting.usual.change or MeetingChange(**meeting.key._asdict())
    db.session.add(change)
    return change


def _in_the_way(usual: Duty, change: MeetingChange) -> list[Message]:
    """The semester's own weekly classes were planned with this one, and its own make-up is given up."""
    at, day = usual.placement, usual.day
    running = published_versions().where(Plan.first_day <= day, Plan.last_day >= day)
    own = {*parties_of(at), *_groups(at.activity)}

    def takes_it(other: Booking) -> bool:
        there = other.placement
        if day not in other.dates or not hours_overlap(there, at):
            return False
        is_own = there.activity is at.activity and (day, there.start) == (change.new_day, change.new_start)
        planned = other.is_weekly and other.plan is at.version.plan
        return not (is_own or planned or own.isdisjoint([*other.parties, *_groups(there.activity)]))

    others = (each for version in db.session.scalars(running).all() for each in bookings_of(version))
    return [
        say("{activity} in “{plan}”", activity=each.placement.activity.label, plan=each.plan.name)
        for each in filter(takes_it, others)
    ]


def _groups(activity: object) -> list[object]:
    return [each.group for each in activity.groups] if isinstance(activity, Class) else []
