"""What a clerk has on her laptop. The faculty and its people are made up."""

from datetime import date

from tests.imports.made_up_files import lines, workbook

YEAR = date.today().year

STAFF = workbook(
    "Daftar dosen.xlsx",
    lines("""
        DAFTAR DOSEN TETAP PROGRAM STUDI MATEMATIKA

        No | Nama Dosen | NIDN | Jabatan Fungsional | Bidang Keahlian | No. HP
        1 | Prof. Dr. Ayu Lestari, M.Si. | 0001017001 | Guru Besar | Aljabar | 081200000001
        2 | Dr. Bagus Wirawan, S.Si., M.Sc. | 0002027502 | Lektor Kepala | Aljabar, Graf | 081200000002
        3 | Citra Dewi, S.Si., M.Si. | 0003038003 | Lektor | Statistika | 081200000003
        4 | Dr. Dodi Hakim | 0004048204 | Lektor | Graf | 081200000004
        5 | Eka Putri, M.Stat. | 0005058805 | Asisten Ahli | Statistika | 081200000005
        6 | Fajar, M.Si. | 0006069006 | Asisten Ahli | Graf, Statistika | 081200000006
    """),
    merged=("A1:F1",),
)

TIMETABLE = workbook(
    "Jadwal kuliah.xlsx",
    lines(f"""
        JADWAL KULIAH SEMESTER GANJIL {YEAR - 1}/{YEAR}

        Hari | Jam | Kode MK | Mata Kuliah | SKS | Smt | Kelas | Dosen | Ruang
        Senin | 08.00-10.30 | MAT101 | Kalkulus I | 3 | 1 | A | Prof. Dr. Ayu Lestari, M.Si | R. 101
        | 08.00-09.40 | MAT301 | Teori Peluang | 2 | 3 | A | CITRA DEWI, S.Si, M.Si | R. 102
        | 10.30-12.10 | MAT501 | Teori Graf | 2 | 5 | A | Dr. Bagus Wirawan, M.Sc | R. 101
        Selasa | 08.00-10.30 | MAT101 | Kalkulus I | 3 | 1 | B | Dr. Dodi Hakim | R. 101
        | 13.00-14.40 | MAT302 | Aljabar Linear | 2 | 3 | A | Dr. Bagus Wirawan, M.Sc | R. 102
        Rabu | 08.00-09.40 | MAT102 | Metode Statistika | 2 | 1 | A | Eka Putri, M.Stat | R. 101
        | 10.30-12.10 | MAT102 | Metode Statistika | 2 | 1 | B | Eka Putri, M.Stat | R. 101
        Kamis | 08.00-10.30 | MAT502 | Struktur Aljabar | 3 | 5 | A | Prof. Dr. Ayu Lestari, M.Si | R. 102
        | 13.00-14.40 | MAT303 | Matematika Diskret | 2 | 3 | A | Fajar, M.Si | R. 101
        Jumat | 08.00-09.40 | MAT503 | Analisis Regresi | 2 | 5 | A | CITRA DEWI, S.Si, M.Si | R. 102
    """),
    merged=("A1:I1", "A4:A6", "A7:A8", "A9:A10", "A11:A12"),
)

STUDENTS = workbook(
    "Mahasiswa skripsi.xlsx",
    lines(f"""
        No | NIM | Nama Mahasiswa | Prodi | Angkatan
        1 | H0112001 | Sari Wulandari | Matematika | {YEAR - 4}
        2 | H0112002 | Tono Prasetyo | Matematika | {YEAR - 4}
    """),
)
