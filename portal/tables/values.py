"""One cell's text to one value. Each parser takes a cell that is not blank."""

import re
from collections.abc import Callable
from datetime import date
from typing import TypeVar
from urllib.parse import urlsplit

from portal.engine.problem import END_OF_DAY, WEEKDAYS
from portal.messages import Day, Message, say, series

T = TypeVar("T")

MAX_IDENTIFIER = 200
MAX_PERIODS = 100
YEARS = range(1970, 2200)

_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKDAYS = {
    name: day for day, full in zip(WEEKDAYS, _FULL_WEEKDAYS, strict=True) for name in (full, full[:3])
}


class BadValueError(ValueError):
    def __init__(self, *causes: Message) -> None:
        super().__init__(*causes)
        self.causes = causes


def identifier(cell: str) -> str:
    if len(cell) > MAX_IDENTIFIER:
        raise BadValueError(say("An identifier has at most {limit} characters.", limit=MAX_IDENTIFIER))
    if cell == "*":
        raise BadValueError(say("“*” stands for everyone, and cannot be an identifier."))
    if ";" in cell or "\n" in cell:
        raise BadValueError(say("“{value}” must be one name, with no “;” or line break.", value=cell))
    return long_number(cell)


def long_number(cell: str) -> str:
    if re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]{2}", cell):
        raise BadValueError(
            say(
                "A spreadsheet has rounded this to “{value}”. Format it as text and type it again.",
                value=cell,
            )
        )
    return cell


def list_of(parse: Callable[[str], T]) -> Callable[[str], tuple[T, ...]]:
    def parse_list(cell: str) -> tuple[T, ...]:
        items: list[T] = []
        causes: list[Message] = []
        for item in filter(None, dict.fromkeys(map(str.strip, cell.split(";")))):
            try:
                items.append(parse(item))
            except BadValueError as error:
                causes += error.causes
        if causes:
            raise BadValueError(*causes)
        return tuple(dict.fromkeys(items))

    return parse_list


def whole_number(cell: str) -> int | None:
    # `3.0` is how a spreadsheet may write 3, but `3.000` may be three thousand.
    match = re.fullmatch(r"([0-9]{1,40})([.,]00?)?", cell)
    return int(match[1]) if match else None


def number(least: int, most: int) -> Callable[[str], int]:
    def parse_number(cell: str) -> int:
        value = whole_number(cell)
        if value is None or not least <= value <= most:
            raise BadValueError(
                say(
                    "“{value}” is not a whole number from {least} to {most}.",
                    value=cell,
                    least=least,
                    most=most,
                )
            )
        return value

    return parse_number


def one_of(*words: str) -> Callable[[str], str]:
    def parse_word(cell: str) -> str:
        if cell.lower() not in words:
            raise BadValueError(say("“{value}” is not one of: {words}.", value=cell, words=series(words)))
        return cell.lower()

    return parse_word


def yes_or_no(cell: str) -> bool:
    return one_of("yes", "no", "ya", "tidak")(cell) in ("yes", "ya")


def level(cell: str) -> int | None:
    if cell.lower() in ("no", "tidak"):
        return None
    if whole_number(cell) not in range(1, 6):
        raise BadValueError(say("“{value}” is not a level. Write no, or 1 (best) to 5 (worst).", value=cell))
    return whole_number(cell)


def gpa(cell: str) -> float:
    if not re.fullmatch(r"[0-4]([.,][0-9]+)?", cell) or (value := float(cell.replace(",", "."))) > 4:
        raise BadValueError(say("“{value}” is not a GPA from 0 to 4.", value=cell))
    return value


def meetings(cell: str) -> tuple[int, ...]:
    lengths = [whole_number(part.strip()) or 0 for part in cell.split("+")]
    if min(lengths) < 1 or sum(lengths) > MAX_PERIODS:
        raise BadValueError(
            say(
                "“{value}” is not periods per meeting, such as 3 or 2+1, with at most {limit} in all.",
                value=cell,
                limit=MAX_PERIODS,
            )
        )
    return tuple(lengths)


def time_of_day(cell: str) -> int:
    match = re.fullmatch(r"([0-9]{1,2})[:.]([0-5][0-9])([:.]00)?", cell)
    if not match or (minutes := int(match[1]) * 60 + int(match[2])) > END_OF_DAY:
        raise BadValueError(say("“{value}” is not a time. Write it as 07:30 or 13:00.", value=cell))
    return minutes


def iso_date(cell: str) -> date:
    match = re.fullmatch(r"([0-9]{4})([-/])([0-9]{1,2})\2([0-9]{1,2})([ T]00:00(:00)?)?", cell)
    if not match:
        raise BadValueError(
            say("“{value}” is not a date. Write year-month-day, as in 2027-01-31.", value=cell)
        )
    try:
        value = date(int(match[1]), int(match[3]), int(match[4]))
    except ValueError:
        raise BadValueError(say("The calendar has no date “{value}”.", value=cell)) from None
    if value.year not in YEARS:
        raise BadValueError(
            say(
                "“{value}” is not in the years {first} to {last}.", value=cell, first=YEARS[0], last=YEARS[-1]
            )
        )
    return value


def weekday(cell: str) -> str:
    if cell.lower() not in _WEEKDAYS:
        raise BadValueError(
            say(
                "“{value}” is not a weekday. Write one of: {days}.",
                value=cell,
                days=series(map(Day, WEEKDAYS)),
            )
        )
    return _WEEKDAYS[cell.lower()]


def weekday_or_date(cell: str) -> str:
    return iso_date(cell).isoformat() if re.search("[0-9]", cell) else weekday(cell)


def web_link(text: str) -> str:
    try:
        parts = urlsplit(text)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or re.search(r"[\s\x00-\x1f]", text):
        raise BadValueError(say("A link starts with https:// or http://, and has no spaces."))
    return text
