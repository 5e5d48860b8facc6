"""One lecturer a row, and a column for each day or time."""

import re
from dataclasses import dataclass, replace

from portal.engine.problem import END_OF_DAY, WEEKDAYS
from portal.messages import say
from portal.tables.office.availability import WHOLE_DAY, add_row, outside, sense_of
from portal.tables.office.body import Row
from portal.tables.office.cells import CROSSES, flag_of, is_blank
from portal.tables.office.draft import Draft, times
from portal.tables.office.moments import ANY_YEAR, Span, moment_in, period_numbers
from portal.tables.office.slots import Interval, assumed_length
from portal.tables.office.timing import Timing
from portal.tables.office.vocabulary import is_word, phrases, words_of
from portal.tables.sheet import cell_at
from portal.tables.values import BadValueError

_PARTS_OF_DAY = {
    "pagi": (0, 720),
    "morning": (0, 720),
    "siang": (720, 900),
    "sore": (900, END_OF_DAY),
    "afternoon": (720, END_OF_DAY),
}
_BESIDE_A_TIME = ("jam", "pukul", "pkl", "wib", "wita", "wit")


@dataclass(frozen=True)
class _Slot:
    days: tuple[str, ...]
    interval: Interval


def add_grid(rows: list[Row], codes: list[str], draft: Draft) -> None:
    """`codes` are the rows' lecturers."""
    layout = rows[0].layout
    timing = Timing(layout, draft["periods"] or draft["sessions"], draft.findings)
    slots = _slots(rows[0], timing, draft)
    marks = _Marks(rows, list(slots), draft)
    draft.begin("availability", rows[0].place)
    for row, who in zip(rows, codes, strict=True):
        if marks.blank == "no" and not any(cell_at(row.raw, index) for index in slots):
            draft.findings.note(row.place, say("{name} has marked no time, and so is never free.", name=who))
        for index, slot in slots.items():
            cell = cell_at(row.raw, index)
            try:
                level = marks.level(cell)
                blocked = [slot] if level else _blocked(cell, slot, marks, timing)
            except BadValueError as error:
                draft.findings.fault(row.place, error.causes[0], layout.label(index))
                continue
            for each in blocked if level != "1" and who else ():
                add_row(row, who, each.days, each.interval, level or "no", draft)
    dated = [each for each in slots.values() if each.days and each.days[0] not in WEEKDAYS]
    if (
        not draft["sessions"]
        and dated
        and all(0 < each.interval[0] < each.interval[1] < END_OF_DAY for each in dated)
    ):
        for day, interval in dict.fromkeys((day, each.interval) for each in dated for day in each.days):
            draft.add("sessions", rows[0], {"date": day, **times(*interval)}, derived=True)
        draft.findings.note(
            layout.sheet.place(), say("The sessions are derived from the times in this sheet.")
        )


def turned(rows: list[Row]) -> list[Row]:
    """A grid with a column for each lecturer, as one with a row for each."""
    layout, day, headings = rows[0].layout, "", [""]
    for row in rows:
        day = row["day"] or row.banner.get("day") or day
        time = row["time"] or row["period"] or "-".join(filter(None, (row["from"], row["to"])))
        headings.append(f"{day}\n{time}")
    across = replace(
        layout, table="availability_grid", headings=tuple(headings), fields=("name", *["slot"] * len(rows))
    )
    place = layout.sheet.place(layout.body)
    return [
        Row(
            across,
            place,
            {"name": layout.headings[at].rpartition("\n")[2]},
            ("", *(cell_at(row.raw, at) for row in rows)),
        )
        for at in layout.columns_of("slot")
    ]


class _Marks:
    """What a tick, a cross and a blank mean depends on which of them the sheet uses."""

    def __init__(self, rows: list[Row], columns: list[int], draft: Draft) -> None:
        layout = rows[0].layout
        used = {cell for row in rows for index in columns if not is_blank(cell := cell_at(row.raw, index))}
        self.ranked = bool(used & set("2345"))
        self.busy = sense_of(layout) == "busy"
        only_no = all(flag_of(cell) is False for cell in used)
        self.blank = "1" if self.ranked or self.busy or only_no else "no"
        if used and used <= set(CROSSES) and sense_of(layout) == "free":
            cause = say("Does a cross mean that someone can come, or cannot? Write yes or no in the cells.")
            draft.findings.fault(rows[0].place, cause, layout.label(columns[0]))
        self.days = {day for cell in used for day in moment_in(cell, ANY_YEAR).days}
        if self.ranked:
            remark = say("The numbers are taken as levels, from 1 (best) to 5 (worst).")
        elif self.blank == "1":
            remark = say("The times marked are taken as those at which people cannot come.")
        else:
            remark = say(
                "The times marked are taken as those at which people can come, and blanks as the others."
            )
        draft.findings.note(layout.sheet.place(), remark)

    def level(self, cell: str) -> str:
        """Blank for a cell that is no mark."""
        if is_blank(cell):
            return self.blank
        if self.ranked and cell in ("1", "2", "3", "4", "5"):
            return cell
        flag = True if is_word(cell, "every") else flag_of(cell)
        if flag is None:
            return ""
        # In a grid of busy times any mark is one, but words such as "bisa" keep their own sense.
        if self.busy and (
            len(cell) < 3 or cell.casefold() in ("true", "false", "yes", "tidak") or is_word(cell, "every")
        ):
            return "no" if flag or cell in CROSSES else "1"
        return "1" if flag else "no"


def _blocked(cell: str, slot: _Slot, marks: _Marks, timing: Timing) -> list[_Slot]:
    """Of a cell that lists times of its column's day, or days of its column's time."""
    moment = timing.moment(cell)
    if moment.days and not (slot.days or moment.spans or moment.rest):
        days = (
            moment.days
            if marks.busy
            else sorted(
                (marks.days | set(WEEKDAYS[:5] if moment.days[0] in WEEKDAYS else ())) - set(moment.days)
            )
        )
        return [_Slot(tuple(days), slot.interval)] if days else []
    parts = [part.strip() for part in re.split("[,;\n]", cell.casefold())]
    if open_ended := _open_ended(cell):
        intervals = [open_ended]
    elif moment.spans and all(end for _, end in moment.spans):
        intervals = [(start, end or END_OF_DAY) for start, end in moment.spans]
    elif all(part in _PARTS_OF_DAY for part in parts):
        intervals = [_PARTS_OF_DAY[part] for part in parts]
    elif all(map(period_numbers, parts)):
        intervals = [
            (start, end or END_OF_DAY) for start, end in (timing.numbered(part, slot.days) for part in parts)
        ]
    else:
        raise BadValueError(say("“{value}” is not a tick, a cross or a time.", value=cell))
    return [
        _Slot(slot.days, each) for each in (intervals if marks.busy else outside(intervals, slot.interval))
    ]


def _open_ended(cell: str) -> Interval | None:
    """Such as “setelah 13.00”, “13.00 - selesai” or “s.d. 10.00”."""
    found = re.fullmatch(r"(\D*)([01]?\d|2[0-3])[.:]([0-5]\d)(\D*)", cell)
    if not found:
        return None
    minute = int(found[2]) * 60 + int(found[3])
    words = "".join(each for each in words_of(f"{found[1]} {found[4]}") if each not in _BESIDE_A_TIME)
    if words in phrases("cells", "until") and found[1]:
        return 0, minute
    return (minute, END_OF_DAY) if words in phrases("cells", "onwards") else None


def _slots(row: Row, timing: Timing, draft: Draft) -> dict[int, _Slot]:
    layout = row.layout
    found: dict[int, tuple[tuple[str, ...], Span]] = {}
    for index in layout.columns_of("slot"):
        try:
            found[index] = _heading(layout.headings[index], timing)
        except BadValueError as error:
            draft.findings.fault(layout.sheet.place(layout.top + 1), error.causes[0], layout.label(index))
    ends = {each["start"]: each["end"] for each in timing.slots}
    length = assumed_length((each for each in found.values() if each[1][0] not in ends), row, draft)
    slots = {}
    for index, (days, (start, end)) in found.items():
        if end := end or ends.get(start) or (length and start + length):
            slots[index] = _Slot(days, (start, end))
        else:
            draft.findings.fault(
                layout.sheet.place(layout.top + 1), say("This time needs its end."), layout.label(index)
            )
    return slots


def _heading(heading: str, timing: Timing) -> tuple[tuple[str, ...], Span]:
    moment = timing.moment(heading.replace("\n", " | "))
    last = moment.rest.rpartition("|")[2].rpartition("[")[2].strip()
    if moment.spans:
        return moment.days, moment.spans[0]
    if last.casefold() in _PARTS_OF_DAY:
        return moment.days, _PARTS_OF_DAY[last.casefold()]
    if period_numbers(last):
        return moment.days, timing.numbered(last, moment.days)
    if not moment.days:
        raise BadValueError(say("“{value}” is not a day or a date.", value=heading))
    return moment.days, WHOLE_DAY
