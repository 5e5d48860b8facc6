"""The classes that another schedule's booking never meets, though they share a person with it."""

from collections import defaultdict
from collections.abc import Iterator

from portal.engine import problem
from portal.engine.problem import WEEKDAYS
from portal.models.faculty import Student
from portal.models.plans import Plan
from portal.models.versions import Placement
from portal.services.diary.bookings import Booking, Party, dates_of
from portal.services.diary.classes_taken import choices_in
from portal.services.diary.meeting_changes import changes_in
from portal.services.hours import hours_overlap
from portal.services.schedules.class_rows import class_rows
from portal.services.schedules.versions import version_of

Name = tuple[problem.Party, str]


class SparedClasses:
    """One of the other weeks, one that is cancelled on that date, or one that the student does not take.

    To close the person's time would make a repair move these for nothing.
    """

    def __init__(self, semester: Plan) -> None:
        rows = class_rows(semester)
        self._classes_of: dict[Name, list[str]] = defaultdict(list)
        for row in rows:
            for who in row.lecturers:
                self._classes_of["lecturer", who].append(row.id)
            for who in row.groups:
                self._classes_of["group", who].append(row.id)
        self._weeks = {row.id: row.weeks for row in rows}
        self._dates = {
            weeks: {day for each in WEEKDAYS for day in dates_of(semester, Placement(day=each, weeks=weeks))}
            for weeks in set(self._weeks.values())
        }
        choices = (each for of_class in choices_in(semester).values() for each in of_class)
        self._hidden = {(each.student, each.lesson.code) for each in choices if not each.takes}
        self._cancelled: dict[str, list[Placement]] = defaultdict(list)
        for code, meeting in _cancelled_in(semester):
            self._cancelled[code].append(meeting)

    def to_close(self, name: Name, held: Party, booking: Booking) -> list[Name]:
        """The lecturer or group; or, if any of their classes is spared, each of the rest."""
        classes = self._classes_of.get(name, [])
        met = [code for code in classes if self._meets(code, held, booking)]
        return [name] if met == classes else [("activity", code) for code in met]

    def _meets(self, code: str, held: Party, booking: Booking) -> bool:
        if isinstance(held, Student) and (held, code) in self._hidden:
            return False
        at = booking.placement
        off = {each.day for each in self._cancelled[code] if hours_overlap(each, at)}
        return any(day.isoformat() not in off for day in booking.dates & self._dates[self._weeks[code]])


def _cancelled_in(semester: Plan) -> Iterator[tuple[str, Placement]]:
    """Each with its class's code, and its date in place of a weekday."""
    changes = changes_in([semester.id]).values()
    if changes and (published := version_of(semester, "published")):
        ends = {(each.activity_id, each.day, each.start): each.end for each in published.placements}
        for each in changes:
            if end := ends.get((each.class_id, WEEKDAYS[each.day.weekday()], each.start)):
                yield each.lesson.code, Placement(day=each.day.isoformat(), start=each.start, end=end)
