"""A cell that its clean column refuses, read as an office would have meant it."""

import re
from collections.abc import Callable, Mapping

from portal.engine.problem import WEEKDAYS, clock
from portal.messages import say
from portal.tables.office.moments import Moment, ordinal, read_moment
from portal.tables.office.vocabulary import is_word, squeeze
from portal.tables.values import BadValueError

TICKS, CROSSES = "✓✔☑✅√●○Oü", "✗✘✕✖❌×xX☒"
COURSE_CODE = r"[A-Z]{2,5}[- ]?\d{3,}[A-Z]?"

_ROOM = re.compile(
    r"(?i)(r\.|r ?-?\d|ruang|room|lab\b|gedung|gd\b|aula|gkb)|(?-i:[A-Z]{1,3}[-. ]{0,2}\d[\d.]{1,4}$)"
)


def is_room(text: str) -> bool:
    return bool(_ROOM.match(text))


def is_blank(cell: str) -> bool:
    return not cell.strip(" -–—_\n") or (len(cell) < 20 and is_word(cell, "blank") and cell != "NA")


def flag_of(cell: str) -> bool | None:
    mark = cell.strip("\ufe0f")
    if is_word(cell, "yes") or (len(mark) == 1 and mark in TICKS):
        return True
    return False if is_word(cell, "no") or (len(mark) == 1 and mark in f"{CROSSES}☐") else None


def semester_of(cell: str) -> int | None:
    text = re.sub(r"(?i)\b(semester|smtr?|sem|ke)(?![a-z])[-.]?|\(.*\)", "", cell)
    return ordinal(text)


def respell(column: str, cell: str) -> tuple[str, bool]:
    """The cell in its clean spelling, if it has one, and whether that took a date to be day first."""
    if column in ("day", "days", "date", "first_day", "last_day", "start", "end", "from", "to"):
        return _moment(column, cell)
    if is_blank(cell):
        return "", False
    return _SPELLERS.get(column, _count)(cell), False


def _moment(column: str, cell: str) -> tuple[str, bool]:
    moment = Moment() if is_blank(cell) else read_moment(cell)
    if moment.rest or (moment == Moment() and not is_blank(cell)):
        return cell, False
    if column in ("start", "end", "from", "to"):
        alone = len(moment.spans) == 1 and moment.spans[0][1] is None and not moment.days
        return clock(moment.spans[0][0]) if alone else cell if moment != Moment() else "", False
    if moment.spans or (column == "date" and set(moment.days) & set(WEEKDAYS)):
        return cell, False
    return ";".join(moment.days), moment.day_first


def _flag(cell: str) -> str:
    return {True: "yes", False: "no", None: cell}[flag_of(cell)]


def _level(cell: str) -> str:
    return {True: "1", False: "no", None: cell}[flag_of(cell)] if cell != "0" else cell


def _count(cell: str) -> str:
    units = (
        "orang|org|kursi|mhs|mahasiswa|sks|menit|mnt|hari|seats|people|students|credits|minutes|mins?|days"
    )
    power = re.fullmatch(r"([0-9])[.,]?([0-9]{0,9})[Ee]\+0?([0-5])", cell)
    if power and len(power[2]) >= int(power[3]):  # with fewer digits, as in 3E+01, it may have been rounded
        return f"{float(cell.replace(',', '.')):.15g}"
    match = re.fullmatch(rf"(?i)[±']?\s*([0-9]+)\s*(?:{units})?\.?", cell)
    return match[1] if match else cell


def _credits(cell: str) -> str:
    """`2+1`, `2/1` and `3(2-1)` are all 3."""
    if match := re.fullmatch(r"([0-9]{1,2})\s*\([^()]*\)", cell):
        return match[1]
    if re.fullmatch(r"[0-9](\s*[-+/]\s*[0-9]){1,3}", cell):
        return str(sum(map(int, re.findall("[0-9]", cell))))
    return _count(cell)


def _minutes(cell: str) -> str:
    if hours := re.fullmatch(r"(?i)([0-9]{1,2}(?:[.,]5)?)\s*(?:jam|hours?)", cell):
        return str(round(float(hours[1].replace(",", ".")) * 60))
    if length := re.fullmatch(r"0?([0-9]):([0-5][0-9])", cell):
        return str(int(length[1]) * 60 + int(length[2]))
    return _count(cell)


def _weeks(cell: str) -> str:
    word = re.sub("^(minggu|pekan)", "", squeeze(cell))
    return {"ganjil": "odd", "gasal": "odd", "genap": "even", "setiap": "every", "semua": "every"}.get(
        word, cell
    )


def _meetings(cell: str) -> str:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        raise BadValueError(
            say(
                "A spreadsheet has turned this into the date “{value}”. Format it as text and type it again.",
                value=cell,
            )
        )
    return cell


_SPELLERS: Mapping[str, Callable[[str], str]] = {
    **dict.fromkeys(("examines", "chair", "outside", "stay_in_room"), _flag),
    "level": _level,
    "credits": _credits,
    "minutes": _minutes,
    "weeks": _weeks,
    "meetings": _meetings,
    "semester": lambda cell: str(semester_of(cell) or cell),
}
