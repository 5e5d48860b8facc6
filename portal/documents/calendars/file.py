"""Writes entries as iCalendar. An entry that repeats is one event with a rule and its exceptions."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from uuid import NAMESPACE_OID, uuid5
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone, vDuration, vText

_REFRESH = vDuration(timedelta(hours=1))


@dataclass(frozen=True)
class Occurrence:
    """Times are minutes since midnight."""

    day: date
    start: int
    end: int
    summary: str
    location: str = ""
    lines: Sequence[str] = ()


@dataclass(frozen=True)
class Entry:
    key: str  # the same key always gives the same UID, so it must name no time or place
    zone: str
    first: Occurrence
    dates: Sequence[date] = ()  # if it repeats: evenly spaced whole weeks apart, from `first.day`
    exceptions: Mapping[date, Occurrence | None] = field(default_factory=dict)  # moved, or not held
    revision: int = 0

    def moment(self, day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), ZoneInfo(self.zone)) + timedelta(minutes=minutes)


def calendar_file(name: str, entries: Iterable[Entry], zone: str) -> bytes:
    """`zone` is described even with no entries, since a calendar must hold something."""
    calendar = Calendar(version="2.0", prodid="-//Sidang//Sidang//EN", method="PUBLISH")
    for label in ("name", "x-wr-calname"):
        calendar.add(label, vText(_plain(name)))
    for label in ("refresh-interval", "x-published-ttl"):
        calendar.add(label, _REFRESH, {"value": "DURATION"})
    entries = list(entries)
    years = [day.year for each in entries for day in (each.first.day, *each.dates[-1:])] or [2000]
    span = date(max(min(years) - 1, 2), 1, 1), date(min(max(years) + 2, 9998), 1, 1)
    for each_zone in sorted({each.zone for each in entries} or {zone}):
        calendar.add_component(Timezone.from_tzinfo(ZoneInfo(each_zone), each_zone, *span))
    for entry in entries:
        calendar.subcomponents += _events(entry)
    return bytes(calendar.to_ical())


def _events(entry: Entry) -> list[Event]:
    if len(entry.dates) < 2:
        only = entry.exceptions.get(entry.first.day, entry.first)
        return [_event(entry, only)] if only else []
    events = [series := _event(entry, entry.first)]
    weeks = (entry.dates[1] - entry.dates[0]).days // 7
    series.add("rrule", {"freq": "weekly", "interval": weeks, "count": len(entry.dates)})
    for day in filter(entry.exceptions.__contains__, entry.dates):
        usual = entry.moment(day, entry.first.start)
        if instead := entry.exceptions[day]:
            events.append(_event(entry, instead))
            events[-1].add("recurrence-id", usual)
        else:
            series.add("exdate", usual)
    return events


def _event(entry: Entry, occurrence: Occurrence) -> Event:
    event = Event()
    event.add("uid", str(uuid5(NAMESPACE_OID, f"sidang/{entry.key}")))
    event.add("dtstamp", datetime.now(UTC))
    event.add("sequence", entry.revision)
    event.add("dtstart", entry.moment(occurrence.day, occurrence.start))
    event.add("dtend", entry.moment(occurrence.day, occurrence.end))
    event.add("summary", _plain(occurrence.summary))
    if occurrence.location:
        event.add("location", _plain(occurrence.location))
    if occurrence.lines:
        # Google Calendar reads a description as HTML.
        event.add("description", re.sub(r"<(?=[a-zA-Z/!])", "< ", "\n".join(map(_plain, occurrence.lines))))
    return event


def _plain(text: str) -> str:
    """One line. icalendar would take a typed backslash and N for a line break."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split()).replace("\\N", "\\\N{WORD JOINER}N")
