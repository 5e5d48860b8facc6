"""What becomes of cancelled and moved meetings when their timetable is published again.

Nothing changes before the new version's start. From then on a change holds while its class still meets at
that date and time, and otherwise lapses. A make-up passes to the class's new lecturers if they can come, and
gives way to a weekly class. A meeting that was brought forward to before the start is not held again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from portal import page_paths
from portal.messages import Day, Message, say, series
from portal.models.absences import MeetingChange
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Plan
from portal.models.versions import Placement, Version
from portal.services.bookings import published
from portal.services.bookings.in_force import find_in_force, find_start, read_tenures
from portal.services.common.notices import notify
from portal.services.plans.differences import pair_meetings
from portal.services.plans.placements import Booking, list_dates
from portal.services.plans.versions import list_others_published
from portal.services.teaching import make_ups
from portal.services.teaching.make_ups import describe_make_up


@dataclass(frozen=True)
class Lapse:
    """A cancellation or make-up that a new timetable overturns, and the news of it."""

    change: MeetingChange
    news: Message
    stays_cancelled: bool


def list_lapses(draft: Version) -> list[Lapse]:
    """Lists the changes for one date that publishing the draft would end."""
    return _Handover(draft).list_lapses()


def apply_lapses(draft: Version) -> None:
    """Brings the meeting changes in step with a draft that is being published, and tells those concerned."""
    handover = _Handover(draft)
    lapses = {each.change: each for each in handover.list_lapses()}
    for change in handover.changes.values():
        if lapse := lapses.get(change):
            _tell_of_lapse(handover, lapse)
            if not lapse.stays_cancelled:
                db.session.delete(change)
                continue
            change.drop_make_up()
        elif change.new_day:
            news = say(
                "You now teach {activity}, and so its make-up on {when}.",
                activity=change.lesson.label,
                when=describe_make_up(change, change.new_day),
            )
            for lecturer in handover.list_newcomers(change, change.new_day):
                notify(lecturer, news, page_paths.AGENDA)
    db.session.flush()
    for change in handover.changes.values():
        if change not in lapses and handover.is_brought_forward(change):
            handover.follow_meeting(change)


def _tell_of_lapse(handover: "_Handover", lapse: Lapse) -> None:
    """Tells the class, and leads its lecturers to the page on which a lost make-up is chosen anew."""
    change = lapse.change
    old, new = handover.list_old(change, change.new_day or change.day), handover.list_new(change)
    teachers = new[0].lecturers_as("teacher") if new and lapse.stays_cancelled else []
    page = page_paths.MEETING.format(change.class_id, change.day, change.start)
    for person in dict.fromkeys(party for at in old[:1] + new[:1] for party in published.list_parties(at)):
        if not isinstance(person, Room):
            notify(person, lapse.news, page if person in teachers else page_paths.AGENDA)


class _Handover:
    """A timetable's meeting changes, between the versions in force and a draft."""

    def __init__(self, draft: Version) -> None:
        self._plan = draft.plan
        self.changes = published.read_meeting_changes([self._plan.id])
        if self.changes:
            self._start = find_start(draft) or date.min
            self._tenures = read_tenures(Plan.id == self._plan.id)
            own = [each for each in draft.placements if draft.programme in (None, each.activity.programme)]
            self._placements = own + list_others_published(draft.part)

    def list_old(self, change: MeetingChange, day: date) -> list[Placement]:
        """Lists the class's weekly meetings in the version that has held that day until now."""
        version = find_in_force(self._tenures, self._plan, day)
        return [each for each in version.placements if each.activity_id == change.class_id] if version else []

    def list_new(self, change: MeetingChange) -> list[Placement]:
        return [each for each in self._placements if each.activity_id == change.class_id]

    def list_newcomers(self, change: MeetingChange, day: date) -> list[Lecturer]:
        """Lists the lecturers whom the draft gives the class on that day."""
        if day < self._start:
            return []
        known = {seat.lecturer for at in self.list_old(change, day) for seat in at.seats}
        return [
            seat.lecturer
            for at in self.list_new(change)[:1]
            for seat in at.seats
            if seat.lecturer not in known
        ]

    def is_brought_forward(self, change: MeetingChange) -> bool:
        return change.new_day is not None and change.new_day < self._start <= change.day

    def follow_meeting(self, change: MeetingChange) -> None:
        """Points a change at the meeting that succeeds its own in that week, which is then not held."""
        monday = change.day - timedelta(days=change.day.weekday())
        for pair in pair_meetings(self.list_old(change, change.day), self.list_new(change)):
            if pair.old and pair.new and self._is_meeting_of(change, pair.old):
                for day in list_dates(self._plan, pair.new):
                    key = (change.class_id, day, pair.new.start)
                    if 0 <= (day - monday).days < 7 and key not in published.read_meeting_changes(
                        [self._plan.id]
                    ):
                        change.day, change.start = day, pair.new.start
                return

    def _is_meeting_of(self, change: MeetingChange, weekly: Placement) -> bool:
        return weekly.start == change.start and change.day in list_dates(self._plan, weekly)

    def list_lapses(self) -> list[Lapse]:
        if not self.changes:
            return []
        coming = make_ups.list_coming_make_ups(self._plan)
        lapses, kept = [], {}
        for change in self.changes.values():
            if change.new_day and (change not in coming or change.new_day < self._start):
                continue
            new = self.list_new(change)
            if change.day >= self._start and not any(self._is_meeting_of(change, each) for each in new):
                news = _describe_new_time(change) if new else _describe_removal(change)
                lapses.append(Lapse(change, news, stays_cancelled=False))
            elif change.new_day and not new:
                lapses.append(Lapse(change, _describe_removal(change), stays_cancelled=True))
            elif change.new_day:
                kept[change] = change.new_day
        return [*lapses, *self._list_lost_make_ups(kept)] if kept else lapses

    def _list_lost_make_ups(self, kept: dict[MeetingChange, date]) -> Iterator[Lapse]:
        """Lists those of the make-ups whose time a weekly class needs, or whose new lecturer cannot come."""
        bookings = published.build_bookings(self._plan, self._placements, self._start)
        weekly = [each for each in bookings if each.is_weekly]
        newcomers = {change: self.list_newcomers(change, day) for change, day in kept.items()}
        closed = make_ups.read_closed(self._plan, (who for each in newcomers.values() for who in each), kept)
        staying: list[Booking] = []
        # Of two that meet in one lecturer, the one that they had already stays.
        for change in sorted(kept, key=lambda each: bool(newcomers[each])):
            if (own := make_ups.find_make_up_booking(change, bookings)) is None:
                continue
            busy = {*closed[change], *(who for each in staying if own.overlaps(each) for who in each.parties)}
            old = describe_make_up(change, kept[change])
            if any(make_ups.list_collisions(own, weekly)):
                news = say(
                    "The make-up of {activity} on {old} is cancelled, since the new timetable needs that "
                    "time. Its lecturer can choose another.",
                    activity=change.lesson.label,
                    old=old,
                )
            elif unable := [who.label for who in newcomers[change] if who in busy]:
                news = say(
                    "The make-up of {activity} on {old} is cancelled, since {who} now teaches it and cannot "
                    "come then. Its lecturer can choose another.",
                    activity=change.lesson.label,
                    old=old,
                    who=series(unable, "; "),
                )
            else:
                staying.append(own)
                continue
            yield Lapse(change, news, stays_cancelled=True)


def _describe_new_time(change: MeetingChange) -> Message:
    news = say(
        "{activity} has a new time in the timetable, so the change to its meeting on {day} no longer holds.",
        activity=change.lesson.label,
        day=Day(change.day.isoformat()),
    )
    return _add_lost_make_up(news, change)


def _describe_removal(change: MeetingChange) -> Message:
    return _add_lost_make_up(
        say("{activity} is no longer in the timetable.", activity=change.lesson.label), change
    )


def _add_lost_make_up(news: Message, change: MeetingChange) -> Message:
    if change.new_day is None:
        return news
    return say(
        "{news} The make-up on {old} is cancelled.", news=news, old=describe_make_up(change, change.new_day)
    )
