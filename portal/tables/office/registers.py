"""Lists of students, rooms and lecturers."""

import re
from collections import Counter
from collections.abc import Iterable

from portal.messages import say
from portal.tables.office.body import Row
from portal.tables.office.cells import is_blank
from portal.tables.office.draft import Draft
from portal.tables.office.names import read_name, split_number
from portal.tables.office.vocabulary import is_word
from portal.tables.records import Record
from portal.tables.sheet import Numeric
from portal.tables.values import BadValueError, long_number

_NIDN_DIGITS = 10
_BY_LENGTH = {_NIDN_DIGITS: "nidn", 16: "nuptk", 18: "nip"}
_NUMBER_LABEL = r"(?i)^(nip|nidn|nidk|nuptk)\b[.: ]*"


def items_of(cell: str) -> str:
    """A list in the clean spelling. A comma divides it only where no semicolon does."""
    parts = re.split(r"[;\n]" if "; " in cell else r"[;\n]|,(?![^()]{0,200}\))", cell)
    items = (re.sub(r"^(\d[.)]|[-•])\s+", "", part.strip()) for part in parts)
    return ";".join(item for item in items if not is_blank(item))


def number_in(cell: str) -> str:
    """An identifier without what a spreadsheet or a typist adds to a number."""
    text = re.sub(r"^['’`]|^=\"(.*)\"$", r"\1", cell)
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text):
        return text.replace(",", "")
    return re.sub(r"[.,]0$|\s", "", text) if re.fullmatch(r"[\d\s]+([.,]0)?", text) else text


def student_cells(rows: list[Row], draft: Draft) -> Iterable[tuple[Row, dict[str, str]]]:
    """Each row's cells, with the student's number and name apart."""
    padded = Counter(len(row["student"]) for row in rows if re.fullmatch(r"0\d+", row["student"]))
    for row in rows:
        cells = _contacts(row, draft) | {"student": number_in(row["student"])}
        if row["name"] and not row["student"]:
            cells["name"], cells["student"] = split_number(row["name"])
        elif not row["name"] and re.search(r"[a-z]{3}.*\s|\s.*[a-z]{3}", row["student"], re.IGNORECASE):
            name, number = split_number(row["student"])
            cells |= {"name": name, "student": number} if number else {}
        if isinstance(row["student"], Numeric) and len(padded) == 1:
            cells["student"] = _with_zeros(row, "student", next(iter(padded)), draft)
        cohort = re.sub(r"^(2)[.,](\d{3})$", r"\1\2", number_in(row["cohort"]))
        yield row, cells | {"name": " ".join(cells.get("name", "").split()), "cohort": cohort}


def add_students(sheets: list[list[Row]], draft: Draft) -> None:
    by_programme = names_programmes(sheets)
    for rows in sheets:
        for row, cells in _numbered(rows, draft):
            for name in ("cohort", *["programme"] * by_programme):
                cells[name] = cells.get(name) or row.banner.get(name, "")
            draft.add("students", row, cells | {"groups": items_of(row["groups"])})


def _numbered(rows: list[Row], draft: Draft) -> list[tuple[Row, dict[str, str]]]:
    """With no column for the numbers, each must stand beside its name."""
    students, layout = list(student_cells(rows, draft)), rows[0].layout
    if "student" in layout.fields:
        return students
    numbered = [(row, cells) for row, cells in students if cells["student"]]
    if not numbered:
        cause = say("No column has the students' numbers. Add one headed NIM.")
        draft.findings.fault(layout.sheet.place(layout.top + 1), cause)
    for row in (row for row, cells in students if numbered and not cells["student"]):
        row.fault(draft.findings, say("No student number stands beside this name."), "name")
    return numbered


def names_programmes(sheets: list[list[Row]]) -> bool:
    """A title's programme counts only if it tells some rows from others; else it is a letterhead."""
    return len({row.banner.get("programme", "").casefold() for rows in sheets for row in rows} - {""}) > 1


def add_rooms(rows: list[Row], draft: Draft) -> None:
    """A room with no code is identified by its name."""
    for row in rows:
        code, name = (" ".join(row[each].split()) for each in ("room", "name"))
        programmes = "" if is_word(row["programmes"], "shared") else items_of(row["programmes"])
        draft.add(
            "rooms", row, row.cells | {"room": code or name, "name": code and name, "programmes": programmes}
        )


def lecturer_in(row: Row, draft: Draft) -> tuple[Record, list[str]]:
    """The row's record, and every number or code by which other sheets may name this lecturer."""
    cells = _contacts(row, draft)
    name, beside = split_number(row["name"])
    name = " ".join(f"{row['front_title']} {name}".split()) + (
        f", {row['back_title']}" if row["back_title"] else ""
    )
    numbers = _staff_numbers(row)
    if re.fullmatch(r"\d{6,9}", numbers["nidn"]):
        numbers["nidn"] = _with_zeros(row, "nidn", _NIDN_DIGITS, draft)
    numbers = {field: _unless_rounded(number, row, field, draft) for field, number in numbers.items()}
    if row["programmes"] and row.label("programmes") != "programmes":
        remark = say("A lecturer with a programme is chosen as examiner only for that programme.")
        draft.findings.note_once(row.layout.sheet.place(), remark, row.label("programmes"))
    codes = [each for each in (number_in(row["lecturer"]), *numbers.values(), beside) if each.strip("0")]
    cells |= {
        "lecturer": codes[0] if codes else row["lecturer"] or read_name(name).bare,
        "name": name,
        "nip": numbers["nip"] or (beside if len(beside) > _NIDN_DIGITS else ""),
        **{each: items_of(row[each]) for each in ("expertise", "programmes")},
    }
    return draft.parse("lecturers", row, cells), codes


def _staff_numbers(row: Row) -> dict[str, str]:
    """Two numbers in one cell, as under “NIP / NIDN”, are told apart by their lengths."""
    numbers = {each: number_in(row[each]) for each in ("nidn", "nuptk", "nip")}
    for field in list(numbers):
        parts = [
            number_in(re.sub(_NUMBER_LABEL, "", each.strip())) for each in re.split(r"[/\n]", row[field])
        ]
        found = {_BY_LENGTH.get(len(each), field): each for each in parts if each.isdigit()}
        if len(parts) > 1 and len(found) == sum(not is_blank(each) for each in parts):
            numbers[field] = ""
            numbers |= {name: numbers[name] or each for name, each in found.items()}
    return numbers


def _unless_rounded(number: str, row: Row, field: str, draft: Draft) -> str:
    """The digits are gone, but the person need not be."""
    try:
        return long_number(number)
    except BadValueError as error:
        remark = say("{cause} It is left blank.", cause=error.causes[0])
        draft.findings.note(row.place, remark, row.label(field))
        return ""


def _contacts(row: Row, draft: Draft) -> dict[str, str]:
    phone = _unless_rounded(row["phone"].lstrip("'"), row, "phone", draft)
    lost_zero = isinstance(row["phone"], Numeric) and phone.startswith("8")
    return row.cells | {"phone": f"0{phone}" if lost_zero else phone}


def _with_zeros(row: Row, field: str, digits: int, draft: Draft) -> str:
    number = number_in(row[field])
    if number.isdigit() and len(number) < digits:
        remark = say(
            "{number} has lost its leading zeros, and is read as {padded}.",
            number=number,
            padded=number.zfill(digits),
        )
        draft.findings.note(row.place, remark, row.label(field))
        return number.zfill(digits)
    return number
