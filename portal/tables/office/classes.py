"""A timetable or a list of classes, one meeting a row."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from portal.messages import say
from portal.tables.office.body import REPEATED, Row
from portal.tables.office.cells import COURSE_CODE, is_blank, respell, semester_of
from portal.tables.office.draft import Draft
from portal.tables.office.moments import moment_in
from portal.tables.office.names import read_name, split_people
from portal.tables.office.registers import items_of, names_programmes
from portal.tables.office.timing import Timing, When
from portal.tables.office.vocabulary import squeeze
from portal.tables.sheet import Copied, cell_at

CREDIT_MINUTES = 50
_OF_THE_COURSE = ("course", "code", "credits", "semester", "programme")
_OF_THE_CLASS = ("programme", "code", "course", "section", "semester", "weeks")


@dataclass
class Meeting:
    row: Row
    day: str
    start: int
    end: int
    room: str


@dataclass
class Class:
    row: Row
    lecturers: dict[str, str]  # as written, by what is left without titles
    groups: list[str]
    meetings: list[Meeting] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.row["course"] or self.row["code"] or self.row["class"]

    @property
    def credits(self) -> int:
        return credits_of(self.row)


def credits_of(row: Row) -> int:
    text = respell("credits", row["credits"])[0]
    return int(float(text.replace(",", "."))) if re.fullmatch(r"[0-9]{1,2}([.,]00?)?", text) else 0


def classes_in(sheets: list[list[Row]], draft: Draft) -> list[Class]:
    """Rows of one course and section are one class, unless other lecturers teach them at another time."""
    by_programme = names_programmes(sheets)
    found: dict[tuple[str, ...], list[Class]] = {}
    for sheet in filter(None, sheets):
        rows = [each for row in sheet for each in _by_meeting(row)]
        timing = Timing(rows[0].layout, draft["periods"], draft.findings)
        for above, row in zip([None, *rows], rows, strict=False):
            _complete(row, above, draft, by_programme)
            when = timing.of(row)
            if not (row["class"] or row["code"] or row["course"]):
                if row["lecturers"] or row["credits"]:
                    row.fault(draft.findings, say("This cell must not be blank."), "course", "code", "class")
                else:
                    draft.findings.note(row.place, say("This row names no course, and is skipped."))
            elif when:
                names = ("class",) if row["class"] else _OF_THE_CLASS
                people = {read_name(each).key: each for each in split_people(row["lecturers"])}
                new = Class(row, people, _groups(row), _meetings(row, when, draft))
                _merge(found.setdefault(tuple(squeeze(row[each]) for each in names), []), new, draft)
    return [each for alike in found.values() for each in alike]


def _by_meeting(row: Row) -> list[Row]:
    """A row may hold several meetings: one on each line of its cells, or one under each day."""
    layout = row.layout
    if layout.table == "classes":
        days = [(layout.headings[at], cell_at(row.raw, at)) for at in layout.columns_of("slot")]
        if times := [{"day": day, "time": cell} for day, cell in days if not is_blank(cell)]:
            return [replace(row, cells=row.cells | each) for each in times]
    lines = {name: row[name].split("\n") for name in ("day", "time", "start", "end", "period", "room")}
    count = max(len(lines[name]) for name in ("time", "start", "period"))
    if count < 2 or not (len(lines["day"]) == count or all(moment_in(each).spans for each in lines["time"])):
        return [row]
    split = {name: each for name, each in lines.items() if len(each) == count}
    return [
        replace(row, cells=row.cells | {name: each[at] for name, each in split.items()})
        for at in range(count)
    ]


def _complete(row: Row, above: Row | None, draft: Draft, by_programme: bool) -> None:
    cells, place = row.cells, row.layout.sheet.place()
    has_own = row["section"] or (row["room"] and not isinstance(row["room"], Copied) and row["lecturers"])
    if above and has_own and not (row["class"] or row["code"] or row["course"]):
        cells |= {name: above[name] for name in (*_OF_THE_COURSE, "section") if not row[name]}
        draft.findings.note_once(place, say("A row with no course of its own has the course above it."))
    for name in ("semester", "section", "room", *(["programme"] * by_programme)):
        if not row[name] and name in row.banner:
            cells[name] = row.banner[name]
    if not row["code"] and (both := re.fullmatch(rf"({COURSE_CODE})\s*[-–:\n]\s*(.+)", row["course"])):
        cells["code"], cells["course"] = both[1], both[2]
    if not row["semester"] and (
        both := re.fullmatch(r"(\d|[IVX]{1,4})\s*[-/ ]\s*([A-Z]\d?)", row["section"])
    ):
        cells["semester"], cells["section"] = both[1], both[2]
    cells["semester"] = str(semester_of(row["semester"]) or row["semester"])
    cells |= {name: " ".join(row[name].split()) for name in ("course", "code", "section", "room")}


def _groups(row: Row) -> list[str]:
    """Without a column of groups, the students of one semester and section are one."""
    if row["groups"] or row.layout.columns_of("groups"):
        return items_of(row["groups"]).split(";")
    if row["class"]:
        return []
    sections = re.split(r"\s*[,&+/]\s*", row["section"].upper())
    if re.fullmatch(r"(?=.*\d)(?=.*[A-Za-z]).+", row["section"]) and len(row["section"]) > 1 + bool(
        row["semester"]
    ):
        names = sections  # such as TI-3A, which is a group's whole name
    else:
        names = [f"{row['semester']}{each}" for each in sections] if row["semester"].isdigit() else []
    return [f"{row['programme']} {name}".strip() for name in names]


def _meetings(row: Row, when: When, draft: Draft) -> list[Meeting]:
    if not when.spans:
        return []
    if not when.days:
        row.fault(draft.findings, say("This row has a time, but no day."), "day", "time")
    paired = len(when.days) == len(when.spans)
    times = (
        zip(when.days, when.spans, strict=True) if paired else ((d, s) for d in when.days for s in when.spans)
    )
    room = row["room"] or when.room
    meetings = []
    for day, (start, end) in times:
        if end is None and credits_of(row):
            end = start + credits_of(row) * CREDIT_MINUTES
            remark = say(
                "A meeting with no end is taken to last {minutes} minutes a credit.", minutes=CREDIT_MINUTES
            )
            draft.findings.note_once(row.layout.sheet.place(), remark)
        if end is None:
            row.fault(
                draft.findings, say("This meeting needs its end, or its credits."), "end", "time", "start"
            )
        else:
            meetings.append(Meeting(row, day, start, end, room))
    return meetings


def _merge(alike: list[Class], new: Class, draft: Draft) -> None:
    times = {(each.day, each.start, each.end, squeeze(each.room)) for each in new.meetings}
    for old in alike:
        old_times = {(each.day, each.start, each.end, squeeze(each.room)) for each in old.meetings}
        same_people = not new.lecturers or old.lecturers.keys() == new.lecturers.keys()
        same_time = times <= old_times and bool(times or (not old_times and new.row["section"]))
        if new.row["class"] and not times:
            break  # a code that stands twice is reported as such
        if same_time or (times and same_people) or new.row["class"]:
            if same_time and same_people and set(new.groups) <= set(old.groups):
                draft.findings.note(new.row.place, REPEATED)
            old.lecturers |= {key: name for key, name in new.lecturers.items() if key not in old.lecturers}
            old.groups += new.groups
            for meeting in () if same_time else new.meetings:
                _add_meeting(old.meetings, meeting)
            return
    alike.append(new)


def _add_meeting(meetings: list[Meeting], new: Meeting) -> None:
    """A sheet with a row for each period has one meeting in several rows."""
    for old in meetings:
        if (old.day, old.end, old.room) == (new.day, new.start, new.room):
            old.end = new.end
            return
    meetings.append(new)


def usual_period(classes: list[Class]) -> int:
    """The minutes of a credit in this timetable."""
    minutes = Counter(
        round(sum(each.end - each.start for each in one.meetings) / one.credits / 5) * 5
        for one in classes
        if one.meetings and one.credits
    )
    return next((each for each, _ in minutes.most_common() if 30 <= each <= 60), CREDIT_MINUTES)
