"""Reads a calendar as a calendar app does."""

import recurring_ical_events
from icalendar import Calendar


def occurrences(content):
    calendar = Calendar.from_ical(content)
    assert calendar.get_missing_tzids() == set()
    return sorted(recurring_ical_events.of(calendar).between(2020, 2100), key=lambda each: each.start)


def meetings(content):
    return [
        (each.start.isoformat(" ", "minutes"), f"{each.end:%H:%M}", str(each["summary"]))
        for each in occurrences(content)
    ]


def uids(content):
    return {str(each["uid"]) for each in Calendar.from_ical(content).events}
