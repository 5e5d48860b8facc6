"""Who can come when: one time a row, or one lecturer a row with a column for each time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from portal.engine.problem import END_OF_DAY, WEEKDAYS, clock, weekday_of
from portal.messages import say
from portal.tables.layout import Layout
from portal.tables.office.body import Row
from portal.tables.office.cells import flag_of
from portal.tables.office.draft import Draft
from portal.tables.office.recognition import titles_of
from portal.tables.office.slots import Interval
from portal.tables.office.timing import Timing
from portal.tables.office.vocabulary import mentions

WHOLE_DAY = (0, END_OF_DAY)
FreeTimes = dict[str, tuple[Row, dict[str, list[Interval]]]]  # by person: their first row, and times by day


def sense_of(layout: Layout) -> str:
    """`busy` or `free`, if the headings or else the titles say which times are marked."""
    asked = (
        each
        for each, field in zip(layout.headings, layout.fields, strict=True)
        if field in ("slot", "day", "time", "from", "level")
    )
    for text in (*asked, *reversed(titles_of(layout.sheet, layout.top))):
        for sense in ("busy", "free"):
            if mentions(text, "cells", sense):
                return sense
    return ""


def add_row(row: Row, who: str, days: Iterable[str], interval: Interval, level: str, draft: Draft) -> None:
    start, end = interval
    cells = {"who": who, "day": ";".join(days), "level": level}
    cells |= {"from": clock(start) if start else "", "to": clock(end) if end != END_OF_DAY else ""}
    draft.add("availability", row, cells)


def outside(intervals: Iterable[Interval], within: Interval = WHOLE_DAY) -> Iterator[Interval]:
    at, last = within
    for start, end in (*sorted(intervals), (last, last)):
        if at < min(start, last):
            yield at, min(start, last)
        at = max(at, end)


def add_availability(rows: list[Row], draft: Draft) -> None:
    layout = rows[0].layout
    if not (sense := _sense_of_list(rows)):
        cause = say(
            "Are these the times at which people can come, or cannot? Add a column “level” with yes or no."
        )
        draft.findings.fault(layout.sheet.place(layout.top + 1), cause, "level")
        return
    timing = Timing(layout, draft["periods"] or draft["sessions"], draft.findings)
    has_levels, who = sense == "levels", ""
    free: FreeTimes = {}
    for row in rows:
        who = row["who"] or ("" if has_levels and not (row["day"] or row["time"]) else who)
        if not (when := timing.of(row, fills_down=False)):
            continue
        intervals = [(start, end or END_OF_DAY) for start, end in when.spans] or [WHOLE_DAY]
        if not (has_levels or row.cells.keys() - {"who"}):
            draft.findings.note(row.place, say("This row gives no times, so nothing is blocked."))
        elif sense == "free":
            for day in when.days or WEEKDAYS:
                free.setdefault(who, (row, defaultdict(list)))[1][day] += intervals
        else:
            for interval in intervals:
                add_row(row, who, when.days, interval, row["level"] if has_levels else "no", draft)
    if free:
        remark = say("The times listed are taken as the only ones at which each person can come.")
        draft.findings.note(layout.sheet.place(), remark)
        _block_the_rest(free, draft)
    elif not has_levels:
        remark = say("The times marked are taken as those at which people cannot come.")
        draft.findings.note(layout.sheet.place(), remark)


def _sense_of_list(rows: list[Row]) -> str:
    """As `sense_of`, or `levels` if each row says for itself."""
    if not rows[0].layout.columns_of("level"):
        return sense_of(rows[0].layout)
    # As levels, nothing but yes would say nothing, since other times are free too.
    only_yes = all(flag_of(row["level"]) and not row["level"].isdigit() for row in rows)
    return "free" if only_yes else "levels"


def _block_the_rest(free: FreeTimes, draft: Draft) -> None:
    dates = {day for _, days in free.values() for day in days if day not in WEEKDAYS}
    dates |= {str(each.values["date"]) for each in draft["sessions"] if each.has("date")}
    for who, (row, days) in free.items():
        for day in WEEKDAYS if set(days) <= set(WEEKDAYS) else sorted(dates):
            for interval in outside(days[day] + days[weekday_of(day)]):
                add_row(row, who, [day], interval, "no", draft)
