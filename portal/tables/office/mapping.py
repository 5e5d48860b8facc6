"""Gives each column of a sheet its field, by its heading and, where that says too little, by its cells."""

import re
from collections.abc import Callable, Mapping

from portal.tables.columns import COLUMNS
from portal.tables.fields import FIELDS, REPEATABLE
from portal.tables.header import column_name
from portal.tables.office.cells import flag_of, is_blank
from portal.tables.office.header_rows import HeaderRows
from portal.tables.office.headings import PANEL, Heading, heading_of
from portal.tables.office.moments import ANY_YEAR, moment_in, period_numbers
from portal.tables.office.names import has_titles, is_code
from portal.tables.office.side_by_side import repeats_columns
from portal.tables.office.vocabulary import mentions, squeeze, words_of
from portal.tables.sheet import Sheet, cell_at

_SAMPLED_ROWS = 60
_LECTURERS = {
    **dict.fromkeys(("lecturer_code", "code", "id"), "lecturer"),
    "lecturer": "name",
    "programme": "programmes",
    "topic": "expertise",
}
# By table: the field of a concept, where it has another name.
_FIELDS: Mapping[str, Mapping[str, str]] = {
    "lecturers": _LECTURERS,
    "availability_grid": _LECTURERS,
    "students": {"student_name": "name", "id": "student", "code": "student"},
    "rooms": {
        **dict.fromkeys(("room_code", "code", "id"), "room"),
        "room": "name",
        "room_kind": "kind",
        "seats": "capacity",
        "programme": "programmes",
    },
    "classes": {
        **dict.fromkeys(("lecturer", "lecturer_code", "nidn", "nip"), "lecturers"),
        "course_code": "code",
        "name": "course",
        "id": "class",
        "room_code": "room",
        "date": "day",
    },
    "timetable_grid": {"section": "groups", "date": "day"},
    "defenses": {
        **dict.fromkeys(("expertise", "topic"), "fields"),
        **dict.fromkeys(("id", "code"), "defense"),
        "student_name": "name",
        "day": "date",
        "kind": "stage",
        "room_code": "room",
    },
    "sessions": {"day": "date"},
    "periods": {"number": "period"},
    "availability": {
        **dict.fromkeys(("lecturer", "lecturer_code", "name", "code", "nidn", "nip", "room"), "who"),
        "date": "day",
        "start": "from",
        "end": "to",
        "status": "level",
    },
    "pins": {"date": "day"},
    "schedule": {"date": "day"},
    "settings": {"unrelated": "value"},
}
_TOGETHER = (*REPEATABLE, "day", "date")  # a weekday and a date are checked against each other


def samples(sheet: Sheet, header: HeaderRows) -> list[list[str]]:
    rows = [row for row in sheet.rows[header.body : header.body + _SAMPLED_ROWS] if any(row)]
    least = min(2, max((sum(map(bool, row)) for row in rows), default=0))
    rows = [row for row in rows if sum(map(bool, row)) >= least]
    return [
        [cell for row in rows if not is_blank(cell := cell_at(row, index))]
        for index in range(len(header.stacks))
    ]


def has_ticks(columns: list[list[str]]) -> bool:
    return sum(_mostly(cells, lambda cell: flag_of(cell) is not None) for cells in columns) > 1


def concept_by_cells(cells: list[str]) -> str:
    """For a column with no heading."""
    tests: dict[str, Callable[[str], object]] = {
        "time": lambda cell: moment_in(cell).spans and not moment_in(cell).rest,
        "day": lambda cell: not cell.isdigit() and _is_day(cell),
        "email": lambda cell: re.fullmatch(r"\S+@\S+", cell),
        "name": has_titles,
    }
    return next((concept for concept, test in tests.items() if _mostly(cells, test)), "")


def fields_for(table: str, sheet: Sheet, header: HeaderRows, concepts: list[str]) -> list[str]:
    columns, own = samples(sheet, header), COLUMNS.get(table, {})
    names = [column_name(each) for each in header.headings]
    fields = [_FIELDS[table].get(concept, concept) for concept in concepts]
    for index, (name, cells) in enumerate(zip(names, columns, strict=True)):
        if name in own:
            fields[index] = name
        if fields[index] in ("time", "start", "period"):
            fields[index] = _time_field(table, fields, index, cells)
        elif table == "classes" and header.meanings[index] == Heading("examiners", exact=True):
            fields[index] = "lecturers"  # the "Ketua" and "Anggota" of a teaching team
        elif table == "classes":
            fields[index] = _class_field(fields, index, cells)
        elif table in ("lecturers", "availability_grid", "students", "defenses"):
            fields[index] = _person_field(table, fields, index, cells, headed=bool(name))
    if table == "defenses" and "role" in fields:
        fields = ["lecturers" if each == "lecturer" else each for each in fields]
    if (table == "timetable_grid" and "slot" not in fields) or (
        table == "availability" and "who" not in fields and has_ticks(columns)
    ):
        # Rooms, groups or lecturers stand across the top.
        when = ("day", "time", "start", "end", "from", "to", "period", "number")
        fields = [
            each if each in when or not name else "slot" for each, name in zip(fields, names, strict=True)
        ]
    if table == "classes":
        _choose_lecturers(fields, concepts)
        _drop_other_dates(fields, header)
    if table == "availability":
        _choose_busy_times(fields, header)
    if table == "rooms":
        _choose_room_name(fields, header)
    if repeats_columns(table, fields, header):
        return [each if each in FIELDS[table] else "" for each in fields]
    return _one_each(table, fields, header, columns)


def _time_field(table: str, fields: list[str], index: int, cells: list[str]) -> str:
    """“Jam” may hold a range, a start, an end, a period's number or a day."""
    field = fields[index]
    if _mostly(cells, lambda cell: any(end for _, end in moment_in(cell).spans)):
        return "time"
    if _mostly(cells, lambda cell: moment_in(cell).spans and not (cell.isdigit() and field != "start")):
        begin, end = ("from", "to") if table == "availability" else ("start", "end")
        if field == "period" and "start" in fields:
            return field
        return end if begin in fields[:index] else begin
    if field == "time" and _mostly(cells, period_numbers):
        return "period"
    return _FIELDS[table].get("day", "day") if field == "time" and _mostly(cells, _is_day) else field


def _class_field(fields: list[str], index: int, cells: list[str]) -> str:
    field = fields[index]
    if field == "class" and "course" in fields and "section" not in fields:
        repeats = "day" in fields or "time" in fields or "start" in fields or len(set(cells)) < len(cells)
        return "section" if repeats and _mostly(cells, _matching(r"\d?[- ]?[A-Z]")) else field
    if field == "course" and fields.count("course") > 1 and _mostly(cells, is_code):
        return "code"
    if field == "course" and fields.count("course") > 1 and _mostly(cells, has_titles):
        return "lecturers"
    if field == "semester" and _mostly(cells, _matching(r"(?i).*(\d{4}|ga[ns]|genap).*")):
        return ""  # the term, not how far the students are
    return field


def _person_field(table: str, fields: list[str], index: int, cells: list[str], headed: bool) -> str:
    field = fields[index]
    is_open = not (headed or field) and len(set(cells)) == len(cells)
    if table in ("students", "defenses"):
        if is_open and _mostly(cells, _matching(r"[A-Z\d.]*\d{5}[A-Z\d]*")):
            return "student"
        if field in ("rank", "status", "note", "") and _mostly(
            cells, lambda cell: heading_of(cell).concept in PANEL
        ):
            return "role"
        if field == "section" and _mostly(cells, _matching(r"(?=.*\d).*[A-Z].*")):
            return "groups"
    elif field == "lecturer" and "name" not in fields and _mostly(cells, has_titles):
        return "name"
    elif is_open and _mostly(cells, _matching(r"\d{10}|[\d ]{18,21}")):
        return "nidn" if len(cells[0]) < 18 else "nip"
    elif (is_open or field == "name") and "lecturer" not in fields:
        has_name = is_open or fields.count("name") > 1
        if has_name and _mostly(cells, lambda cell: is_code(cell) and not cell.isdigit()):
            return "lecturer"
    return "name" if is_open and "name" not in fields and _mostly(cells, _matching(r"[^\d@]{3,}")) else field


def _matching(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern).fullmatch


def _choose_lecturers(fields: list[str], concepts: list[str]) -> None:
    """Codes beside names would count everyone twice."""
    best = next((each for each in ("lecturer", "lecturer_code", "nidn", "nip") if each in concepts), "")
    for index, concept in enumerate(concepts):
        if fields[index] == "lecturers" and concept in ("lecturer_code", "nidn", "nip") and concept != best:
            fields[index] = ""


def _drop_other_dates(fields: list[str], header: HeaderRows) -> None:
    """“Tanggal mulai efektif” and “Tanggal UTS” are not when a class meets."""
    for at, (heading, meaning) in enumerate(zip(header.headings, header.meanings, strict=True)):
        if meaning == Heading("date") and not {"hari", "day"} & set(words_of(heading)):
            fields[at] = ""


def _choose_busy_times(fields: list[str], header: HeaderRows) -> None:
    """A form may ask for the days that someone cannot come, and also for those they would like."""
    asked = [
        at for at, each in enumerate(fields) if each in ("day", "time") and not header.meanings[at].exact
    ]
    busy = [at for at in asked if mentions(header.headings[at], "cells", "busy")]
    for at in asked:
        liked = any(mentions(header.headings[at], "cells", each) for each in ("free", "wished"))
        if busy and liked and at not in busy:
            fields[at] = ""


def _choose_room_name(fields: list[str], header: HeaderRows) -> None:
    """“Ruang” beside “Nama” is the code. Beside a code, “Lokasi” or “Luas ruang” is no name."""
    headings = {at: squeeze(header.headings[at]) for at, each in enumerate(fields) if each == "name"}
    plain = [at for at, each in headings.items() if each in ("ruang", "ruangan")]
    named = [at for at, each in headings.items() if "nama" in each or "name" in each]
    if "room" not in fields and plain and named:
        fields[plain.pop(0)] = "room"
    if "room" in fields:
        for at in headings.keys() - {*plain, *named, fields.index("room")}:
            fields[at] = ""


def _one_each(table: str, fields: list[str], header: HeaderRows, columns: list[list[str]]) -> list[str]:
    """Of several columns for one field, the one with cells and the plainest heading."""
    meanings, headings = header.meanings, header.headings

    def merit(index: int) -> tuple[bool, ...]:
        total = any(word in squeeze(headings[index]) for word in ("jumlah", "jml", "total"))
        named = column_name(headings[index]) == fields[index]
        return bool(columns[index]), named, meanings[index].exact, total, meanings[index].concept != "number"

    chosen = [""] * len(fields)
    meets_twice = table == "classes" and fields.count("day") == fields.count("time") > 1
    together = (*_TOGETHER, *(("time", "room") if meets_twice else ("time",) if table == "sessions" else ()))
    for field in set(fields) & set(FIELDS[table]):
        rivals = [index for index, each in enumerate(fields) if each == field]
        parts = (
            field == "credits"
            and (
                len({header.stacks[at][:1] for at in rivals}) == 1
                or not any(meanings[at].exact for at in rivals)
            )
            and not any(merit(at)[3] for at in rivals)
        )
        for index in rivals if field in together or parts else [max(rivals, key=merit)]:
            chosen[index] = field
    return chosen


def _is_day(cell: str) -> bool:
    moment = moment_in(cell, ANY_YEAR)
    return bool(moment.days and not moment.rest)


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 3 * sum(bool(test(cell)) for cell in cells) >= 2 * len(cells) > 0
