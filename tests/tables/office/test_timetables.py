"""Timetables as academic systems export them and as offices type them. All content is made up."""

import pytest

from portal.engine.check import check
from portal.tables.case import case_of
from portal.tables.reader import read
from tests.tables.office.samples import MERGED_DAYS
from tests.tables.office.writing import FORMS, grid, lines, said, saved, sound, xlsx

PLACED = "id day start end room"


@pytest.mark.parametrize("form", FORMS)
def test_merged_days_and_a_signature(form):
    reading = sound(form, MERGED_DAYS)
    assert lines(reading, "classes", "class credits meetings lecturers groups") == [
        "IF-1-A|2|2|Ani Lestari|2A",
        "IF-2-A|3|3|Budi Raharjo;Citra|4A",
        "IF-3-A|2|2|Ani Lestari|6A",
        "MKU1-A|2|2||2A",
        "IF-4-A|3|3|Budi Raharjo|4A",
        "IF-1-B|2|2|Ani Lestari|2B",
    ]
    assert lines(reading, "rooms", "room") == ["B. 01", "B. 02", "B. 03", "Aula"]
    for remark in (
        "AGAMA has no lecturer",
        "JARINGAN has no room",
        "“B. 01” = “B.01”",
        "“ANI LESTARI, ST, MT” =",
    ):
        assert remark in said(reading)
    case = case_of(reading)
    (clash,) = check(case.problem, case.schedule).faults
    assert "Ani Lestari" in str(clash.message) and "08:20" in str(clash.message)


def test_the_day_stands_with_the_time():
    reading = sound(
        "xlsx",
        """
        HARI|Jadwal|Kode|Mata Kuliah|Kls|SKS|Dosen|Ruang
        SENIN|Senin 07:30 s/d 09:10 (-)|A1|Kimia|A|2|1.Ani,, ST, MT|D.04
        |Senin 10.20 s/d 12:50 ()|A2|Optik|A|3|1.Budi, , S.Si¶ 2.Ani,, ST, MT|D.04
        ALOKASI PRODI||A8|Skripsi|A|6||
        """,
    )
    assert lines(reading, "schedule", PLACED) == ["A1-A|Mon|07:30|09:10|D.04", "A2-A|Mon|10:20|12:50|D.04"]
    assert lines(reading, "lecturers", "lecturer") == ["Ani", "Budi"]
    assert "row 4: Skripsi is not timetabled" in said(reading)


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_blocks_by_semester_with_a_header_in_two_rows(form):
    header = "NO|MATA KULIAH|<|SKS|<|<|HARI|WAKTU|<|R. KULIAH|DOSEN PENGAMPU\n"
    header += "^|KODE|NAMA|T|P|JML|^|MULAI|SELESAI|^|^"
    reading = sound(
        form,
        f"""
        KEMENTERIAN PENDIDIKAN
        Jl. Contoh No. 1, Telp. (0000) 123456
        Semester : I (Satu) Kelas A
        {header}
        (1)|(2)|(3)|(4)|(5)|(6)|(7)|(8)|(9)|(10)|(11)
        1|KEP101|Anatomi|2|1|3|Senin|08.00|10.30|R.1|Ns. Ani Lestari, S.Kep., M.Kep
        ||||||||||dr. Budi Raharjo, Sp.PD
        2|KEP102|Total Quality Management|2|-|2|Sabtu|08.00|09.40|Ruang 1|Tim Dosen
        |JUMLAH SKS||4|1|5

        SEMESTER III KELAS B
        {header}
        1|KEP301|Gizi|2|-|2|Rabu|08.00|09.40|Daring|Citra Dewi, SKM, M.Kes / Ani Lestari
        """,
    )
    assert lines(reading, "classes", "class course credits lecturers groups") == [
        "KEP101-A|Anatomi|3|Ani Lestari;Budi Raharjo|1A",
        "KEP102-A|Total Quality Management|2||1A",
        "KEP301-B|Gizi|2|Citra Dewi;Ani Lestari|3B",
    ]
    assert lines(reading, "schedule", "day room") == ["Mon|R.1", "Sat|R.1", "Wed|"]
    assert case_of(reading).tables.settings.days[-1] == "Sat"


def test_days_as_lines_across_and_periods_by_number():
    reading = sound(
        "ods",
        """
        Jam Ke|Ruangan|Matkul|Kelas|Kode Dosen
        SENIN|<|<|<|<
        1-2|Lab 1|Algoritma|TI-1A|ANL, BR
        ISTIRAHAT|<|<|<|<
        3|Lab 1|Logika|TI-1A|br
        SELASA|<|<|<|<
        1,2|Lab 1|Algoritma|TI-1A|ANL, BR
        """,
        "Jam ke-|Pukul\nI|07.00 - 07.50\nII|07.50 - 08.40\nIstirahat|08.40 - 09.00\nIII|09.00 - 09.50",
        "Kode|Nama Dosen\nANL|Ani Lestari, M.T.\nBR|Budi Raharjo",
    )
    assert lines(reading, "classes", "course meetings lecturers groups") == [
        "Algoritma|2;2|ANL;BR|TI-1A",
        "Logika|1|BR|TI-1A",
    ]
    assert lines(reading, "schedule", "day start end") == [
        "Mon|07:00|08:40",
        "Tue|07:00|08:40",
        "Mon|09:00|09:50",
    ]


def test_english_with_a_sheet_a_day_and_a_column_a_lecturer():
    header = "Venue|Instructor 1|Instructor 2|Time|Class|Course Title|Credit Hours\n"
    book = {
        "Monday": grid(header + "Hall|Dr. Ani|Budi|1:00 PM - 2:40 PM|A|Optics|2"),
        "Tuesday": grid(header + "Hall|Ani|-|8:00 AM - 9:40 AM|B|Optics|2"),
    }
    reading = read([("week.xlsx", xlsx(book))])
    assert lines(reading, "schedule", PLACED) == [
        "Optics-A|Mon|13:00|14:40|Hall",
        "Optics-B|Tue|08:00|09:40|Hall",
    ]
    assert lines(reading, "classes", "lecturers") == ["Ani;Budi", "Ani"]


@pytest.mark.parametrize(
    "sheet",
    [
        """
        Jam|Senin|Selasa
        08.00-08.50|Fisika (A)¶Ani, M.T.¶R.101|
        08.50-09.40|^|Kimia - B¶Budi¶Lab 2
        """,
        """
        Hari|Waktu|R.101|Lab 2
        Senin|08.00-09.40|Fisika Kelas A¶Ani, M.T.|
        Selasa|08.50-09.40||Kimia B / Budi
        """,
    ],
)
def test_a_grid_as_it_is_pinned_up(sheet):
    reading = sound("xlsx", sheet)
    assert lines(reading, "schedule", PLACED) == [
        "Fisika-A|Mon|08:00|09:40|R.101",
        "Kimia-B|Tue|08:50|09:40|Lab 2",
    ]
    assert lines(reading, "classes", "lecturers") == ["Ani", "Budi"]


def test_a_web_page_that_is_called_xls():
    page = """<html><body><h2>Jadwal</h2><table>
    <tr><th>Hari<th>Jam<th>Nama MK<th>SKS<th>Dosen
    <tr><td rowspan=2>Kamis<td>07:00-08:40<td>Etika &amp; Hukum<td>2<td>Ani, S.H.<br>Budi, M.H.
    <tr><td>08:40-10:20<td>Pidana<td>2<td>Budi</table></body></html>"""
    reading = read([("export.xls", page.encode())])
    assert lines(reading, "classes", "course lecturers") == ["Etika & Hukum|Ani;Budi", "Pidana|Budi"]
    assert lines(reading, "schedule", "day start") == ["Thu|07:00", "Thu|08:40"]


def test_meetings_that_do_not_line_up_get_periods_in_which_they_keep_their_length():
    sheet = "Hari|Jam|MK|SKS\nSenin|07.30-09.10|Kimia|2\nJumat|08.00-09.40|Optik|2\nRabu|07.30-10.00|Gizi|3"
    case = case_of(sound("csv", sheet))
    assert {each.end - each.start for each in case.tables.periods} == {10}
    assert [each.meetings for each in case.tables.classes] == [(10,), (10,), (15,)]
    assert not check(case.problem, case.schedule).faults


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("Senen depan|07.30-09.10|Kimia|dua", "SKS", "“dua” is not a whole number"),
        ("Snin|07.30-09.10|Kimia|2", "Hari", "“Snin” is not a day"),
        ("Senin|Rabu 07.30-09.10|Kimia|2", "Jam", "two different days"),
        ("Senin|07.30-25.10|Kimia|2", "Jam", "not a time"),
        ("Senin|1.00-2.40|Kimia|2", "Jam", "in the night"),
        ("Senin|1-2|Kimia|2", "Jam", "Add a table of their times"),
        ("|07.30-09.10|Kimia|2", "Hari", "no day"),
        ("Senin|07.30-09.10||2", "MK", "must not be blank"),
    ],
)
def test_what_cannot_be_understood_is_refused_at_its_cell(row, column, cause):
    (fault,) = read(saved("xlsx", f"Jadwal\nHari|Jam|MK|SKS\n{row}")).faults
    assert (fault.file, fault.sheet, fault.row, fault.column) == ("data.xlsx", "Sheet1", 3, column)
    assert cause in str(fault.cause)


@pytest.mark.parametrize(
    "sheet",
    [
        "MK|Kelas|Jadwal Mingguan\nKimia|A|Senin, 07:30 s.d 09:10 @ R.1¶Rabu, 10:00 s.d 11:40 @ Lab",
        "MK|Kelas|Hari|Jam|Ruang\nKimia|A|Senin¶Rabu|07.30-09.10¶10.00-11.40|R.1¶Lab",
        "MK|Kelas|Hari 1|Jam 1|Ruang 1|Hari 2|Jam 2|Ruang 2\n"
        "Kimia|A|Senin|07.30-09.10|R.1|Rabu|10.00-11.40|Lab",
        "MK|Kelas|Senin|Selasa|Rabu\nKimia|A|07.30-09.10 (R.1)||10.00-11.40 Lab",
        "MK|Kelas|Hari|Waktu|<|<|Ruang\nKimia|A|S E N I N|07.30|-|09.10|R.1\n^|^|Rabu|10.00|-|11.40|Lab",
        "MK|Kelas|SKS|Hari|Mulai|Ruang\nKimia|A|2|Senin|07.30|R.1\nsda|sda|2|Rabu|10.00|Lab",
    ],
)
def test_ways_to_write_two_meetings_of_a_class(sheet):
    assert lines(sound("xlsx", sheet), "schedule", PLACED) == [
        "Kimia-A|Mon|07:30|09:10|R.1",
        "Kimia-A|Wed|10:00|11:40|Lab",
    ]


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_semesters_side_by_side(form):
    sheet = """
    Hari|Waktu|Semester 1|<|<|Semester 3|<|<
    ^|^|Mata Kuliah|Dosen|Ruang|Mata Kuliah|Dosen|Ruang
    Senin|08.00-09.40|Kimia|Ani|R1|||
    ^|10.00-11.40||||Optik|Budi|R2
    """
    reading = sound(form, sheet)
    assert lines(reading, "classes", "course semester lecturers") == ["Kimia|1|Ani", "Optik|3|Budi"]
    assert lines(reading, "schedule", "day start room") == ["Mon|08:00|R1", "Mon|10:00|R2"]


def test_a_key_to_the_lecturers_codes_beside_the_timetable():
    sheet = """
    Kode|Matakuliah|SKS Teori|SKS Praktik|Dosen|Jadwal|<|<||Kode|Nama Dosen
    ^|^|^|^|^|Hari|Jam|Ruang||^|^
    A1|Kimia|2|1|AL|Senin|07.30-10.00|R1||AL|Ani Lestari
    |||||||||BR|Budi Raharjo
    """
    reading = sound("xlsx", sheet)
    assert lines(reading, "classes", "class credits lecturers") == ["A1|3|AL"]
    assert lines(reading, "schedule", PLACED) == ["A1|Mon|07:30|10:00|R1"]
    assert lines(reading, "lecturers", "lecturer name") == ["AL|Ani Lestari", "BR|Budi Raharjo"]


def test_a_grid_with_a_column_for_each_group():
    sheet = "HARI|JAM|SEMESTER I|<|SEMESTER III\n^|^|A|B|A\nSENIN|08.00-09.40|Kimia|Fisika|Gizi"
    assert lines(sound("xlsx", sheet), "classes", "course groups") == ["Kimia|1A", "Fisika|1B", "Gizi|3A"]
