"""A schedule's workbook: what is printed first, then the tables that import again."""

from collections.abc import Iterator, Mapping, Sequence

from xlsxwriter.utility import quote_sheetname

from portal.documents.excel.book import Book, Cell, Worksheet
from portal.documents.excel.flat import FlatTable, add_flat_sheet
from portal.documents.excel.grid_sheet import MOST_PAGES, RULED, GridSheet
from portal.documents.excel.grids import WEEKS, Grid, Grids, panel_of
from portal.documents.excel.pages import best_layout
from portal.documents.excel.printed_list import FIRST_ROW, write_list
from portal.documents.excel.printout import Meeting, Printout, Voice
from portal.engine.problem import clock
from portal.messages import Day, Message, Value, say

_MOST_COLUMNS = {"timetable": 7, "exams": 5}  # across a page; an exam names a whole panel
_LINK = RULED | {"font_color": "#1D5F8A", "underline": 1}
Entry = tuple[str, str, int, int]  # of the contents: a sheet, a grid's heading, its page and its first row
_STAFF = {"timetable": say("Lecturers"), "exams": say("Supervisors")}


def schedule_workbook(
    printout: Printout, voice: Voice, tables: Mapping[str, Sequence[Sequence[Cell]]]
) -> bytes:
    """Each of `tables` starts with its headers."""
    book, title = Book(), voice(printout.title)

    def add_list(name: Message, rows: Sequence[Mapping[str, Cell]]) -> None:
        if rows:
            write_list(book, book.add_sheet(voice(name)), (voice(name), title), rows)

    add_list(say("Without a place"), list(_left_out(printout, voice)))
    if sheets := Grids(printout, voice).by_sheet():
        contents = book.add_sheet(voice(say("Contents")))
        entries = [
            entry
            for name, grids in sheets.items()
            for entry in _add_grids(book, name, grids, printout, voice)
        ]
        _write_contents(book, contents, entries, title, voice)
    order = {day: index for index, day in enumerate(printout.days)}
    meetings = sorted(printout.meetings, key=lambda each: (order[each.day], each.start, *each.room.values()))
    add_list(say("In order of time"), [_line(each, printout, voice) for each in meetings])
    for name, (headers, *rows) in tables.items():
        add_flat_sheet(book, FlatTable(name, list(map(str, headers)), rows))
    return book.close()


def _add_grids(
    book: Book, name: str, grids: Sequence[Grid], printout: Printout, voice: Voice
) -> Iterator[Entry]:
    layout = best_layout(grids, _MOST_COLUMNS[printout.kind])
    pages = [
        (grid, index, page)
        for grid, own in zip(grids, layout.pages, strict=True)
        for index, page in enumerate(own)
    ]
    for at in range(0, len(pages), MOST_PAGES):
        part = pages[at : at + MOST_PAGES]
        written = GridSheet(book, name, layout, [page for *_, page in part], voice(say("Time")))
        for number, ((grid, index, _), top) in enumerate(zip(part, written.tops, strict=True), 1):
            if index == 0:
                yield written.sheet.name, grid.heading, number, top


def _write_contents(book: Book, sheet: Worksheet, entries: Sequence[Entry], title: str, voice: Voice) -> None:
    """Finds one lecturer among hundreds, and says which page to print."""
    headers = [voice(each) for each in (say("Sheet"), say("Schedule of"), say("Page of that sheet"))]
    rows: list[dict[str, Cell]] = [dict(zip(headers, entry[:3], strict=True)) for entry in entries]
    write_list(book, sheet, (sheet.name, title), rows)
    for row, (name, heading, _, top) in enumerate(entries, FIRST_ROW):
        sheet.write_url(row, 1, f"internal:{quote_sheetname(name)}!A{top + 1}")
        book.write(sheet, row, 1, heading, _LINK)


def _left_out(printout: Printout, voice: Voice) -> Iterator[dict[str, Cell]]:
    staff = _STAFF[printout.kind]
    for subject, reason in printout.left_out:
        yield _in_words(
            voice,
            (say("Code"), subject.id),
            (say("Name"), subject.name),
            (staff, "; ".join(subject.lecturers.values())),
            (say("Groups"), ", ".join(subject.groups)),
            (say("Reason"), reason),
        )


def _line(meeting: Meeting, printout: Printout, voice: Voice) -> dict[str, Cell]:
    subject = meeting.subject
    line = _in_words(
        voice,
        (say("Day"), Day(meeting.day)),
        (say("Time"), f"{clock(meeting.start)}–{clock(meeting.end)}"),
        (say("Weeks"), WEEKS[meeting.weeks]),
        (say("Room"), "".join(meeting.room.values())),
    )
    if printout.kind == "exams":
        who = (subject.name, subject.student, subject.programme)
        about = (say("Student"), "\n".join(filter(None, dict.fromkeys(who))))
        line |= _in_words(voice, about, (say("Stage"), subject.stage), (say("Title"), subject.title))
        return {**line, **panel_of(meeting, voice)}
    return line | _in_words(
        voice,
        (say("Code"), subject.id),
        (say("Course"), subject.name),
        (say("Programme"), subject.programme),
        (say("Groups"), ", ".join(subject.groups)),
        (say("Lecturers"), "; ".join(subject.lecturers.values())),
    )


def _in_words(voice: Voice, *cells: tuple[Message, Value]) -> dict[str, Cell]:
    return {voice(header): voice(value) for header, value in cells}
