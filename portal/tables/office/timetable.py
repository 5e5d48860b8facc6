"""Classes with their meetings, to the tables `classes` and `schedule`, and `periods` if there is none."""

import re
from collections.abc import Iterator

from portal.engine.problem import END_OF_DAY, WEEKDAYS, clock
from portal.messages import Message, say
from portal.tables.faults import Place
from portal.tables.office.classes import CREDIT_MINUTES, Class, usual_period
from portal.tables.office.draft import Draft, times
from portal.tables.office.registers import items_of
from portal.tables.office.slots import Interval, is_even, pieces_of

_LONGEST_CODE = 150


def add_timetable(classes: list[Class], draft: Draft) -> None:
    periods = _periods(classes, draft)
    timed = {each.row.layout.sheet.place() for each in classes if each.meetings}
    taken: set[str] = set()
    for each in classes:
        row = each.row
        lacks_time = not each.meetings and row.layout.sheet.place() in timed
        if lacks_time and not (each.lecturers or row["class"]):
            remark = say(
                "{name} is not timetabled: it has no time and no lecturer, and is left out.", name=each.name
            )
            draft.findings.note(row.place, remark)
            continue
        for place, remark in _remarks_on(each, lacks_time):
            draft.findings.note(place, remark)
        _add_class(each, row["class"] or _free_code(each, taken), periods, draft)
        if each.groups and not row.layout.columns_of("groups"):
            remark = say("The students of one semester and section are taken to be one group.")
            draft.findings.note_once(row.layout.sheet.place(), remark)
    _add_days(classes, draft)


def _remarks_on(one: Class, lacks_time: bool) -> Iterator[tuple[Place, Message]]:
    row = one.row
    if lacks_time:
        yield row.place, say("{name} is not timetabled: it has no time yet.", name=one.name)
    elif not one.lecturers and row.layout.columns_of("lecturers"):
        yield row.place, say("{name} has no lecturer.", name=one.name)
    if re.search("[,&/]", names := row["section"]):
        remark = say("The sections {names} are taken to meet together. If not, give each a row.", names=names)
        yield row.place, remark
    for meeting in one.meetings:
        if not meeting.room and row.layout.columns_of("room"):
            yield meeting.row.place, say("{name} has no room.", name=one.name)


def _add_class(one: Class, code: str, periods: list[Interval], draft: Draft) -> None:
    row = one.row
    cells = row.cells | {
        "class": code,
        "course": row["course"] or row["code"],
        "lecturers": ";".join(one.lecturers.values()),
        "groups": ";".join(one.groups),
        "rooms": items_of(row["rooms"] or ("" if one.meetings else row["room"])),
        "meetings": row["meetings"] or _lengths(one, periods, draft),
    }
    draft.add("classes", row, cells)
    for each in one.meetings:
        placed = {"id": code, "day": each.day, "room": each.room, **times(each.start, each.end)}
        draft.add("schedule", each.row, placed)


def _periods(classes: list[Class], draft: Draft) -> list[Interval]:
    if draft.lists("periods"):
        return [
            (each.values["start"], each.values["end"])
            for each in draft["periods"]
            if each.has("start", "end")
        ]
    meetings = [each for one in classes for each in one.meetings if each.start < each.end <= END_OF_DAY]
    periods = pieces_of({(each.start, each.end) for each in meetings}, usual_period(classes))
    for number, period in enumerate(periods, 1):
        draft.add("periods", meetings[0].row, {"period": str(number), **times(*period)}, derived=True)
    if periods:
        place = meetings[0].row.layout.sheet.place()
        remark = say(
            "{count} periods, from {start} to {end}, are derived from the meetings' times.",
            count=len(periods),
            start=clock(periods[0][0]),
            end=clock(periods[-1][1]),
        )
        draft.findings.note(place, remark)
        if not is_even(periods):
            draft.findings.note(
                place,
                say(
                    "These periods differ in length, so a meeting that is moved may too. "
                    "Add a table of periods before you solve."
                ),
            )
    return periods


def _lengths(one: Class, periods: list[Interval], draft: Draft) -> str:
    counts = [
        max(1, sum(start < each.end and each.start < end for start, end in periods)) for each in one.meetings
    ]
    if not counts and periods and not draft.lists("periods"):
        minutes = sum(end - start for start, end in periods) // len(periods)
        if minutes < CREDIT_MINUTES // 2 + 1 and one.credits:
            counts = [round(one.credits * CREDIT_MINUTES / minutes)]
    return "+".join(map(str, counts))


def _free_code(one: Class, taken: set[str]) -> str:
    """Made of the row's own words, so that it is the same in next week's file."""
    row = one.row
    words = f"{row['code'] or row['course']}-{row['section']}".strip("-").replace(";", ",")
    code = base = words[:_LONGEST_CODE]
    number = 1
    while code in taken:
        number += 1
        code = f"{base} ({number})"
    taken.add(code)
    return code


def _add_days(classes: list[Class], draft: Draft) -> None:
    weekend = {each.day: each.row for one in classes for each in one.meetings if each.day in WEEKDAYS[5:]}
    if weekend and not any(each.values.get("setting") == "days" for each in draft["settings"]):
        row, days = next(iter(weekend.values())), (*WEEKDAYS[:5], *sorted(weekend))
        draft.add("settings", row, {"setting": "days", "value": ";".join(days)}, derived=True)
        draft.findings.note(
            row.place, say("The timetable uses the weekend, so the teaching days include it.")
        )
