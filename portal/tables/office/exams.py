"""A list of candidates, or a finished exam schedule."""

import re
from collections import defaultdict

from portal.engine.problem import WEEKDAYS
from portal.messages import say
from portal.tables.office.body import REPEATED, Row
from portal.tables.office.draft import Draft, times
from portal.tables.office.names import read_name, split_people
from portal.tables.office.registers import items_of, student_cells
from portal.tables.office.slots import Interval, assumed_length, pieces_of
from portal.tables.office.timing import Timing

_PEOPLE = ("supervisors", "examiners", "excluded")
_OF_THE_STUDENT = ("student", "name", "programme", "cohort", "gpa", "email", "phone")
Times = dict[int, tuple[str, Interval]]  # by row number


def add_exams(sheets: list[list[Row]], draft: Draft) -> None:
    timed = [(rows, _times(rows, draft)) for rows in sheets if rows]
    _add_sessions(timed, draft)
    students = {each.values.get("student") for each in draft["students"]}
    seen: dict[tuple[str, ...], Row] = {}
    for rows, placed in timed:
        seats = _seats(rows, draft)
        for row, cells in student_cells(rows, draft):
            cells |= {name: ";".join(split_people(row[name])) for name in _PEOPLE}
            if cells["name"] and not cells["student"]:
                cells["student"] = cells["name"]
                remark = say("A student with no number is identified by name.")
                draft.findings.note_once(row.layout.sheet.place(), remark)
            cells["stage"] = row["stage"] or row.banner.get("stage", "")
            if not (cells["student"] or row["defense"]):
                _without_student(row, draft)
                continue
            earlier = seen.setdefault((row["defense"], cells["student"], cells["stage"].casefold()), row)
            if earlier is not row and not row["defense"]:
                _report_repeat(row, earlier, cells["student"], draft)
                continue
            if cells.get("name") and cells["student"] not in students:
                students.add(cells["student"])
                draft.add(
                    "students", row, {each: cells.get(each, "") for each in _OF_THE_STUDENT}, derived=True
                )
            _add_defense(row, cells | {"seats": row["seats"] or seats}, placed.get(row.place.row or 0), draft)


def _report_repeat(row: Row, earlier: Row, student: str, draft: Draft) -> None:
    if earlier.cells == row.cells:
        draft.findings.note(row.place, REPEATED)
    else:
        cause = say("“{name}” is already in row {row}.", name=student, row=earlier.place.row or 0)
        row.fault(draft.findings, cause, "student", "name")


def _without_student(row: Row, draft: Draft) -> None:
    if row["title"] or row["supervisors"] or row["examiners"]:
        row.fault(draft.findings, say("This cell must not be blank."), "student", "name")
    else:
        draft.findings.note(row.place, say("This row names no student, and is skipped."))


def _add_defense(row: Row, cells: dict[str, str], time: tuple[str, Interval] | None, draft: Draft) -> None:
    code = row["defense"] or f"U{len(draft['defenses']) + 1:02}"
    room = " ".join((row["room"] or row.banner.get("room", "")).split())
    supervisors = {read_name(each).key for each in split_people(row["supervisors"])}
    panel = split_people(row["examiners"])
    examiners = [each for each in panel if read_name(each).key not in supervisors]
    if len(examiners) < len(panel):
        remark = say(
            "A supervisor who is listed on the panel attends as supervisor, and takes no examiner's seat."
        )
        draft.findings.note_once(row.layout.sheet.place(), remark)
    if cells["seats"] and not row["seats"]:
        seats = max(int(cells["seats"]), len(panel)) - (len(panel) - len(examiners))
        cells["seats"] = str(len(examiners) if time and examiners else seats)
    cells |= {"defense": code, "examiners": ";".join(examiners), "fields": items_of(row["fields"])}
    cells |= {
        "title": " ".join(row["title"].split()),
        "rooms": items_of(row["rooms"] or ("" if time else room)),
    }
    if time:
        day, (start, end) = time
        cells["minutes"] = row["minutes"] or (str(end - start) if end > start else "")
        placed = {"id": code, "day": day, "room": room, "examiners": cells["examiners"], **times(start, end)}
        draft.add("schedule", row, placed)
    draft.add("defenses", row, cells)


def _seats(rows: list[Row], draft: Draft) -> str:
    layout = rows[0].layout
    columns = layout.columns_of("examiners")
    numbered = len(columns) > 1 or any(re.search(r"\b(1|I)\b", layout.headings[at]) for at in columns)
    seats = len(columns) if numbered else max(len(split_people(row["examiners"])) for row in rows)
    if not seats or layout.columns_of("seats"):
        return ""
    remark = say("Each exam is taken to have {count} examiners, as the sheet has room for.", count=seats)
    draft.findings.note(layout.sheet.place(), remark)
    return str(seats)


def _times(rows: list[Row], draft: Draft) -> Times:
    timing = Timing(rows[0].layout, draft["sessions"] or draft["periods"], draft.findings)
    whens = [(row, when) for row in rows if (when := timing.of(row))]
    ends = {(str(each.get("date")), each["start"]): each["end"] for each in timing.slots}
    length = (
        None if ends else assumed_length(((w.days, s) for _, w in whens for s in w.spans), rows[0], draft)
    )
    placed: Times = {}
    for row, when in whens:
        if not when.spans:
            if when.days or any(each.spans for _, each in whens[:1]):
                draft.findings.note(row.place, say("This exam has no time, so it is not placed yet."))
        elif len(when.days) != 1 or len(when.spans) != 1 or when.days[0] in WEEKDAYS:
            row.fault(draft.findings, say("An exam needs one date and one time."), "date", "time")
        else:
            (day,), ((start, end),) = when.days, when.spans
            minutes = int(row["minutes"]) if re.fullmatch("[0-9]{1,3}", row["minutes"]) else length
            if end := end or ends.get((day, start)) or (minutes and start + minutes):
                placed[row.place.row or 0] = day, (start, end)
                row.cells["room"] = row["room"] or when.room
            else:
                row.fault(draft.findings, say("This exam needs its end."), "end", "time", "start")
    return placed


def _add_sessions(timed: list[tuple[list[Row], Times]], draft: Draft) -> None:
    by_day: dict[str, set[Interval]] = defaultdict(set)
    for _, placed in timed:
        for day, interval in placed.values():
            by_day[day].add(interval)
    if by_day and not draft["sessions"]:
        row = next(rows[0] for rows, placed in timed if placed)
        for day in sorted(by_day):
            for piece in pieces_of(by_day[day]):
                draft.add("sessions", row, {"date": day, **times(*piece)}, derived=True)
        draft.findings.note(
            row.layout.sheet.place(), say("The sessions are derived from the times in this sheet.")
        )
