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
from portal.services.bookings.published import bookings_of, changes_in, make_up, parties_against
from portal.services.common.dates import at_minute, hours_overlap
from portal.services.common.faculty import now
from portal.services.plans.placements import Booking, dates_of
from portal.services.teaching.meetings import tell_class, when_and_where


@dataclass(frozen=True)
class Lapse:
    """A cancellation or make-up that a new timetable overturns, and the news of it."""

    change: MeetingChange
    weekly: Placement | None  # one of the class's, if it is still in the timetable
    news: Message
    stays_cancelled: bool


def follow_timetable(version: Version) -> None:
    """Drops the meeting changes that lapse and tells their classes, inside the publishing transaction."""
    for lapse in lapses_in(version):
        if lapse.weekly:
            tell_class(lapse.weekly, lapse.news)
        if lapse.stays_cancelled:
            lapse.change.drop_make_up()
        else:
            db.session.delete(lapse.change)


def lapses_in(version: Version) -> list[Lapse]:
    changes = changes_in([version.plan_id]).values()
    own = [each for each in changes if version.programme in (None, each.lesson.programme)]
    return list(_lapses(version, own)) if own else []


def _lapses(version: Version, changes: list[MeetingChange]) -> Iterator[Lapse]:
    moment, bookings = now(), [each for each in bookings_of(version) if each.is_weekly]
    by_class = {each.activity_id: each for each in version.placements}
    usual = {
        (each.activity_id, day, each.start)
        for each in version.placements
        for day in dates_of(version.plan, each)
    }
    for change in changes:
        is_missed = at_minute(change.day, change.start) <= moment
        is_history = at_minute(change.new_day, change.new_start) <= moment if change.new_day else is_missed
        if is_history:
            continue
        weekly = by_class.get(change.class_id)
        if weekly is None or not (is_missed or (change.class_id, change.day, change.start) in usual):
            yield Lapse(change, weekly, _news_of_new_time(change), stays_cancelled=False)
        elif change.new_day and any(_collides(make_up(weekly, change), each, bookings) for each in bookings):
            yield Lapse(change, weekly, _news_of_lost_make_up(change, change.new_day), stays_cancelled=True)


def _news_of_new_time(change: MeetingChange) -> Message:
    news = say(
        "{activity} has a new time in the timetable, so the change to its meeting on {day} no longer holds.",
        activity=change.lesson.label,
        day=Day(change.day.isoformat()),
    )
    if change.new_day is None:
        return news
    return say("{news} The make-up on {old} is cancelled.", news=news, old=_described(change, change.new_day))


def _news_of_lost_make_up(change: MeetingChange, day: date) -> Message:
    return say(
        "The make-up of {activity} on {old} is cancelled, since the new timetable needs that time. "
        "Its lecturer can choose another.",
        activity=change.lesson.label,
        old=_described(change, day),
    )


def _described(change: MeetingChange, day: date) -> Message:
    return when_and_where(day, (change.new_start, change.new_end), change.new_room)


def _collides(extra: Placement, weekly: Booking, bookings: list[Booking]) -> bool:
    at = weekly.placement
    if not (hours_overlap(at, extra) and extra.day in map(str, weekly.dates)):
        return False
    own = next(each for each in bookings if each.placement.activity is extra.activity)
    people = {party for party in parties_against(own, weekly.plan) if party is not own.placement.room}
    assert isinstance(extra.activity, Class) and isinstance(at.activity, Class)
    groups = {each.group for each in extra.activity.groups} & {each.group for each in at.activity.groups}
    return bool(groups) or not {*people, extra.room}.isdisjoint(parties_against(weekly, weekly.plan))
