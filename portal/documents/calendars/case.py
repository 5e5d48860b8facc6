"""A whole schedule as one calendar, from its tables alone."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from portal.documents.calendars.file import Entry, Occurrence, calendar_file
from portal.documents.calendars.national_holidays import national_holidays
from portal.documents.calendars.weeks import weekly_dates
from portal.engine.problem import WEEKDAYS, Placement
from portal.messages import Message, say, series
from portal.settings import DEFAULT_TIME_ZONE, TIME_ZONES
from portal.tables.case import Case
from portal.tables.faults import BadInputError, Place


def check_dates(case: Case) -> list[Message]:
    """Raises `BadInputError` if the case cannot go on a calendar. Returns what the calendar will assume."""
    settings, notes = case.tables.settings, []
    if case.problem.kind == "timetable" and not (settings.first_day and settings.last_day):
        cause = say(
            "A calendar needs the semester's dates. Give first_day and last_day in the settings table, "
            "or add --set first_day=YYYY-MM-DD --set last_day=YYYY-MM-DD."
        )
        raise BadInputError([Place("--out").fault(cause)])
    if not settings.time_zone:
        notes.append(say("There is no time_zone setting, so the calendar is in WIB."))
    if holidays := _holidays(case):
        days = series(day.isoformat() for day in holidays)
        notes.append(say("The calendar has no classes on national holidays: {days}.", days=days))
    return notes


def case_calendar(case: Case, placements: Iterable[Placement]) -> bytes:
    """The case must have passed `check_dates`."""
    zone = case.tables.settings.time_zone or DEFAULT_TIME_ZONE
    return calendar_file("Sidang", _entries(case, placements, zone), zone)


def _entries(case: Case, placements: Iterable[Placement], zone: str) -> Iterator[Entry]:
    first, last = case.tables.settings.first_day, case.tables.settings.last_day
    activities = {each.id: each for each in case.problem.activities}
    names = case.problem.lecturer_names()
    defenses = {each.id: each for each in case.tables.defenses if case.problem.kind == "exams"}
    holidays, meetings = dict.fromkeys(_holidays(case)), Counter[str]()
    for at in sorted(placements, key=lambda at: (at.end - at.start, _weekday(at), at.start)):
        activity = activities[at.id]
        staff = ["; ".join(names[code] for code in codes) for codes in (activity.lecturers, at.examiners)]
        if defense := defenses.get(at.id):
            dates = [date.fromisoformat(at.day)]
            key = f"exam/{at.id}/{defense.student}/{defense.stage}"
            summary = ": ".join(filter(None, (defense.stage, activity.name or defense.student or at.id)))
            lines = [defense.title, *staff]
        else:
            assert first and last
            dates = weekly_dates(first, last, at.day, activity.weeks)
            meetings[at.id] += 1
            key = f"class/{first}/{at.id}/{activity.course}/{meetings[at.id]}"
            summary, lines = activity.name or at.id, [*staff, ", ".join(activity.groups)]
        if dates:
            occurrence = Occurrence(dates[0], at.start, at.end, summary, at.room, list(filter(None, lines)))
            yield Entry(key, zone, occurrence, dates, holidays)


def _weekday(at: Placement) -> int:
    return WEEKDAYS.index(at.day) if at.day in WEEKDAYS else 0


def _holidays(case: Case) -> list[date]:
    """Those on teaching days, where the zone is an Indonesian one."""
    settings = case.tables.settings
    first, last = settings.first_day, settings.last_day
    in_indonesia = settings.time_zone in ("", "Asia/Pontianak", *TIME_ZONES)
    if not (case.problem.kind == "timetable" and first and last and in_indonesia):
        return []
    days = national_holidays(range(first.year, last.year + 1))
    return sorted(day for day in days if first <= day <= last and WEEKDAYS[day.weekday()] in settings.days)
