"""What a title, a sheet's name or a line across a table says about the rows below it."""

import re

from portal.tables.office.cells import semester_of
from portal.tables.office.moments import ANY_YEAR, moment_in

_PATTERNS = {
    "semester": r"\b(?:semester|smt|sem)\b\W*(?:ke\W*)?(\d\d?|[ivx]{1,4})(?=[a-h]?\b)(?![/\d])",
    "section": r"\b(?:kelas|kls|class|section)\b\W*(\d?[a-z]\d?|[a-z]{2,4}-?\d[a-z]?)\b",
    "programme": r"\b(?:program studi|prodi|jurusan|study programm?e?)\b\W*(.+?)\W*"
    r"(?:\b(?:fakultas|semester|universitas|tahun|kelas)\b.*)?$",
    "cohort": r"\bangkatan\W*(\d{4})$",
    "room": r"^(?:ruang(?:an)?|tempat|room)\s*:\s*(.+)",
    "stage": r"\b(seminar (?:proposal|progres|hasil)|ujian (?:sarjana|meja))\b",
}


def banner_in(text: str) -> dict[str, str]:
    text = " ".join(text[:300].split())
    found = {name: match[1] for name, each in _PATTERNS.items() if (match := re.search(f"(?i){each}", text))}
    if "semester" in found:
        found["semester"] = str(semester_of(found["semester"]) or found["semester"])
    moment = moment_in(text, ANY_YEAR)
    if len(moment.days) == 1 and not moment.rest and not text.isdigit():
        found["day"] = text
    return found
