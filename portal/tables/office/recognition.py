"""Tells from its columns which table a sheet holds."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from portal.tables.columns import COLUMNS
from portal.tables.fields import FIELDS
from portal.tables.guidance import Correction, Guidance
from portal.tables.layout import Layout, has_required, named_table, signature_of, strict_layout
from portal.tables.office.header_rows import (
    HeaderRows,
    find_header,
    header_at,
    is_slot,
    no_header,
    other_headers,
)
from portal.tables.office.mapping import concept_by_cells, fields_for, has_ticks, samples
from portal.tables.office.side_by_side import without_key
from portal.tables.office.vocabulary import lists_in, mentions
from portal.tables.reading import sheet_key
from portal.tables.sheet import Sheet

_MOST_TABLES = 50
_PERSON = {"lecturer", "lecturer_code", "nidn", "nuptk", "nip"}
_CLOCK = {"time", "start", "period"}
# Where the user expects the first, columns that suggest one of the others do for it too.
_ALSO = {"students": ("defenses",), "defenses": ("students",), "pins": ("schedule",), "schedule": ("pins",)}


def layouts_of(sheet: Sheet, guidance: Guidance) -> Iterator[Layout]:
    """A further table on the sheet is named after the row where it begins."""
    header = _header(sheet, guidance.corrections.get(sheet_key(sheet.place()), Correction()), guidance)
    sheet, key = without_key(sheet, header)
    if key:
        header = header_at(sheet, header.top)
        yield _layout(key, header_at(key, header.top), guidance)
    starts = list(other_headers(sheet, header))[:_MOST_TABLES] if header.body else []
    cuts = [_with_titles(sheet, start, after) for after, start in pairwise([header.body - 1, *starts])]
    yield _layout(sheet.part(0, cuts[0]) if cuts else sheet, header, guidance)
    for start, (cut, end) in zip(starts, pairwise([*cuts, len(sheet.rows)]), strict=True):
        part = replace(sheet.part(cut, end), name=f"{sheet.name}!A{start + 1}")
        yield _layout(part, header_at(part, start), guidance)


def titles_of(sheet: Sheet, top: int) -> list[str]:
    """What a sheet says of itself, the nearest to its header last."""
    above = (" ".join(filter(None, row)) for row in sheet.rows[:top] if any(row))
    return [sheet.file.rpartition("/")[2].rsplit(".", 1)[0], sheet.name.partition("!")[0], *above]


def _with_titles(sheet: Sheet, start: int, after: int) -> int:
    """Lone cells between a blank row and a header belong to the table below."""
    top = start
    while top - 1 > after and sum(map(bool, sheet.rows[top - 1])) == 1:
        top -= 1
    return start if any(sheet.rows[top - 1]) else top


def _header(sheet: Sheet, correction: Correction, guidance: Guidance) -> HeaderRows:
    if correction.header_row is None:
        return find_header(sheet, guidance.remembered) or no_header(sheet)
    if 0 < correction.header_row <= len(sheet.rows):
        return header_at(sheet, correction.header_row - 1)
    return no_header(sheet)


def _layout(sheet: Sheet, header: HeaderRows, guidance: Guidance) -> Layout:
    correction = guidance.corrections.get(sheet_key(sheet.place()))
    correction = correction or guidance.remembered.get(signature_of(header.headings), Correction())
    concepts = [
        "slot" if is_slot(heading) else meaning.concept or ("" if heading else concept_by_cells(cells))
        for heading, meaning, cells in zip(
            header.headings, header.meanings, samples(sheet, header), strict=True
        )
    ]
    table = correction.table
    if table is None:
        table = _table(sheet, header, concepts, guidance.expected) if header.body or guidance.expected else ""
        if not table and (named := named_table(sheet)) and not sheet.name:
            return strict_layout(sheet.part(header.top), named)  # which says what its header lacks
    layout = Layout(sheet, "", header.top, header.body, header.headings, ("",) * len(concepts))
    if table not in FIELDS:
        return layout
    fields = fields_for(table, sheet, header, concepts)
    chosen = {at: field for at, field in correction.columns.items() if field in ("", *FIELDS[table])}
    fields = [chosen.get(at, "" if each in chosen.values() else each) for at, each in enumerate(fields)]
    layout = replace(layout, table=table, fields=tuple(fields))
    if table in COLUMNS and header.body == header.top + 1:
        strict = strict_layout(sheet.part(header.top), table)
        if has_required(strict) and _agree(strict, layout):
            return strict
    return layout


def _agree(strict: Layout, layout: Layout) -> bool:
    return [each for each in enumerate(strict.fields) if each[1]] == [
        each for each in enumerate(layout.fields) if each[1]
    ]


def _table(sheet: Sheet, header: HeaderRows, concepts: list[str], expected: str) -> str:
    if (named := named_table(sheet)) and has_required(strict_layout(sheet.part(header.top), named)):
        return named
    table = _by_columns(Counter(concepts), len(header.stacks))
    unknown = [
        cells
        for cells, each in zip(samples(sheet, header), concepts, strict=True)
        if each in ("", "lecturer")
    ]
    if table in ("timetable_grid", "sessions") and has_ticks(unknown):
        return "availability"
    if table in _ALSO.get(expected, ()) or (not table and not header.body):
        return expected
    if table in ("pins", "schedule"):
        return named if named and named in ("pins", "schedule") else table
    if table == "defenses" and named == "students":
        return "students"
    if table or not {"name", "code", "id"} & set(concepts):
        return table
    titles = " ".join(titles_of(sheet, header.top))
    lists = lists_in("subjects")
    about = (name for name in lists if mentions(titles, "subjects", name))
    return expected if expected in lists else next(about, "")


def _by_columns(found: Counter[str], width: int) -> str:
    def has(*concepts: str) -> bool:
        return any(found[each] for each in concepts)

    day = has("day", "date")
    person = has(*_PERSON, "name", "code")
    student = has("student", "student_name")
    # A staff list may name each lecturer's courses, and is no list of classes for that.
    staff_with_courses = (
        has("nip", "nidn", "rank")
        and has("course")
        and person
        and not (student or day or has("course_code", "credits", "section", "semester"))
    )
    timed = day and has(*_CLOCK)
    when_someone_can = (
        has(*_PERSON, "name", "room")
        and (day or has("time", "start"))
        and (person or has("level"))
        and not has("rank")
    )
    whether_someone_can = has(*_PERSON) and has("level") and not has("nip", "nidn")
    others_across = width > 3 and found[""] + found["room"] + found["section"] + found["semester"] > 1
    panel = has("supervisors", "examiners", "title") and (student or has("name"))
    rules = (  # the first that fits
        ("settings", has("setting") and has("value", "unrelated")),
        ("availability", has("who") and (has("level") or day)),
        ("lecturers", staff_with_courses),
        ("classes", has("course", "course_code", "meetings") and not student),
        ("schedule" if has("end", "time") else "pins", has("id") and timed and not (student or person)),
        ("defenses", has("defense") or panel),
        ("defenses", student and has("date") and has(*_CLOCK, "room")),
        ("availability_grid", found["slot"] > 1 and person and not student),
        ("timetable_grid", found["slot"] > 1 and has(*_CLOCK, "day", "room", "section", "groups")),
        ("students", student or (has("name") and has("gpa", "cohort"))),
        ("classes", has("class") or (has("credits") and has("name", "code") and not has("nip", "nidn"))),
        ("availability", when_someone_can or whether_someone_can),
        ("lecturers", has(*_PERSON) or (has("name") and has("rank", "expertise"))),
        ("timetable_grid", timed and not has("date") and others_across),
        ("sessions", timed),
        ("rooms", has("room", "room_code") or (has("capacity") and person)),
        ("periods", has("time") or (has("start") and has("end", "period"))),
    )
    return next((table for table, fits in rules if fits), "")
