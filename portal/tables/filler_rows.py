"""Rows that stand among a table's own but are none of them: totals, remarks and signatures."""

import re
from collections.abc import Iterable, Iterator, Sequence

from portal.messages import say
from portal.tables.faults import Findings
from portal.tables.sheet import Cells, Copied, Sheet

_COUNTED = (
    "sks|mahasiswa|mhs|dosen|ruang(an)?|kelas|peserta|data|semester|seluruh(nya)?|keseluruhan|total"
    "|mata ?kuliah|kapasitas|credits|students|rows"
)
_TOTAL = re.compile(
    r"(?i)((sub|grand)[ -]?)?(total|j ?u ?m ?l ?a ?h|jml|rata-rata|average|sum)"
    rf"(\s+({_COUNTED}|[ivx]+|\d+))*\s*([:=].*)?"
)
_CLOSING = re.compile(
    r"(?i)#\s|\*+\)?\s*\w|(mengetahui|menyetujui|disetujui|disahkan|ditetapkan di"
    r"|dicetak|diunduh|printed|exported"
    r"|generated|approved by|prepared by)\b|(catatan|keterangan|ket|nb|notes?|sumber|source)\s*:"
    r"|(?!senin|selasa|rabu|kamis|jum|sabtu|minggu|ahad|[a-z]+day)[a-z ]{3,30},[ .…\d]+[a-z]{3,9} \d{4}$"
)
_SIGNER = re.compile(
    r"(?i)(a\.n\.?\s)?(wakil |vice )?(dekan|dean|rektor|ketua|kaprodi|kajur|kepala"
    r"|koordinator|head of|catatan|keterangan)\b"
)
_NUMBER = re.compile(r"\d{1,15}\.?|[A-Z]{1,3}\d{2,15}")  # of a row or a person, but no signer's NIP
_RULE = re.compile(r"[-=_.`]{3,}(csv)?")
_MOST_SIGNERS = 3


def own_rows(sheet: Sheet, first: int, width: int, findings: Findings) -> Iterator[tuple[int, Cells]]:
    """The filled rows from the index `first` on, with their numbers. `width` counts the table's columns."""
    skipped: list[int] = []
    closing = False
    for number, row in enumerate(sheet.rows[first:], first + 1):
        if not (filled := [cell for cell in row if cell]):
            continue
        after_gap = not any(sheet.rows[number - 2])
        if len(filled) > _MOST_SIGNERS or (len(filled) > 1 and any(map(_NUMBER.fullmatch, filled))):
            closing = False
        elif all(_closes(cell, after_gap) for cell in filled[: 1 if len(filled) < width else None]):
            closing = True
        elif len(filled) >= width > 1 and row[0] and not filled[-1].upper().startswith("NIP"):
            closing = closing and after_gap
        if closing or _is_total(filled) or all(map(_RULE.fullmatch, filled)):
            skipped.append(number)
        else:
            yield number, row
    note_skipped(sheet, skipped, findings)


def note_skipped(sheet: Sheet, numbers: Sequence[int], findings: Findings) -> None:
    if numbers:
        filled = [cell for cell in sheet.rows[numbers[0] - 1] if cell]
        own = [cell for cell in filled if not isinstance(cell, Copied) and re.search("[^\\W\\d]", cell)]
        remark = say(
            "Skipped as titles, totals, remarks or signatures: row {rows}. The first says “{text}”.",
            rows=_in_ranges(numbers),
            text=(own or filled)[0][:80],
        )
        findings.note(sheet.place(), remark)


def _in_ranges(numbers: Iterable[int]) -> str:
    """`1–3, 7`."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] + 1 == number:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)


def _closes(cell: str, after_gap: bool) -> bool:
    return bool(_CLOSING.match(cell) or (_SIGNER.match(cell) and (after_gap or cell.endswith(","))))


def _is_total(filled: list[str]) -> bool:
    return bool(len(filled[0]) < 80 and _TOTAL.fullmatch(filled[0])) and all(
        re.fullmatch(r"[-=:\d.,]+( \w+)?", cell) for cell in filled[1:]
    )
