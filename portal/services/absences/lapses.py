"""What becomes of cancelled and moved meetings when their timetable is published again.

A change holds while its class still meets at that date and time. Otherwise it lapses, unless the meeting
has been missed already, which is still to be made up. A make-up gives way to a weekly class.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from portal.engine.message import Day, Message, say
from portal.models.absences import MeetingChange
from portal.models.activities import Class
from portal.models.database import db
from portal.models.versions import Placement, Version
from portal.services.absences.meetings import tell_class, when_and_where
from portal.services.diary.bookings import Booking, bookings_of, dates_of
from portal.services.diary.meeting_changes import changes_in, make_up
from portal.services.faculty import now


@dataclass(frozen=True)
class Lapse:
    change: MeetingChange
    weekly: Placement | None  # one of the class's, if it is still in the timetable
    news: Message
    stays_cancelled: bool


def follow_timetable(version: Version) -> None:
    """Inside the transaction that puts it in force."""
    for lapse in lapses_in(version):
        if lapse.weekly:
            tell_class(lapse.weekly, lapse.news)
        if lapse.stays_cancelled:
            lapse.change.new_day, lapse.change.new_room = None, None
        else:
            db.session.delete(lapse.change)


def lapses_in(version: Version) -> list[Lapse]:
    changes = changes_in([version.plan_id]).values() if version.plan.kind == "timetable" else ()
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
        weekly, label, day = by_class.get(change.class_id), change.lesson.label, Day(change.day.isoformat())
        is_missed, new = _has_come(change.day, change.start, moment), change.new_day
        if _has_come(new, change.new_start, moment) if new else is_missed:
            continue  # history
        there = when_and_where(new, (change.new_start, change.new_end), change.new_room) if new else None
        if weekly is None or not (is_missed or (change.class_id, change.day, change.start) in usual):
            news = say(
                "{activity} has a new time in the timetable, so the change to its meeting on {day} "
                "no longer holds.",
                activity=label,
                day=day,
            )
            if there:
                news = say("{news} The make-up on {old} is cancelled.", news=news, old=there)
            yield Lapse(change, weekly, news, stays_cancelled=False)
        elif there and any(_collides(make_up(weekly, change), each, bookings) for each in bookings):
            news = say(
                "The make-up of {activity} on {old} is cancelled, since the new timetable needs that time. "
                "Its lecturer can choose another.",
                activity=label,
                old=there,
            )
            yield Lapse(change, weekly, news, stays_cancelled=True)


def _has_come(day: date, start: int, moment: datetime) -> bool:
    return datetime.combine(day, time()) + timedelta(minutes=start) <= moment


def _collides(extra: Placement, weekly: Booking, bookings: list[Booking]) -> bool:
    at = weekly.placement
    if not (at.start < extra.end and extra.start < at.end and extra.day in map(str, weekly.dates)):
        return False
    own = next(each for each in bookings if each.placement.activity is extra.activity)
    people = {party for party in own.parties_against(weekly.plan) if party is not own.placement.room}
    assert isinstance(extra.activity, Class) and isinstance(at.activity, Class)
    groups = {each.group for each in extra.activity.groups} & {each.group for each in at.activity.groups}
    return bool(groups) or not {*people, extra.room}.isdisjoint(weekly.parties_against(weekly.plan))
