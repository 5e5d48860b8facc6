"""The one reader: files in any form that is understood, to clean tables."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import PureWindowsPath

from portal.messages import say
from portal.tables.faults import Findings, Place
from portal.tables.files import is_hidden, may_hold_tables, table_in
from portal.tables.formats.opening import open_sheets
from portal.tables.guidance import Guidance
from portal.tables.layout import Layout, clean_layout
from portal.tables.reading import Question, Reading, sheet_key
from portal.tables.records import Table, read_table
from portal.tables.sheet import Sheet
from portal.tables.sheet_choice import without_rivals


def read(files: Iterable[tuple[str, bytes]], guidance: Guidance | None = None) -> Reading:
    """Bad input raises nothing: it is in the reading's `faults`."""
    guidance, findings = guidance or Guidance(), Findings()
    layouts: list[Layout] = []
    tables: dict[str, Table] = {}
    for file, data in sorted(files):
        sheets = _sheets(file, data, findings)
        if sheets is None and (name := table_in(file)):  # so that nothing is reported as missing from it
            tables[name] = Table(name, Place(file), complete=False)
        layouts += (each for sheet in sheets or () for each in _layouts(sheet, guidance))
    layouts = without_rivals(layouts, guidance, findings)
    counts: dict[Place, int] = {}
    for layout in (each for each in layouts if each.table and each.clean):
        table = read_table(layout.table, layout.sheet, findings)
        counts[table.place] = len(table.records)
        if earlier := tables.get(table.name):
            complete = earlier.complete and table.complete
            table = replace(earlier, records=earlier.records + table.records, complete=complete)
        tables[table.name] = table
    questions: list[Question] = []
    if offices := [each for each in layouts if each.table and not each.clean]:
        from portal.tables.office.gathering import gather

        tables, questions = gather(offices, tables, counts, guidance, findings)
    readings = tuple(each.reading(counts.get(each.sheet.place(), 0)) for each in layouts)
    return Reading(readings, tables, tuple(questions), tuple(findings.notes), findings.error().faults)


def _sheets(file: str, data: bytes, findings: Findings) -> list[Sheet] | None:
    if is_hidden(file):
        return []
    if not may_hold_tables(file) and (PureWindowsPath(file).suffix or not data):
        findings.note(Place(file), say("This is not a workbook or a CSV file, so it is ignored."))
        return []
    if (sheets := open_sheets(file, data, findings)) is None:
        return None
    filled = [each for each in sheets if each.first_filled is not None]
    if not filled:
        report = findings.fault if table_in(file) else findings.note
        report(Place(file), say("The file is empty. It needs a header row."))
    return filled or None


def _layouts(sheet: Sheet, guidance: Guidance) -> Iterator[Layout]:
    layout = clean_layout(sheet)
    if layout and not (
        sheet_key(sheet.place()) in guidance.corrections or layout.signature in guidance.remembered
    ):
        yield layout
    else:
        from portal.tables.office.recognition import layouts_of  # clean tables need not wait for its import

        yield from layouts_of(sheet, guidance)
