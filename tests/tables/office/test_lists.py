"""Lists of lecturers, students and rooms, and the user's corrections. All content is made up."""

import pytest

from portal.tables.guidance import Correction, Guidance
from portal.tables.reader import read
from tests.tables.office.writing import WORKBOOKS, lines, said, saved, sound


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_staff_list(form):
    reading = sound(
        form,
        [
            ["DAFTAR DOSEN"],
            [],
            ["No.", "NIDN", "NIP", "Nama Dosen", "Bidang Keahlian", "HP", "Ket"],
            [1, 1010001, "19000101 200001 1 001", "Ani, S.T., M.T.", "Ergonomi, Logistik", 81200, ""],
            [],
            [2, "0002020002", 1.90002022000022e17, "Dr. Budi ", "logistik", "-", "=1+1"],
            [3, "-", "-", "Citra, M.T.", "", "", ""],
        ],
    )
    assert lines(reading, "lecturers", "lecturer nip name expertise phone note") == [
        "0001010001|190001012000011001|Ani, S.T., M.T.|Ergonomi;Logistik|081200|",
        "0002020002||Dr. Budi|Logistik||=1+1",
        "Citra||Citra, M.T.|||",
    ]
    assert "row 6, column NIP: A spreadsheet has rounded" in said(reading)


@pytest.mark.parametrize(
    ("sheet", "lecturer"),
    [
        ("Gelar Depan|Nama|Gelar Belakang|NIDN/NIDK\nDr.|Ani|M.T.|'0001010001", "0001010001|Dr. Ani, M.T."),
        (
            "NO|NAMA / NIP|GOL|JABATAN\n1|Ani, M.T.¶NIP. 190001012000011001|III/c|Lektor",
            "190001012000011001|Ani, M.T.",
        ),
        (
            "NO|NAMA / NIP|JABATAN\n1|Ani, M.T.|Lektor\n|NIP. 19000101 200001 1 001|",
            "190001012000011001|Ani, M.T.",
        ),
        ("Daftar Dosen\nNo|Nama\n1|Ani, M.T.", "Ani|Ani, M.T."),
        ("Nama Dosen\nAni, S.T., M.T.", "Ani|Ani, S.T., M.T."),
        ("Research Interests|Full Name|Staff ID\nOptics|Ani|S-01", "S-01|Ani"),
    ],
)
def test_other_staff_lists(sheet, lecturer):
    assert lines(sound("csv", sheet), "lecturers", "lecturer name") == [lecturer]


def test_students_with_semicolons():
    text = "Daftar;;;;;\nNO;N I M;NAMA MAHASISWA ;Prodi;IPK;\n1;0072001;Eka ;Teknik Sipil;3,45;\n;;;;;\n"
    text += "2; D104;<b>Du'a</b>;TEKNIK SIPIL;3,1;x\n;Jumlah;2;;;\n"
    reading = read([("a.csv", text.encode("utf-8-sig"))])
    assert lines(reading, "students", "student name programme gpa") == [
        "0072001|Eka|Teknik Sipil|3.45",
        "D104|<b>Du'a</b>|Teknik Sipil|3.1",
    ]
    assert "column F: A column with no name is ignored." in said(reading)


def test_students_on_several_sheets_whose_numbers_lost_zeros():
    first = [["Stambuk", "Nama"], ["0072001", "Eka"], [72002, "Fajar"]]
    reading = sound("xlsx", first, "Nama Mhs|NPM|Thn Masuk\nGita|2101003|2021")
    assert lines(reading, "students", "student cohort") == ["0072001|", "0072002|", "2101003|2021"]


def test_rooms_with_each_row_in_quotation_marks():
    text = '"Ruang,Kapasitas,Jenis"\n"Rapat – Lt. 2,20 orang,sidang"\n"Ruang Dekan,8,"\n'
    reading = read([("a.csv", text.encode("cp1252"))])
    assert lines(reading, "rooms", "room capacity kind") == ["Rapat – Lt. 2|20|sidang", "Ruang Dekan|8|"]


def test_two_tables_on_one_sheet():
    reading = sound("xlsx", "NIDN|Nama\n0001010001|Ani\n\nDaftar ruang\nRuang|Daya Tampung\nAula|90")
    assert [(each.table, each.header_row) for each in reading.sheets] == [("lecturers", 1), ("rooms", 5)]
    assert lines(reading, "rooms", "room capacity") == ["Aula|90"]


def test_a_comma_that_shifts_the_cells_is_refused():
    (fault,) = read([("a.csv", b"Nama,NIDN\nAni, M.T.,0001010001\nBudi,0002020002\n")]).faults
    assert fault.row == 2 and "quotation marks" in str(fault.cause)


def test_a_correction_is_followed_and_can_be_remembered():
    sheet = "Sandi Warga|Panggilan\n2101001|Eka"
    (unknown,) = sound("csv", sheet).sheets
    assert unknown.table == ""
    correction = Correction("students", 1, {0: "student", 1: "name"})
    corrected = sound("csv", sheet, guidance=Guidance(corrections={unknown.key: correction}))
    remembered = {corrected.sheets[0].signature: Correction("students", None, correction.columns)}
    again = sound("xlsx", f"Data baru\n\n{sheet}", guidance=Guidance(remembered=remembered))
    assert (
        lines(corrected, "students", "student name")
        == lines(again, "students", "student name")
        == ["2101001|Eka"]
    )


def test_pasted_cells_with_no_header():
    reading = read([("pasted", b"2101001\tEka Putri\n2101002\tFajar\n")], Guidance(expected="students"))
    assert lines(reading, "students", "student name") == ["2101001|Eka Putri", "2101002|Fajar"]


def test_a_sheet_can_be_skipped():
    files = saved("xlsx", "Ruang|Kapasitas\nAula|90")
    assert read(files, Guidance(corrections={"data.xlsx/Sheet1": Correction("")})).tables == {}


@pytest.mark.parametrize(
    ("names", "fault"),
    [
        (("Dian Sari", "Eko"), "row 1: No column has the students' numbers. Add one headed NIM."),
        (("Dian Sari (21010001)", "Eko"), "row 3, column Nama: No student number stands beside this name."),
    ],
)
def test_a_student_list_without_numbers_is_told_what_it_lacks(names, fault):
    rows = [["Nama", "Angkatan"], *([name, "2021"] for name in names)]
    assert [str(each) for each in read(saved("xlsx", rows)).faults] == [f"data.xlsx, sheet Sheet1, {fault}"]
