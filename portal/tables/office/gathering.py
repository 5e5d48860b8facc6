"""Office sheets to clean tables, each after those that it may refer to."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from portal.messages import say
from portal.tables.columns import COLUMNS
from portal.tables.faults import Findings, Place
from portal.tables.guidance import Guidance
from portal.tables.layout import Layout
from portal.tables.office.availability import add_availability
from portal.tables.office.availability_grid import add_grid, turned
from portal.tables.office.body import Row, answered_again, note_columns, rows_of
from portal.tables.office.classes import classes_in
from portal.tables.office.directory import Directory
from portal.tables.office.draft import Draft, times
from portal.tables.office.exams import add_exams
from portal.tables.office.linking import LECTURERS, link_labels, link_lecturers, link_rooms
from portal.tables.office.names import split_people
from portal.tables.office.registers import add_rooms, add_students, lecturer_in
from portal.tables.office.side_by_side import blocks_of
from portal.tables.office.slots import add_slots
from portal.tables.office.timetable import add_timetable
from portal.tables.office.timetable_grid import cells_as_rows
from portal.tables.office.timing import Timing
from portal.tables.reading import Question
from portal.tables.records import Table

# A sheet needs one of these columns.
_IDENTIFYING = {
    **dict.fromkeys(("lecturers", "availability_grid"), ("lecturer", "name", "nidn", "nip", "nuptk")),
    "students": ("student", "name"),
    "rooms": ("room", "name"),
    "classes": ("class", "course", "code"),
    "defenses": ("defense", "student", "name"),
    "availability": ("who", "slot"),
}


def gather(
    layouts: list[Layout],
    clean: Mapping[str, Table],
    counts: dict[Place, int],
    guidance: Guidance,
    findings: Findings,
) -> tuple[dict[str, Table], list[Question]]:
    """Adds to the `clean` tables, and counts each sheet's rows in `counts`."""
    draft, directory = Draft(clean, findings), Directory(guidance, findings)
    sheets = _rows_by_table(layouts, counts, draft)
    given = {name for name, each in sheets.items() if each}
    closed = bool(draft["lecturers"] or sheets["lecturers"])
    for rows in sheets["periods"] + sheets["sessions"]:
        add_slots(rows, draft)
    for rows in sheets["settings"] + sheets["pins"] + sheets["schedule"]:
        _add_plain(rows, draft)
    add_students(sheets["students"], draft)
    for rows in sheets["rooms"]:
        add_rooms(rows, draft)
    _add_lecturers(sheets["lecturers"], sheets["availability_grid"], draft, directory)
    grids = [list(cells_as_rows(rows, findings)) for rows in sheets["timetable_grid"]]
    add_timetable(classes_in(sheets["classes"] + grids, draft), draft)
    add_exams(sheets["defenses"], draft)
    for rows in sheets["availability"]:
        add_availability(rows, draft)
    if given & {*LECTURERS, "lecturers", "timetable_grid", "availability", "availability_grid"}:
        link_lecturers(draft, directory, closed)
    derives = bool(given & {"classes", "defenses", "timetable_grid"})
    if derives or given & {"rooms", "pins", "schedule"}:
        link_rooms(draft, guidance.rooms, derives and bool(draft["schedule"]))
    link_labels(draft)
    return draft.tables(), directory.questions


def _rows_by_table(
    layouts: list[Layout], counts: dict[Place, int], draft: Draft
) -> dict[str, list[list[Row]]]:
    """A list of rows for each sheet, or for each block of one whose tables stand side by side."""
    sheets: dict[str, list[list[Row]]] = defaultdict(list)
    for layout in layouts:
        if layout.table in COLUMNS:
            draft.begin(layout.table, layout.sheet.place())
        if not _is_identified(layout, draft.findings):
            continue
        blocks = [rows for block in blocks_of(layout) if (rows := rows_of(block, draft.findings))]
        note_columns(layout, [row for rows in blocks for row in rows], draft.findings)
        counts[layout.sheet.place()] = sum(map(len, blocks))
        if layout.table == "availability" and "slot" in layout.fields:
            sheets["availability_grid"] += map(turned, blocks)
        else:
            sheets[layout.table] += blocks
    return sheets


def _is_identified(layout: Layout, findings: Findings) -> bool:
    needed = _IDENTIFYING.get(layout.table, ())
    if needed and not set(needed) & set(layout.fields):
        findings.fault(
            layout.sheet.place(layout.top + 1), say("The header lacks this required column."), needed[0]
        )
        return False
    return True


def _add_plain(rows: list[Row], draft: Draft) -> None:
    timing = Timing(rows[0].layout, (), draft.findings)
    for row in rows:
        if when := timing.of(row):
            cells = row.cells | {
                "day": ";".join(when.days),
                "examiners": ";".join(split_people(row["examiners"])),
            }
            draft.add(row.layout.table, row, cells | (times(*when.spans[0]) if when.spans else {}))


def _add_lecturers(
    lists: list[list[Row]], grids: list[list[Row]], draft: Draft, directory: Directory
) -> None:
    """Someone who stands in several sheets is one row, with what each of them says."""
    at: dict[str, int] = {}
    for index, record in enumerate(draft["lecturers"]):
        for code in record.items("lecturer"):
            codes = [code, *record.items("nip")]
            person = directory.enlist(code, record.values.get("name", ""), codes, record.place, exact=True)
            at[person.id] = index
    for rows in lists + grids:
        is_grid = rows[0].layout.table == "availability_grid"
        has_details = bool(set(rows[0].layout.fields) - {"", "slot", "name", "lecturer"})
        records = draft.begin("lecturers", rows[0].place, derived=is_grid and not has_details)
        answers: dict[str, Row] = {}
        for row in rows:
            record, codes = lecturer_in(row, draft)
            if not record.has("lecturer"):
                continue
            code = directory.enlist(
                record.values["lecturer"], record.values.get("name", ""), codes, row.place
            ).id
            record = replace(record, values={**record.values, "lecturer": code})
            if code in answers and is_grid:  # a form that was filled in again
                draft.findings.note(answers[code].place, answered_again(code, row))
            if code not in at or (code in answers and not is_grid):
                at[code] = len(records)
                records.append(record)
            else:
                earlier = records[at[code]]
                records[at[code]] = replace(earlier, values={**record.values, **earlier.values})
            answers[code] = row
        if is_grid and answers:
            add_grid(list(answers.values()), list(answers), draft)
