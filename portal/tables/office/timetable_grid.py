"""A timetable as it is pinned up: days, rooms or groups across the top, and a class in each cell."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from portal.messages import say
from portal.tables.faults import Findings
from portal.tables.office.banners import banner_in
from portal.tables.office.body import Row
from portal.tables.office.cells import COURSE_CODE, is_blank, is_room
from portal.tables.office.headings import heading_of
from portal.tables.office.moments import moment_in
from portal.tables.office.names import has_titles
from portal.tables.office.vocabulary import is_word
from portal.tables.sheet import cell_at

_GROUP = re.compile(r"(?i)(?:kelas|kls|semester|smt)\W*(.+)|(\d ?[A-Z]|[A-Z]{2,4}[- ]?\d ?[A-Z])")
_SECTION = re.compile(
    r"(.+?)\s*(?:\((?:[Kk]elas )?(\d?[A-Z])\)|[-–/] ?([A-H])|\s(?:[Kk]elas|[Kk]ls\.?) (\w{1,5})|\s([A-H]))"
)
_CREDITS = re.compile(r"(?i)\(?\b(\d) ?sks\b\)?")


def cells_as_rows(rows: list[Row], findings: Findings) -> Iterator[Row]:
    """Column by column, so that the periods of one meeting follow one another."""
    layout = rows[0].layout
    remark = say(
        "Each cell of this grid is read as a course, then its lecturers and its room. Check the result."
    )
    findings.note(layout.sheet.place(), remark)
    for above, row in pairwise(rows):
        if not row["day"] and above["day"]:
            row.cells["day"] = above["day"]
    for index in layout.columns_of("slot"):
        across = _across(layout.headings[index])
        for row in rows:
            cell = cell_at(row.raw, index)
            if not is_blank(cell) and not is_word(cell, "pause"):
                for text in re.split(r"\n\s*\n|\n-{3,}\n", cell):
                    yield replace(row, cells=row.cells | across | _parts(text))


def _across(heading: str) -> dict[str, str]:
    cells = {}
    for line in heading.split("\n"):
        moment = moment_in(line)
        if moment.days or moment.spans:
            cells["time" if moment.spans else "day"] = line
        elif "semester" in (banner := banner_in(line)):
            cells |= banner
        elif "semester" in cells and re.fullmatch("(?i)(kelas )?[a-z]", line):
            cells["section"] = line[-1]
        elif group := _GROUP.fullmatch(line):
            cells["groups"] = group[1] or group[2]
        elif line.isdigit() and len(line) < 3:
            cells["period"] = line
        elif not heading_of(line).exact:
            cells["room"] = line
    return cells


def _parts(text: str) -> dict[str, str]:
    cells = {}
    if credits := _CREDITS.search(text):
        cells["credits"], text = credits[1], _CREDITS.sub("", text)
    course, *others = [line for each in re.split(r"\n| / | \| ", text) if (line := each.strip())] or [text]
    if others and re.fullmatch(COURSE_CODE, course):
        cells["code"], course = course, others.pop(0)
    if section := _SECTION.fullmatch(course[:300]):
        course, cells["section"] = section[1], next(filter(None, section.groups()[1:]))
    people = []
    for line in others:
        line = line[1:-1] if line.startswith("(") and line.endswith(")") else line
        if any(end for _, end in moment_in(line).spans):
            cells["time"] = line
        elif group := _GROUP.fullmatch(line):
            cells["section"] = group[1] or group[2]
        elif is_room(line) and not has_titles(line):
            cells["room"] = line
        else:
            people.append(line)
    return cells | {"course": course, "lecturers": ";".join(people)}
