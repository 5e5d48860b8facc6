import subprocess
import sys

from portal.tables.case import read_case
from tests.tables.office.samples import CANDIDATES, MERGED_DAYS, TICKS
from tests.tables.office.writing import ALONG, saved, xls
from tests.tables.samples import EXAMPLES, TIMETABLE, write_case


def on_disk(folder, form, *sheets):
    for name, data in saved(form, *sheets):
        (folder / name).write_bytes(data)
    return folder / name


def test_a_timetable_is_written_as_the_case_that_check_sees_in_it(sidang, tmp_path):
    book, out = on_disk(tmp_path, "xls", MERGED_DAYS), tmp_path / "new" / "case"
    outcome = sidang("convert", book, "--out", out)
    assert (
        outcome.status == 0
        and "Pengajar = lecturers" in outcome.out
        and "AGAMA has no lecturer" in outcome.err
    )
    assert (read_case(out).problem, read_case(out).schedule) == (
        read_case(book).problem,
        read_case(book).schedule,
    )
    checked = sidang("check", book)
    assert checked.status == 3 and "Ani Lestari" in checked.out


def test_solve_takes_a_folder_of_office_files(sidang, tmp_path):
    on_disk(tmp_path, "csv", TICKS, CANDIDATES)
    outcome = sidang("solve", tmp_path, "--time-limit", 20)
    assert outcome.status == 3 and "Eka" in outcome.out and "CIT" in outcome.out


def test_a_part_of_a_case_is_converted_too(sidang, tmp_path):
    file = on_disk(tmp_path, "csv", "Ruang|Kapasitas\n=Aula|90")
    assert sidang("convert", file, "--out", tmp_path).status == 0
    assert (tmp_path / "rooms.csv").read_text("utf-8").splitlines() == [
        "room,name,kind,capacity,programmes,link",
        "'=Aula,,,90,,",
    ]


def test_nothing_is_written_for_bad_input(sidang, tmp_path):
    for sheet, cause in (
        ("Tanggal|Jam\nSenin, 12/1/2027|08.00-09.00", "row 2, column Tanggal"),
        ("a|b\n1|2", "No table"),
    ):
        outcome = sidang("convert", on_disk(tmp_path, "csv", sheet), "--out", tmp_path / "out")
        assert outcome.status == 2 and cause in outcome.err and not (tmp_path / "out").exists()


def test_an_input_is_never_overwritten(sidang, tmp_path):
    outcome = sidang("convert", write_case(tmp_path, TIMETABLE), "--out", tmp_path)
    assert outcome.status == 2 and (tmp_path / "rooms.csv").read_text() == TIMETABLE["rooms"]


def test_clean_tables_do_not_wait_for_the_office_reader():
    script = (
        "import sys, pathlib, portal.cli.solve, portal.tables.case as case;"
        "case.read_case(pathlib.Path(sys.argv[1]));"
        "print(list({'portal.tables.office', 'python_calamine', 'rapidfuzz'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, EXAMPLES / "labs"], text=True) == "[]\n"


def test_a_workbook_on_which_its_reader_panics_is_refused_with_no_backtrace(tmp_path):
    merges = b"\xe5\x00\x1a\x00\x03\x00"  # the record's kind, its length, and the count
    data = xls({"a": [["Ruang", ALONG], ["Aula", 90]]})
    (tmp_path / "a.xls").write_bytes(data.replace(merges, merges[:4] + b"\x09\x00"))
    command = [sys.executable, "-m", "portal", "convert", tmp_path / "a.xls", "--out", tmp_path / "case"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2 and done.stderr.startswith("a.xls: ") and "panic" not in done.stderr
