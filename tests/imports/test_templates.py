import pytest

from portal.documents.excel.flat import FlatTable, flat_workbook
from portal.services.plans.tables import read_plan_tables
from portal.services.plans.versions import find_draft
from portal.tables.columns import COLUMNS
from portal.tables.reader import read
from tests.imports.import_factories import import_files
from tests.workbooks import sheets_of

pytestmark = pytest.mark.sqlite_only


def filled_in(client, table, language, cells):
    client.submit("/language", language=language)
    (headings,) = sheets_of(client.get(f"/import/templates/{table}.xlsx").data)[table]
    row = [cells.get(each, "") for each in headings] if cells else ["2"] * len(headings)
    return "isian.xlsx", flat_workbook([FlatTable(table, headings, [row])])


@pytest.mark.parametrize("language", ["en", "id"])
def test_every_column_of_every_template_is_understood(office, client_of, language):
    client = client_of(office)
    for table, columns in COLUMNS.items():
        (sheet,) = read([filled_in(client, table, language, {})]).sheets
        fields = [each.field for each in sheet.columns]
        assert (sheet.table, set(columns) - set(fields), "" in fields) == (table, set(), False)
        assert len(set(fields)) == len(fields)


def test_a_timetable_is_typed_in_indonesian_with_most_columns_blank(office, client_of):
    cells = {"Mata kuliah": "Aljabar", "SKS": "2", "Dosen": "Ayu Lestari; Citra Dewi", "Hari": "Rabu"}
    cells |= {"Waktu, dari dan sampai": "07.30-09.10", "Pekan (ganjil atau genap)": "genap"}
    plan = import_files(office, [filled_in(client_of(office), "classes", "id", cells)]).plan
    ((lesson,), (meeting,)) = read_plan_tables(plan).classes, find_draft(plan.whole).placements
    assert (lesson.credits, len(lesson.lecturers), lesson.weeks) == (2, 2, "even")
    assert (meeting.day, meeting.start, meeting.end) == ("Wed", 450, 550)
