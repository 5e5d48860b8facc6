"""One person's diary as a calendar."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from portal.documents.calendars.file import Entry, Occurrence, calendar_file
from portal.engine.message import Day, Message, as_message, say, series
from portal.models.accounts import User
from portal.models.activities import Class
from portal.models.versions import Placement
from portal.services.access import has_diary, require
from portal.services.calendars.meeting_numbers import meeting_numbers
from portal.services.diary.agenda import Duty, duties_of
from portal.services.diary.exams import exam_name, online_link, role_of, title_and_panel
from portal.services.faculty import current_faculty, time_zone_of
from portal.services.languages import in_language, language_of
from portal.settings import Settings


def calendar_of(user: User, settings: Settings) -> bytes:
    require(has_diary(user))
    entries = _entries(duties_of(user.lecturer_id, user.student_id), language_of(user, settings))
    return calendar_file(f"Sidang: {user.label}", entries, current_faculty().time_zone)


def _entries(duties: list[Duty], language: str) -> Iterator[Entry]:
    weekly: dict[Placement, list[Duty]] = defaultdict(list)
    for duty in duties:
        if duty.is_exam:
            yield _entry(duty, "exam", language)
        elif duty.placement.id is not None:  # a make-up has none, nor a missed meeting of a class that moved
            weekly[duty.placement].append(duty)
    make_ups = {duty.change: duty for duty in duties if duty.is_make_up and not duty.is_off}
    numbers = meeting_numbers({each.activity_id for each in weekly})
    for placement, meetings in weekly.items():
        instead = {each.day: make_ups.pop(each.change, None) for each in meetings if each.is_off}
        yield replace(
            _entry(meetings[0], str(numbers[placement]), language),
            dates=[each.day for each in meetings],
            exceptions={day: _occurrence(duty, language) if duty else None for day, duty in instead.items()},
        )
    for change, duty in make_ups.items():
        assert change is not None
        yield _entry(duty, f"{change.day}/{change.start}", language)


def _entry(duty: Duty, part: str, language: str) -> Entry:
    """The moment at which the plan was made keeps apart the UIDs of two portals."""
    version = duty.placement.version
    key = f"{version.plan.created_at.isoformat()}/{duty.placement.activity_id}/{part}"
    return Entry(key, time_zone_of(version.plan), _occurrence(duty, language), revision=version.number or 0)


def _occurrence(duty: Duty, language: str) -> Occurrence:
    at = duty.placement
    summary, *lines = (in_language(each, language) for each in (*_words(duty), *online_link(at)))
    return Occurrence(duty.day, at.start, at.end, summary, at.room.label if at.room else "", lines)


def _words(duty: Duty) -> list[Message]:
    """The summary, and then the description."""
    at, activity = duty.placement, duty.placement.activity
    if not isinstance(activity, Class):
        name = say("{exam} ({role})", exam=exam_name(at), role=role_of(duty.seat)) if duty.seat else None
        return [name or exam_name(at), *title_and_panel(at)]
    words = [as_message(activity.label)]
    if duty.change and duty.is_make_up:
        usual = Day(duty.change.day.isoformat())
        words = [say("Make-up class: {name}", name=activity.label), say("Instead of {day}", day=usual)]
    if at.seats:
        words.append(
            say("Lecturers: {names}", names=series((each.lecturer.label for each in at.seats), "; "))
        )
    if activity.groups:
        words.append(say("Groups: {names}", names=series(each.group.code for each in activity.groups)))
    return words
