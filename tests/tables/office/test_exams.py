"""Candidates, exam schedules, sessions and availability. All content is made up."""

import pytest

from portal.tables.case import case_of
from portal.tables.reader import read
from tests.tables.office.samples import CANDIDATES, TICKS
from tests.tables.office.writing import FORMS, lines, said, saved, sound

BLOCKED = "who day from to level"


@pytest.mark.parametrize("form", FORMS)
def test_a_grid_of_ticks_and_a_list_of_candidates_are_a_whole_case(form):
    reading = sound(form, TICKS, CANDIDATES)
    assert lines(reading, "sessions", "date start end") == [
        "2027-01-12|08:00|09:00",
        "2027-01-12|09:00|10:00",
        "2027-01-13|08:00|09:00",
        "2027-01-13|13:00|14:00",
    ]
    assert lines(reading, "defenses", "student fields supervisors seats") == [
        "121000001|WEB|ANI|2",
        "121000002|DATA;WEB|CIT|2",
    ]
    assert lines(reading, "availability", "who") == ["ANI", *["CIT"] * 4]
    problem = case_of(reading).problem
    assert ([each.id for each in problem.lecturers], problem.rooms) == (["ANI", "BUD", "CIT", "DEW"], ())


@pytest.mark.parametrize("form", ["xls", "csv"])
def test_a_finished_schedule_with_each_exam_in_several_rows(form):
    reading = sound(
        form,
        """
        JADWAL SEMINAR HASIL
        No|Hari/Tanggal|Pukul|Nama / NIM|Judul Skripsi|Pembimbing|Tim Penguji|Tempat
        1|Senin,¶11 Jan 2027|08.00-09.30|Eka Putri|Analisis Mutu|1. Dr. Ani, M.Si|1. Citra, S.P.|R. Sidang
        |||G011191001|Beras Merah|2. Budi, M.P.|2. Dewi, M.Sc.|
        2||09.30-11.00 WITA|Fajar¶NIM. G011191002|Irigasi|Citra|Ketua: Ani¶Anggota: Citra|R. Sidang
        """,
    )
    assert lines(reading, "defenses", "student title stage supervisors examiners seats") == [
        "G011191001|Analisis Mutu Beras Merah|SEMINAR HASIL|Ani;Budi|Citra;Dewi|2",
        "G011191002|Irigasi|SEMINAR HASIL|Citra|Ani|1",
    ]
    assert lines(reading, "students", "name") == ["Eka Putri", "Fajar"]
    assert [(each.day, each.start, each.room) for each in case_of(reading).schedule] == [
        ("2027-01-11", 480, "R. Sidang"),
        ("2027-01-11", 570, "R. Sidang"),
    ]


def test_the_responses_to_a_form():
    reading = sound(
        "csv",
        "Timestamp|Email Address|Nama Lengkap (sesuai ijazah)|Nomor Induk Mahasiswa (NIM)|No. WhatsApp aktif|"
        "Judul Tugas Akhir (Bahasa Indonesia)|Nama Dosen Pembimbing Utama|"
        "Dosen Pembimbing Pendamping (jika ada)|Dosen Pembimbing Akademik|Upload bukti pembimbing\n"
        "1/4/2027 9:15:02|eka@example.org|Eka|2101001|0812000|Mutu|Ani, M.T.|Tidak ada|Citra|berkas",
    )
    assert lines(reading, "defenses", "student title supervisors") == ["2101001|Mutu|Ani"]
    assert lines(reading, "students", "name email phone") == ["Eka|eka@example.org|0812000"]
    assert "column Dosen Pembimbing Akademik: This column is not read." in said(reading)


def test_spellings_of_dates_and_times():
    sheet = """
    Tanggal|Jam
    11/01/2027|08.00 - 09.30
    Selasa, 12 Januari 2027|08.00 s.d. 09.30 WIT
    13-Jan-27|8:00–9:30
    2027-01-14 00:00:00|08:00:00-09:30:00
    14/1/2027|08.00-09.30
    January 15, 2027|pukul 08.00 sampai 09.30
    """
    reading = sound("csv", sheet)
    assert lines(reading, "sessions", "date start end") == [
        f"2027-01-{day}|08:00|09:30" for day in range(11, 16)
    ]
    assert "the day before the month" in said(reading)


@pytest.mark.parametrize(
    "sheet",
    [
        "Tanggal|Mulai|Selesai\nSenin, 12 Januari 2027|08:00|09:30",
        "Hari|Tgl|Waktu\nSenin|12-01-2027|08.00-09.30",
    ],
)
def test_a_weekday_that_is_not_the_dates(sheet):
    (fault,) = read(saved("csv", sheet)).faults
    assert (fault.row, str(fault.cause)) == (
        2,
        "2027-01-12 is a Tuesday, not a Monday. Correct the day or the date.",
    )


@pytest.mark.parametrize(
    ("sheet", "blocked"),
    [
        ("No|Dosen|Senin|Selasa\n1|Ani|✓|\n2|Budi|v|√", ["Ani|Tue|||no"]),
        ("Hari|Jam|Ani|Budi\nSenin|08.00-10.00|v|v\n|10.00-12.00||v", ["Ani|Mon|10:00|12:00|no"]),
        ("Dosen|Hari|Status\nAni|Senin-Sabtu|Bisa", ["Ani|Sun|||no"]),
        ("Dosen|Senin|Selasa\nAni|X|\nBudi||", ["Ani|Mon|||no"]),
        ("Jadwal dosen berhalangan\nDosen|Senin|Selasa\nAni|✓|", ["Ani|Mon|||no"]),
        ("Dosen|Senin|<\n^|08.00-10.00|10.00-12.00\nAni|1|4", ["Ani|Mon|10:00|12:00|4"]),
        ("Dosen|Senin|<\n^|Pagi|Siang\nAni|ya|tidak", ["Ani|Mon|12:00|15:00|no"]),
        (
            "Timestamp|Nama|Kesediaan [Senin]|Kesediaan [Selasa]\n1/4/2027|Ani|08.00-10.00, 10.00-12.00|",
            ["Ani|Mon||08:00|no", "Ani|Mon|12:00||no", "Ani|Tue|||no"],
        ),
        (
            "Nama Dosen|Hari tidak bisa mengajar|Jam\nAni|Senin, Rabu|13.00-15.00",
            ["Ani|Mon;Wed|13:00|15:00|no"],
        ),
        (
            "Dosen|Tanggal|Dari|Sampai|Bersedia\nAni|20 Mei 2027|08.00|10.00|Tidak",
            ["Ani|2027-05-20|08:00|10:00|no"],
        ),
        ("Kesediaan mengajar\nDosen|Hari\nAni|Senin s.d. Jumat", ["Ani|Sat|||no", "Ani|Sun|||no"]),
    ],
)
def test_ways_to_say_who_can_come(sheet, blocked):
    assert lines(sound("xlsx", sheet), "availability", BLOCKED) == blocked


@pytest.mark.parametrize(
    ("sheet", "place", "cause"),
    [
        ("Dosen|Hari|Jam\nAni|Senin|08.00-10.00", (1, "level"), "can come, or cannot?"),
        ("Kesediaan dosen\nDosen|Senin|Selasa\nAni|x|", (3, "Senin"), "Does a cross mean"),
        ("Dosen|Senin|Selasa\nAni|v|mungkin", (2, "Selasa"), "“mungkin” is not a tick"),
        ("NIM|Nama|Judul\n2101001|Eka|Mutu\n2101001|Eka|Gizi", (3, "NIM"), "already in row 2"),
    ],
)
def test_what_is_ambiguous_is_refused(sheet, place, cause):
    (fault,) = read(saved("csv", sheet)).faults
    assert (fault.row, fault.column) == place and cause in str(fault.cause)


@pytest.mark.parametrize(
    "sheet",
    [
        "NIM|Judul|Pembimbing 2|Penguji|Pembimbing 1\n2,101,001|Mutu|Budi|Citra|Ani",
        "NIM|Judul|Nama Dosen|Jabatan\n2101001|Mutu|Ani|Pembimbing 1\n||Budi|Pembimbing 2\n||Citra|Penguji",
    ],
)
def test_ways_to_write_a_panel(sheet):
    assert lines(sound("csv", sheet), "defenses", "student supervisors examiners") == [
        "2101001|Ani;Budi|Citra"
    ]


def test_the_date_and_room_stand_above_the_table():
    sheet = """
    Hari/Tanggal : Senin, 11 Januari 2027
    Ruang : Sidang 1
    Waktu|NPM|Pembimbing
    08.00 - 09.00|2101001|Ani
    09.00 - selesai|2101002|Ani
    """
    assert lines(sound("xlsx", sheet), "schedule", "day end room") == [
        "2027-01-11|09:00|Sidang 1",
        "2027-01-11|10:00|Sidang 1",
    ]
