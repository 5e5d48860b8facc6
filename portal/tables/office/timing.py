"""When a row takes place, from whichever columns say so."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from portal.engine.problem import WEEKDAYS
from portal.messages import Day, say
from portal.tables.faults import Findings
from portal.tables.layout import Layout
from portal.tables.office.body import Row
from portal.tables.office.cells import is_room
from portal.tables.office.moments import Moment, Span, check_weekday, period_numbers, read_moment
from portal.tables.office.recognition import titles_of
from portal.tables.office.vocabulary import is_word
from portal.tables.records import DAY_FIRST, Record
from portal.tables.values import BadValueError

_NIGHT = range(60, 5 * 60 + 30)


@dataclass(frozen=True)
class When:
    days: tuple[str, ...] = ()
    spans: tuple[Span, ...] = ()
    room: str = ""  # it stood beside the time


class Timing:
    """Reads the rows of one sheet in order, since a day that is written once holds for those below it."""

    def __init__(self, layout: Layout, slots: Iterable[Record], findings: Findings) -> None:
        """`slots` are the periods or sessions that a number may stand for."""
        self.layout, self.findings = layout, findings
        self.slots = [each.values for each in slots if each.has("start", "end")]
        years = set(re.findall(r"\b20\d\d\b", " ".join(titles_of(layout.sheet, layout.top))))
        self.year = int(years.pop()) if len(years) == 1 else None
        self._days: tuple[str, ...] = ()
        self._banner = ""

    def of(self, row: Row, fills_down: bool = True) -> When | None:
        """None if it is at fault."""
        at = ("day", "date")
        try:
            day = self.moment(row["day"] or row["date"])
            at = ("time", "start")
            time = self.moment(row["time"])
            spans = time.spans or self._from_two(row) or day.spans
            days = _agreed(day.days, time.days)
            if not spans and (numbered := row["period"] or (time.rest if period_numbers(time.rest) else "")):
                at = ("period", "time")
                spans, time = (self.numbered(numbered, days or self._days),), Moment()
            if not spans and re.search(r"\d", time.rest):
                raise BadValueError(
                    say("“{value}” is not a time. Write it as 07:30 or 13:00.", value=row["time"])
                )
            if any(start in _NIGHT for start, _ in spans) and self.layout.table != "availability":
                raise BadValueError(say("This time is in the night. Write an afternoon as 13:00, not 1:00."))
            at = ("day", "date")
            if not days and day.rest and (spans or not fills_down) and not is_word(day.rest, "every"):
                raise BadValueError(say("“{value}” is not a day or a date.", value=day.rest))
            if row.banner.get("day", "") != self._banner:
                self._banner = row.banner.get("day", "")
                self._days = self.moment(self._banner).days
        except BadValueError as error:
            row.fault(self.findings, error.causes[0], *at)
            self._days = ()
            return None
        if days or day.rest:
            self._days = days
        elif spans and fills_down and self._days:
            days = self._days
            self.findings.note_once(
                self.layout.sheet.place(), say("A row with a time but no day has the day above it.")
            )
        return When(days, spans, self._room(row, time.rest) if spans else "")

    def _room(self, row: Row, rest: str) -> str:
        if rest and not self.layout.columns_of("room") and ("@" in row["time"] or is_room(rest)):
            return rest
        if rest:
            remark = say("“{value}” beside the time is ignored.", value=rest)
            self.findings.note_once(self.layout.sheet.place(), remark, row.label("time"))
        return ""

    def moment(self, cell: str) -> Moment:
        moment = read_moment(cell, self.year) if cell else Moment()
        if moment.day_first:
            self.findings.note_once(self.layout.sheet.place(), DAY_FIRST)
        return moment

    def numbered(self, cell: str, days: tuple[str, ...]) -> Span:
        """The time of `1-3` or `Sesi II`."""
        slots = [each for each in self.slots if "date" not in each or str(each["date"]) in days]
        slots.sort(key=lambda each: each["start"])
        by_name = {(period_numbers(each.get("period", "")) or (0,))[0]: each for each in slots}
        by_number = dict(enumerate(slots, 1)) if 0 in by_name else by_name
        first, last = period_numbers(cell) or (0, 0)
        if first not in by_number or last not in by_number:
            cause = say("No period or session “{value}” is known. Add a table of their times.", value=cell)
            raise BadValueError(cause)
        return by_number[first]["start"], by_number[last]["end"]

    def _from_two(self, row: Row) -> tuple[Span, ...]:
        times = []
        for cell in (row["start"] or row["from"], row["end"] or row["to"]):
            spans = self.moment(cell).spans
            if cell and len(spans) != 1:
                raise BadValueError(say("“{value}” is not a time. Write it as 07:30 or 13:00.", value=cell))
            times.append(spans[0] if spans else None)
        start, end = times
        if end:
            return ((start[0] if start else 0, end[0]),)
        return (start,) if start else ()


def _agreed(days: tuple[str, ...], others: tuple[str, ...]) -> tuple[str, ...]:
    if not days or not others or days == others:
        return days or others
    dates, weekdays = sorted((days, others))
    if len(days) == len(others) == 1 and weekdays[0] in WEEKDAYS and dates[0] not in WEEKDAYS:
        check_weekday(weekdays[0], dates[0])
        return dates
    if set(days) <= set(others):
        return others
    raise BadValueError(
        say("The row names two different days: {day} and {other}.", day=Day(days[0]), other=Day(others[0]))
    )
