"""What becomes of cancelled and moved meetings when their timetable is published again.

A change holds while its class still meets at that date and time. Otherwise it lapses, unless the meeting
has been missed already, which is still to be made up. A make-up gives way to a weekly class.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from portal.messages import Day, Message, say
from portal.models.absences import MeetingChange
from portal.models.activities import Class
from portal.models.database import db
from portal.models.versions import Placement, Version
from portal.services.bookings import published
from portal.services.common.dates import hours_overlap, minute_to_datetime
from portal.services.common.faculty import now
from portal.services.plans.placements import Booking, list_dates
from portal.services.teaching.meetings import describe_meeting, tell_class


@dataclass(frozen=True)
class Lapse:
    """A cancellation or make-up that a new timetable overturns, and the news of it."""

    change: MeetingChange
    weekly: Placement | None  # one of the class's, if it is still in the timetable
    news: Message
    stays_cancelled: bool


def apply_lapses(version: Version) -> None:
    """Drops the meeting changes that lapse and tells their classes, inside the publishing transaction."""
    for lapse in list_lapses(version):
        if lapse.weekly:
            tell_class(lapse.weekly, lapse.news)
        if lapse.stays_cancelled:
            lapse.change.drop_make_up()
        else:
            db.session.delete(lapse.change)


def list_lapses(version: Version) -> list[Lapse]:
    changes = published.read_meeting_changes([version.plan_id]).values()
    own = [each for each in changes if version.programme in (None, each.lesson.programme)]
    return list(_find_lapses(version, own)) if own else []


def _find_lapses(version: Version, changes: list[MeetingChange]) -> Iterator[Lapse]:
    moment, bookings = now(), [each for each in published.list_bookings(version) if each.is_weekly]
    by_class = {each.activity_id: each for each in version.placements}
    usual = {
        (each.activity_id, day, each.start)
        for each in version.placements
        for day in list_dates(version.plan, each)
    }
    for change in changes:
        is_missed = minute_to_datetime(change.day, change.start) <= moment
        is_history = (
            minute_to_datetime(change.new_day, change.new_start) <= moment if change.new_day else is_missed
        )
        if is_history:
            continue
        weekly = by_class.get(change.class_id)
        if weekly is None or not (is_missed or (change.class_id, change.day, change.start) in usual):
            yield Lapse(change, weekly, _describe_new_time(change), stays_cancelled=False)
        elif change.new_day and any(
            _collides(published.build_make_up(weekly, change), each, bookings) for each in bookings
        ):
            yield Lapse(change, weekly, _describe_lost_make_up(change, change.new_day), stays_cancelled=True)


def _describe_new_time(change: MeetingChange) -> Message:
    news = say(
        "{activity} has a new time in the timetable, so the change to its meeting on {day} no longer holds.",
        activity=change.lesson.label,
        day=Day(change.day.isoformat()),
    )
    if change.new_day is None:
        return news
    return say(
        "{news} The make-up on {old} is cancelled.", news=news, old=_describe_make_up(change, change.new_day)
    )


def _describe_lost_make_up(change: MeetingChange, day: date) -> Message:
    return say(
        "The make-up of {activity} on {old} is cancelled, since the new timetable needs that time. "
        "Its lecturer can choose another.",
        activity=change.lesson.label,
        old=_describe_make_up(change, day),
    )


def _describe_make_up(change: MeetingChange, day: date) -> Message:
    return describe_meeting(day, (change.new_start, change.new_end), change.new_room)


def _collides(extra: Placement, weekly: Booking, bookings: list[Booking]) -> bool:
    at = weekly.placement
    if not (hours_overlap(at, extra) and extra.day in map(str, weekly.dates)):
        return False
    own = next(each for each in bookings if each.placement.activity is extra.activity)
    people = {
        party for party in published.list_blocked_parties(own, weekly.plan) if party is not own.placement.room
    }
    assert isinstance(extra.activity, Class) and isinstance(at.activity, Class)
    groups = {each.group for each in extra.activity.groups} & {each.group for each in at.activity.groups}
    return bool(groups) or not {*people, extra.room}.isdisjoint(
        published.list_blocked_parties(weekly, weekly.plan)
    )
