"""Times run forward, slots do not overlap, and days are written as the case's kind needs."""

from collections.abc import Mapping

from portal.engine.problem import END_OF_DAY, WEEKDAYS, Kind, clock
from portal.messages import Day, say
from portal.tables.faults import Findings
from portal.tables.records import Record, Table


def check_times(tables: Mapping[str, Table], findings: Findings) -> None:
    for record in tables.get("availability", ()):
        if not record.broken & {"from", "to"}:
            start, end = record.values.get("from", 0), record.values.get("to", END_OF_DAY)
            _runs_forward(record, start, end, "to", findings)
    for name in ("periods", "sessions", "schedule"):
        sound = [
            record
            for record in tables.get(name, ())
            if record.has("start", "end")
            and _runs_forward(record, record.values["start"], record.values["end"], "end", findings)
        ]
        if name != "schedule":
            _check_overlaps([record for record in sound if "date" not in record.broken], findings)


def check_days(kind: Kind, tables: Mapping[str, Table], findings: Findings) -> None:
    for record in (*tables.get("pins", ()), *tables.get("schedule", ())):
        for day in record.items("day"):
            if kind == "timetable" and day not in WEEKDAYS:
                cause = say("A weekly timetable needs a weekday here, not the date {day}.", day=day)
                findings.fault(record.place, cause, "day")
            elif kind == "exams" and day in WEEKDAYS:
                cause = say("An exam round needs a date here, not the weekday {day}.", day=Day(day))
                findings.fault(record.place, cause, "day")
    for record in tables.get("availability", ()):
        if kind == "timetable" and any(day not in WEEKDAYS for day in record.items("day")):
            findings.note(record.place, say("A date has no effect on a weekly timetable."), "day")


def _runs_forward(record: Record, start: int, end: int, column: str, findings: Findings) -> bool:
    if end <= start:
        cause = say("The end, {end}, is not after the start, {start}.", start=clock(start), end=clock(end))
        findings.fault(record.place, cause, column)
    return start < end


def _check_overlaps(slots: list[Record], findings: Findings) -> None:
    last_to_end: dict[object, Record] = {}
    for slot in sorted(slots, key=lambda record: record.values["start"]):
        day = slot.values.get("date")
        earlier = last_to_end.setdefault(day, slot)
        if earlier is not slot and slot.values["start"] < earlier.values["end"]:
            cause = say(
                "This overlaps {start}–{end} in row {row}.",
                start=clock(earlier.values["start"]),
                end=clock(earlier.values["end"]),
                row=earlier.place.row or 0,
            )
            findings.fault(slot.place, cause, "start")
        if slot.values["end"] > earlier.values["end"]:
            last_to_end[day] = slot
