"""Files beyond the limits, and bytes that are no table at all."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.tables import limits
from portal.tables.case import read_files
from portal.tables.faults import BadInputError
from portal.tables.fields import FIELDS
from portal.tables.guidance import Correction, Guidance
from portal.tables.reader import read
from tests.tables.office.samples import CANDIDATES, MERGED_DAYS, TICKS
from tests.tables.office.writing import FORMS, delimited, grid, saved, xls, xlsx


def repacked(data, part, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


def cause_of(name, data):
    (fault,) = read([(name, data)]).faults
    return str(fault.cause)


@pytest.mark.parametrize(
    ("cell", "cause"), [(b"A1048576", "200000 rows"), (b"XFD1", "2000 columns"), (b"ZZ9000", "2000000 cells")]
)
def test_a_stray_cell_far_out_in_a_workbook(cell, cause):
    data = repacked(
        xlsx({"A": [["x"]]}), "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b'r="A1"', b'r="%s"' % cell)
    )
    assert cause in cause_of("a.xlsx", data)


def test_too_many_cells_in_the_other_forms():
    assert "2000000 cells" in cause_of("a.xls", xls({"A": [[]] * 9000 + [[""] * 250 + ["x"]]}))
    assert "2000000 cells" in cause_of("a.csv", b"," * 1500 + b"\n" * 1500)
    ((name, data),) = saved("ods", "x")
    repeated = b'<table:table-row table:number-rows-repeated="900000">'
    assert "200000 rows" in cause_of(
        name, repacked(data, "content.xml", lambda xml: xml.replace(b"<table:table-row>", repeated))
    )


def test_a_workbook_that_unpacks_to_too_much(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED", 2_000_000)
    data = repacked(xlsx({"A": [["x"]]}), "xl/styles.xml", lambda xml: xml + b" " * 2_000_000)
    assert cause_of("a.xlsx", data) == "Unpacked, the file is larger than 2 MB."


def read_or_refuse(files):
    try:
        case = read_files(dict(files))
    except BadInputError as error:
        assert error.faults and all(map(str, (*error.faults, *error.notes)))
    else:
        assert case.problem.activities and all(map(str, case.notes))


WHOLE = [file for form in FORMS for file in saved(form, MERGED_DAYS)]
SHEETS = [
    grid(each) for each in (MERGED_DAYS, TICKS, CANDIDATES, "Jam|Senin|Rabu\n08.00-09.00|Kimia¶Ani|Optik")
]
WORDS = st.sampled_from(
    [cell for sheet in SHEETS for row in sheet for cell in row]
    + [
        "Tanggal",
        "Sesi",
        "Mulai",
        "Selesai",
        "level",
        "NIDN",
        "24:00",
        "00:00-00:00",
        "31-2-27",
        "²",
        "1-3",
        "*",
        "sda",
    ]
) | st.text(max_size=4)
FUZZ = settings(max_examples=150, derandomize=True, deadline=None)


@FUZZ
@given(st.sampled_from(WHOLE), st.floats(0, 1), st.binary(max_size=8), st.sampled_from([0, 1, 8, 10**6]))
def test_no_bytes_give_a_traceback(file, share, noise, cut):
    name, data = file
    at = int(share * len(data))
    read_or_refuse([(name, data[:at] + noise + data[at + (cut or len(noise)) :])])


@FUZZ
@given(
    st.sampled_from(SHEETS),
    st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99), WORDS), max_size=8),
    st.sampled_from(sorted(FIELDS)),
    st.none() | st.integers(0, 5),
)
def test_no_cells_give_a_traceback_whatever_they_are_taken_for(sheet, changes, table, header_row):
    rows = [list(row) for row in sheet]
    for y, x, word in changes:
        row = rows[y % len(rows)]
        row[x % len(row)] = word
    files = [("a.csv", delimited(rows))]
    read_or_refuse(files)
    reading = read(files, Guidance(corrections={"a.csv/": Correction(table, header_row)}))
    assert all(map(str, (*reading.faults, *reading.remarks)))


def test_a_cell_with_an_error_is_not_passed_over_in_silence():
    data = xlsx({"A": [["Ruang", "Kapasitas"], ["Aula", 7]]})
    data = repacked(data, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"><v>7<", b' t="e"><v>#REF!<'))
    assert "read as blank: B2." in str(read([("a.xlsx", data)]).notes[0])
