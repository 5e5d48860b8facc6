"""Made-up files in the layouts that offices use."""

from io import BytesIO

from xlsxwriter import Workbook


def workbook(name, rows, merged=()):
    content = BytesIO()
    with Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for cells in merged:
            sheet.merge_range(cells, "")
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells)
        book.add_worksheet()
    return name, content.getvalue()


def lines(text, separator="|"):
    return [[cell.strip() for cell in line.split(separator)] for line in text.strip().split("\n")]


def timetable(revise=str):
    """Ayu Lestari is due in two rooms on Tuesday from 08:50."""
    rows = lines(
        revise("""
        JADWAL PERKULIAHAN SEMESTER GENAP 2090/2091

        Hari | Kode | Mata Kuliah | SKS | Kls | Smt | Waktu | Ruangan | Dosen Pengampu
        Selasa | KM-21 | KIMIA ORGANIK | 2 | A | 2 | 08.00 s/d 09.40 | B. 11 | AYU LESTARI, SSi, MSi
        | KM-41 | BIOKIMIA | 2 | A | 4 | 08.50 s/d 10.30 | B. 12 | Ayu Lestari, S.Si., M.Si.
        | KM-61 | POLIMER | 3 | A | 6 | 08.00 s/d 10.30 | Aula | 1. Dr. Bagus Wirawan 2. Citra Dewi, M.Sc
        | UN-01 | AGAMA | 2 | A | 2 | 13.00 s/d 14.40 | Aula |
        Kamis | KM-21 | KIMIA ORGANIK | 2 | B | 2 | 08.00 s/d 09.40 | B.11 | AYU LESTARI, SSi, MSi
        | KM-42 | SPEKTROSKOPI | 2+1 | A | 4 | 08.00 s/d 10.30 | | Citra Dewi, M.Sc

        | | | | | | | | Kota, 5 Januari 2091
        | | | | | | | | Dekan,
        """)
    )
    return workbook("jadwal.xlsx", rows, merged=("A1:I1", "A4:A7", "A8:A9"))


def timetable_with_days_in_its_times():
    rows = lines("""
        Mata Kuliah | Kelas | Sks | Jadwal | Ruang | Pengajar
        Aljabar | A | 2 | Kamis 08:00 s/d 09:40 (-) | C1 | 1.Ayu Lestari,, SSi, MSi
        Aljabar | B | 2 | Jum'at 13.00 - 14:40 () | C2 | 1.Citra Dewi, , M.Sc
        Tugas Akhir | A | 6 | | |
    """)
    return workbook("revisi.xlsx", rows)


def staff_list():
    rows = [["DOSEN TETAP"], ["Nama", "NIDN", "Kepakaran", "Keterangan"]]
    rows += [["Ayu Lestari, S.Si., M.Si.", 5050005, "Katalis, Polimer", ""], []]
    rows += [["Dr. Bagus Wirawan ", "1106060006", "polimer", "=2*3"]]
    return workbook("dosen.xlsx", rows)


STUDENTS = (
    "mhs.csv",
    "\ufeffPeserta Skripsi;;;\r\nNAMA ;N P M;IPK;Jurusan\r\nDian\xa0Satu;0081005;3,52;Kimia\r\n;;;\r\n"
    "<i>Eko</i>;H03120;3,1;KIMIA\r\nFani;2081007;2,9;Fisika\r\n".encode(),
)
ROOMS = "ruang.csv", '"Kapasitas,Nama Ruang"\r\n"12,Sidang – Lt. 3"\r\n"40,Aula"\r\n'.encode("cp1252")
SESSIONS = "sesi.csv", b'Tgl,Pukul\n08/01/2091,10.00 - 11.30\n"Selasa, 9 Januari 2091",10.00 s.d. 11.30\n'
WRONG_WEEKDAY = "sesi.csv", b'Tgl,Pukul\n"Rabu, 9 Januari 2091",10.00 - 11.30\n'
EXAM_MONTH = (
    (
        "form1.csv",
        b'Dosen,,Bidang,"Senin, 8 Januari 2091",,"Tuesday, 9 January 2091",\n,,,08:00,09:00,08:00,09:00\n'
        b"Ayu Lestari,AYU,KATALIS,TRUE,TRUE,FALSE,TRUE\nBagus Wirawan,BGS,POLIMER,TRUE,FALSE,TRUE,TRUE\n"
        b"Citra Dewi,CTR,POLIMER,TRUE,TRUE,TRUE,TRUE\nDodi Hakim,DOD,,FALSE,FALSE,FALSE,FALSE\n",
    ),
    (
        "form2.csv",
        b"NIM,Nama,Judul,Bidang,Pembimbing 1,Pembimbing 2,Penguji 1\n"
        b"2081001,Dian,Zeolit,KATALIS,ayu,AYU,\n2081002,Eko,Resin,POLIMER,BGS,-,\n2081003,Fani,Serat,POLIMER,DOD,,\n",
    ),
)
