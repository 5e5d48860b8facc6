"""The demo's programmes, lecturers and students. Every name is drawn at random from these lists."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import product
from random import Random

from portal.services.common.dates import ODD_SEMESTER_STARTS, get_half_year
from portal.tables.rows import LecturerRow, StudentRow


@dataclass(frozen=True)
class DemoProgramme:
    code: str
    name: str
    degrees: tuple[str, ...]
    topics: dict[str, tuple[str, ...]]  # field: beginnings of a title
    courses: tuple[str, ...]  # five for each of the semesters 3, 5 and 7


def _split_list(text: str) -> tuple[str, ...]:
    return tuple(text.split("; "))


PROGRAMMES = (
    DemoProgramme(
        "IF",
        "Informatika",
        ("S.Kom., M.Kom.", "S.T., M.Cs."),
        {
            "kecerdasan buatan": _split_list("Klasifikasi Citra Produk; Analisis Sentimen Ulasan Pelanggan"),
            "rekayasa perangkat lunak": _split_list(
                "Rancang Bangun Sistem Inventaris; Pengujian Aplikasi Kasir"
            ),
            "jaringan": _split_list("Pemantauan Jaringan Nirkabel; Sensor Suhu Berbasis LoRa"),
        },
        _split_list(
            "Struktur Data; Basis Data; Matematika Diskret; Sistem Operasi; Praktikum Basis Data; "
            "Kecerdasan Buatan; Jaringan Komputer; Rekayasa Perangkat Lunak; Grafika Komputer; "
            "Praktikum Jaringan; Pembelajaran Mesin; Keamanan Informasi; Etika Profesi; Komputasi Awan; "
            "Praktikum Sains Data"
        ),
    ),
    DemoProgramme(
        "TI",
        "Teknik Industri",
        ("S.T., M.T.", "S.T., M.Eng."),
        {
            "logistik": _split_list("Optimasi Rute Distribusi; Pengendalian Persediaan Bahan Baku"),
            "mutu": _split_list("Penerapan Six Sigma; Pengendalian Mutu Kemasan"),
            "ergonomi": _split_list("Analisis Beban Kerja Operator; Perancangan Ulang Stasiun Kerja"),
        },
        _split_list(
            "Riset Operasi; Ergonomi; Proses Manufaktur; Analisis Biaya; Praktikum Ergonomi; "
            "Pengendalian Mutu; Perencanaan Produksi; Ekonomi Teknik; Simulasi Sistem; Praktikum Simulasi; "
            "Rantai Pasok; Tata Letak Fasilitas; Kewirausahaan; Manajemen Proyek; Praktikum Terintegrasi"
        ),
    ),
    DemoProgramme(
        "MA",
        "Matematika",
        ("S.Si., M.Si.", "S.Si., M.Sc."),
        {
            "statistika": _split_list("Peramalan Penjualan dengan ARIMA; Regresi Spasial Permintaan"),
            "optimasi": _split_list("Penjadwalan Pegawai dengan Pewarnaan Graf; Model Antrean Pelayanan"),
            "aktuaria": _split_list("Penentuan Premi Asuransi Usaha; Model Risiko Kredit"),
        },
        _split_list(
            "Kalkulus Lanjut; Aljabar Linear; Teori Peluang; Geometri Analitik; Praktikum Komputasi; "
            "Analisis Real; Persamaan Diferensial; Metode Numerik; Teori Graf; Praktikum Numerik; "
            "Analisis Kompleks; Matematika Keuangan; Proses Stokastik; Pemodelan; Praktikum Statistika"
        ),
    ),
)
LEVELS = (3, 5, 7)  # the semesters of study that have classes
_STUDENTS = {3: 16, 5: 16, 7: 16, 9: 18, 11: 2, 13: 2}  # by semester of study
SECTIONS = "AB"

_GIVEN = _split_list(
    "Agus; Ayu; Bambang; Citra; Dewi; Dimas; Eka; Fajar; Fitri; Gilang; Hendra; Indah; Joko; Kartika; "
    "Lestari; Made; Maya; Nur; Putri; Rahmat; Ratna; Rizky; Sari; Siti; Taufik; Tika; Umar; Wahyu; Wulan; "
    "Yusuf"
)
_FAMILY = _split_list(
    "Anwar; Budiman; Firdaus; Gunawan; Halim; Hidayat; Iskandar; Kusuma; Latuconsina; Lubis; Mahendra; "
    "Manurung; Nasution; Nugraha; Pattinama; Permana; Pratama; Rahman; Santosa; Setiadi; Siregar; Tanjung; "
    "Utama; Wibawa; Wijaya"
)
_RANKS = (("Prof. Dr. ", "Guru Besar"), *[("Dr. ", "Lektor Kepala")] * 3, *[("", "Lektor")] * 4)


@dataclass(frozen=True)
class DemoUnit:
    """One copy of a programme, with its lecturers and students. A larger demo has several of each."""

    code: str
    name: str
    programme: DemoProgramme
    lecturers: list[LecturerRow]
    students: dict[int, list[StudentRow]]


def make_units(today: date, scale: int) -> Iterator[DemoUnit]:
    start, _ = get_half_year(today)
    year = start.year - (start.month != ODD_SEMESTER_STARTS)
    for copy in range(scale):
        unused = _shuffle_names(Random(copy))
        suffix = str(copy + 1) if copy else ""
        for index, programme in enumerate(PROGRAMMES):
            code = programme.code + suffix
            lecturers = _make_lecturers(programme, code, unused)
            students = _make_students(code, 3 * copy + index + 1, year, unused)
            yield DemoUnit(code, f"{programme.name} {suffix}".strip(), programme, lecturers, students)


def _shuffle_names(random: Random) -> list[str]:
    every = [f"{given} {family}" for given, family in product(_GIVEN, _FAMILY)]
    return random.sample(every, len(every))


def _make_lecturers(programme: DemoProgramme, unit: str, unused_names: list[str]) -> list[LecturerRow]:
    fields = list(programme.topics)
    lecturers = []
    for index in range(12):
        title, rank = _RANKS[index] if index < len(_RANKS) else ("", "Asisten Ahli")
        lecturers.append(
            LecturerRow(
                id=f"{unit}-{index + 1:02}",
                name=f"{title}{unused_names.pop()}, {programme.degrees[index % 2]}",
                rank=rank,
                expertise=(fields[index % 3], fields[(index + 1) % 3]),
                programmes=(unit,),
                chair=index < len(_RANKS),
                max_per_day=4,
            )
        )
    return lecturers


def _make_students(unit: str, number: int, year: int, unused_names: list[str]) -> dict[int, list[StudentRow]]:
    """Makes a unit's students, by semester of study."""
    students: dict[int, list[StudentRow]] = {}
    for level, count in _STUDENTS.items():
        cohort = year - level // 2
        students[level] = [
            StudentRow(
                id=f"{cohort % 100}{number:02}{index + 1:04}",
                name=unused_names.pop(),
                programme=unit,
                cohort=str(cohort),
                gpa=Random(f"{unit}{level}{index}").randint(275, 390) / 100,
                groups=(f"{unit} {level}{SECTIONS[index % 2]}",) if level in LEVELS else (),
            )
            for index in range(count)
        ]
    return students
