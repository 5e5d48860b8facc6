"""Periods and sessions: as a sheet lists them, or as they follow from the times in a schedule."""

from collections.abc import Collection, Iterable
from functools import reduce
from itertools import pairwise
from math import gcd

from portal.engine.problem import WEEKDAYS
from portal.messages import say
from portal.tables.office.body import REPEATED, Row
from portal.tables.office.draft import Draft, times
from portal.tables.office.moments import Span
from portal.tables.office.timing import Timing

Interval = tuple[int, int]
_TOLERANCE, _SHORTEST_STEP, _ROUND = 10, 10, 5


def add_slots(rows: list[Row], draft: Draft) -> None:
    """Of a sheet of periods or of sessions."""
    layout = rows[0].layout
    timing = Timing(layout, draft["periods"], draft.findings)
    timed = [(row, when) for row in rows if (when := timing.of(row))]
    length = assumed_length(((when.days, span) for _, when in timed for span in when.spans), rows[0], draft)
    seen: dict[object, Row] = {}
    for row, when in timed:
        if not when.spans:
            row.fault(draft.findings, say("This cell must not be blank."), "time", "start")
        elif layout.table == "sessions" and (not when.days or when.days[0] in WEEKDAYS):
            row.fault(draft.findings, say("A session needs a date."), "date")
        else:
            for day in when.days if layout.table == "sessions" else ("",):
                for start, end in when.spans:
                    number = row["period"] or str(len(draft["periods"]) + 1)
                    cells = {
                        "date": day,
                        "period": number,
                        **times(start, end or (length and start + length)),
                    }
                    if layout.table == "sessions" and seen.setdefault((day, start, end), row) is not row:
                        draft.findings.note(row.place, REPEATED)  # such as once for each room
                    else:
                        draft.add(layout.table, row, cells)


def assumed_length(spans: Iterable[tuple[tuple[str, ...], Span]], row: Row, draft: Draft) -> int | None:
    """For times with no end: the shortest step between two starts of a day."""
    known = list(spans)
    if all(end for _, (_, end) in known):
        return None
    starts = sorted({(days, start) for days, (start, _) in known})
    length = min((b - a for (day, a), (other, b) in pairwise(starts) if day == other), default=None)
    if length:
        remark = say(
            "Times without an end are taken to last {minutes} minutes, the shortest step between two.",
            minutes=length,
        )
        draft.findings.note(row.layout.sheet.place(), remark)
    return length


def pieces_of(intervals: Collection[Interval], unit: int | None = None) -> list[Interval]:
    """Slots of which each interval is a whole run. With a `unit`, none is much longer than that."""
    cuts = sorted({each for interval in intervals for each in interval})
    used = [(a, b) for a, b in pairwise(cuts) if any(start <= a and b <= end for start, end in intervals)]
    if unit is None:
        return used
    pieces = [piece for each in used for piece in _divided(each, unit)]
    # A meeting is so many periods wherever it goes, so that it keeps its length only among even ones.
    step = reduce(gcd, (end - start for start, end in used), 0)
    if is_even(pieces) or step < _SHORTEST_STEP:
        return pieces
    return [piece for each in used for piece in _divided(each, step)]


def is_even(slots: Collection[Interval]) -> bool:
    lengths = [end - start for start, end in slots]
    return max(lengths, default=0) - min(lengths, default=0) <= _TOLERANCE


def _divided(interval: Interval, unit: int) -> Iterable[Interval]:
    start, end = interval
    count = max(1, round((end - start) / unit))
    cuts = [end - (end - start) * left // count for left in range(count - 1, 0, -1)]
    if (end - start) % count and unit >= 2 * _ROUND:  # nobody's period ends at 10:58
        cuts = [_ROUND * round(each / _ROUND) for each in cuts]
    return pairwise([start, *cuts, end])
