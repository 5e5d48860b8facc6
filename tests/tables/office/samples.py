"""Made-up sheets as an office would write them."""

CANDIDATES = """
Nama|Nim|Judul|Field 1|Field 2|Pembimbing 1|Pembimbing 2|Penguji 1|Penguji 2|Status
Eka|121000001|Satu, Dua|WEB||ANI|-|||
Fajar|121000002|Tiga|data|WEB|cit|CIT|||
"""
TICKS = """
Nama Dosen||Sub Keilmuan|<|Tuesday, 12 January 2027|<|Rabu, 13 Januari 2027|<
^||1|2|08:00|09:00|08:00|13:00
Ani, M.Kom|ANI|WEB||TRUE|TRUE|FALSE|TRUE
Budi, M.T.|BUD|DATA|WEB|TRUE|TRUE|TRUE|TRUE
Citra|CIT|||FALSE|FALSE|FALSE|FALSE
Dewi|DEW|DATA||TRUE|TRUE|TRUE|TRUE
"""
MERGED_DAYS = """
JADWAL KULIAH SEMESTER GENAP 2026/2027|<|<|<|<|<|<|<|<

Hari|Jadwal Kuliah|Kode MK|Nama Matakuliah|Kelas|Smtr|Sks|Pengajar|Ruang
Senin|07:30 s/d 09:10|IF-1|KALKULUS|A|2|2|1. ANI LESTARI, ST, MT|B. 01
^|07:30 s/d 10:00|IF-2|BASIS DATA|A|4|3|1. Budi Raharjo,S.Si, M.Sc¶2. Dr.Ir. Citra, M.T.|B. 02
^|08:20 s/d 10:00|IF-3|GRAFIKA|A|6|2|1. Ani Lestari, S.T., M.T.|B. 03
^|15:31 s/d 17:10|MKU1|AGAMA|A|2|2||Aula
Jum'at|10:20 s/d 12:50|IF-4|JARINGAN|A|4|2+1|1. Budi Raharjo,, S.Si|
^|07:30 s/d 09:10|IF-1|KALKULUS|B|2|2|1. ANI LESTARI, ST, MT|B.01

|||||||Kota, 3 Februari 2027
|||||||Dekan,

|||||||Dewi Anggraini, M.T.
"""
