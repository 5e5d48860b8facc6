"""Days, dates and times as people write them, alone or together in one cell."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from portal.engine.problem import WEEKDAYS
from portal.messages import say
from portal.tables import values
from portal.tables.sheet import Numeric
from portal.tables.values import BadValueError

Span = tuple[int, int | None]  # minutes since midnight; the end may not be given

ANY_YEAR = 2000  # to tell that a text is a date, though it has no year

_DAY_NAMES = (
    "senin|senen|sen|monday|mon",
    "selasa|sel|tuesday|tues|tue",
    "rabu|rebo|rab|wednesday|wed",
    "kamis|kam|thursday|thurs|thur|thu",
    "jum['’\u2018`\u00b4 ]?a['’`]?t|jum|friday|fri",
    "sabtu|sab|saturday|sat",
    "minggu|ahad|sunday|sun",
)
_MONTH_NAMES = (
    "jan(?:uar[iy])?",
    "[fp]eb(?:ruar[iy])?",
    "mar(?:et|ch)?",
    "apr(?:il)?",
    "mei|may",
    "jun[ie]?",
    "jul[iy]?",
    "agu(?:stus|s)?|ags?t?|aug(?:ust)?",
    "sep(?:tember|t)?",
    "o[kc]t(?:ober)?",
    "no[vp](?:ember)?",
    "de[sc](?:ember)?",
)
_DAY, _MONTH = (f"(?<![a-z])(?:{'|'.join(names)})(?![a-z])" for names in (_DAY_NAMES, _MONTH_NAMES))
UNTIL = r"\s*(?:[-–—−~]+|s\s?[./]?\s?d\.?|sampai(?: dengan)?|hingga|to|until)\s*"
_YEAR = r"(?P<y>\d{4}|\d\d(?![.:]\d))"
_DATES = [
    re.compile(rf"(?<![\d.:]){pattern}(?!\d)", re.IGNORECASE)
    for pattern in (
        r"(?P<y>\d{4})(?P<s>[-/.])(?P<m>\d\d?)(?P=s)(?P<d>\d\d?)(?:[ T]00:00(?::00)?(?!\s*-)|T)?",
        r"(?P<d>\d\d?) ?(?P<s>[-/]) ?(?P<m>\d\d?) ?(?P=s) ?" + _YEAR,
        r"(?P<d>\d\d?)\.(?P<m>0?[1-9]|1[0-2])\.(?P<y>\d{4}|[2-9]\d)",
        rf"(?:(?P<first>\d\d?){UNTIL})?(?P<d>\d\d?)(?:st|nd|rd|th)?"
        rf"[-/. ]*(?P<m>{_MONTH})(?:[-/.,' ]*{_YEAR})?",
        rf"(?P<m>{_MONTH})\.? (?P<d>\d\d?)(?:st|nd|rd|th)?,? (?P<y>\d{{4}})",
    )
]
_ZONE = r"(?:\s*(?:wita|wib|wit)\b)?"
_CLOCK = r"(\d\d?) ?[.:,;] ?(\d\d)(?:[.:]00(?:\.0+)?)?(?:\s*([ap])\.?m\b\.?)?" + _ZONE
_SPAN = re.compile(rf"(?<![\w.]){_CLOCK}(?:{UNTIL}{_CLOCK})?(?!\d)", re.IGNORECASE)
_BARE_SPAN = re.compile(rf"(\d\d?)(\d\d)?{UNTIL}(\d\d?)(\d\d)?{_ZONE}", re.IGNORECASE)
_DAYS = re.compile(rf"({_DAY})(?:{UNTIL}({_DAY}))?", re.IGNORECASE)
_FILLER = re.compile(r"\b(hari|tanggal|tgl|jam|pukul|pkl|waktu|dan|and|at|wita|wib|wit)\b\.?", re.IGNORECASE)
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi".split()  # noqa: SIM905
_SERIAL_ZERO, _SERIALS = date(1899, 12, 30), range(36_526, 73_051)  # the years 2000 to 2099
_LONGEST = 1_000
_FULL_DAYS = {
    "Mon": say("Monday"),
    "Tue": say("Tuesday"),
    "Wed": say("Wednesday"),
    "Thu": say("Thursday"),
    "Fri": say("Friday"),
    "Sat": say("Saturday"),
    "Sun": say("Sunday"),
}


@dataclass(frozen=True)
class Moment:
    days: tuple[str, ...] = ()  # weekdays, or ISO dates
    spans: tuple[Span, ...] = ()
    rest: str = ""  # what else the cell says
    day_first: bool = False  # a date could have been read month first


@lru_cache(maxsize=4096, typed=True)
def read_moment(cell: str, year: int | None = None) -> Moment:
    """`year` is for dates that have none. Raises `BadValueError` for a day or time that cannot be."""
    if len(cell) > _LONGEST:
        return Moment(rest=cell)
    if number := _from_number(cell):
        return number
    if re.fullmatch(r"(?:[A-Za-z']\s+){3,}[A-Za-z]", cell):  # a day spelled down a merged cell
        cell = "".join(cell.split())
    text, dates, day_first = _take_dates(cell, year)
    weekdays = [day for match in _DAYS.finditer(text) for day in _weekdays(match[1], match[2])]
    text = re.sub(r"(?i)\b(pukul|pkl|jam)\.?(?=\d)", " ", _DAYS.sub(" ", text))
    found = list(_SPAN.finditer(text))
    if any(match[4] for match in found):  # beside a range, a lone "2.01" is a room
        found = [match for match in found if match[4]]
    spans = [_span(match) for match in found]
    for match in reversed(found):
        text = f"{text[: match.start()]} {text[match.end() :]}"
    rest = " ".join(_FILLER.sub(" ", text).split()).strip(" ,;:/|@&.-–()[]")
    if not spans and (span := _bare_span(rest)):
        spans, rest = [span], ""
    if len(dates) == len(weekdays):
        for weekday, day in zip(weekdays, dates, strict=True):
            check_weekday(weekday, day)
    return Moment(tuple(dates or weekdays), tuple(spans), rest if re.search(r"\w", rest) else "", day_first)


def moment_in(cell: str, year: int | None = None) -> Moment:
    """For telling what a cell is about: one that is wrong still shows that it is a day."""
    try:
        return read_moment(cell, year)
    except BadValueError:
        return (
            Moment(days=("0000-00-00",)) if any(each.search(cell) for each in _DATES) else Moment(rest=cell)
        )


def check_weekday(weekday: str, day: str) -> None:
    actual = WEEKDAYS[date.fromisoformat(day).weekday()]
    if actual != weekday:
        raise BadValueError(
            say(
                "{date} is a {actual}, not a {stated}. Correct the day or the date.",
                date=day,
                actual=_FULL_DAYS[actual],
                stated=_FULL_DAYS[weekday],
            )
        )


def ordinal(text: str) -> int | None:
    """`3` or `III`."""
    text = text.strip().lower()
    return (
        int(text) if re.fullmatch("[0-9]{1,2}", text) else _ROMAN.index(text) + 1 if text in _ROMAN else None
    )


def period_numbers(cell: str) -> tuple[int, int] | None:
    """The first and last of `3`, `1-3`, `1,2,3` or `Sesi II`."""
    text = re.sub(r"(?i)\b(jam|sesi|session|period|slot|shift|ke)\b-?|\(.*\)", " ", cell[:_LONGEST]).strip()
    numbers = [ordinal(part) or 0 for part in re.split(rf"(?i){UNTIL}|\s*(?:[,&+/.]|dan)\s*", text)]
    in_a_row = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    is_range = len(numbers) == 2 and numbers[0] <= numbers[1] and re.search(f"(?i){UNTIL}", text)
    return (numbers[0], numbers[-1]) if numbers[0] and numbers[-1] <= 24 and (in_a_row or is_range) else None


def _from_number(cell: str) -> Moment | None:
    """A date or time whose cell has lost its format, or `7.30` that a sheet took for 7.3."""
    if re.fullmatch("[0-9]{5}", cell) and int(cell) in _SERIALS:
        return Moment(days=((_SERIAL_ZERO + timedelta(int(cell))).isoformat(),))
    if re.fullmatch(r"0[.,][0-9]{3,}|0[.,](25|5|75)", cell):
        return Moment(spans=((round(float(cell.replace(",", ".")) * 24 * 60), None),))
    if isinstance(cell, Numeric) and re.fullmatch(r"([5-9]|1[0-9]|2[0-3])(\.[0-5])?", cell):
        return Moment(spans=((values.time_of_day(f"{float(cell):.2f}"), None),))
    return None


def _take_dates(text: str, year: int | None) -> tuple[str, list[str], bool]:
    found: list[tuple[int, date]] = []
    day_first = False
    for pattern in _DATES:
        for match in pattern.finditer(text):
            day = _date(match, year)
            first = int(match.groupdict().get("first") or day.day)
            found += [(match.start(), day.replace(day=each)) for each in range(max(first, 1), day.day)]
            found.append((match.start(), day))
            day_first |= match.start("d") < match.start("m") and match["m"].isdigit() and day.day <= 12
        text = pattern.sub(lambda match: "\0" * len(match[0]), text)
    days = [day for _, day in sorted(found)]
    if (
        len(days) == 2
        and re.search(f"(?i)\0{UNTIL}(?:{_DAY},? *)?\0", text)
        and 0 < (days[1] - days[0]).days < 367
    ):
        days = [days[0] + timedelta(each) for each in range((days[1] - days[0]).days + 1)]
    return text.replace("\0", " "), [day.isoformat() for day in days], day_first


def _date(match: re.Match[str], year: int | None) -> date:
    month = int(match["m"]) if match["m"].isdigit() else _index(_MONTH_NAMES, match["m"]) + 1
    if match["y"]:
        year = int(match["y"]) + (2000 if len(match["y"]) == 2 else 0)
    if year is None:
        raise BadValueError(say("The date “{value}” needs its year.", value=match[0].strip()))
    try:
        return values.iso_date(f"{year:04}-{month}-{match['d']}")
    except BadValueError:
        if year not in values.YEARS:
            raise
        cause = say("The calendar has no date “{value}”.", value=match[0])
        if match.start("d") < match.start("m") and month > 12:
            cause = say("{cause} Write the day before the month.", cause=cause)
        raise BadValueError(cause) from None


def _index(names: tuple[str, ...], word: str) -> int:
    return next(at for at, pattern in enumerate(names) if re.fullmatch(pattern, word, re.IGNORECASE))


def _weekdays(first: str, last: str | None) -> tuple[str, ...]:
    start, end = _index(_DAY_NAMES, first), _index(_DAY_NAMES, last or first)
    return WEEKDAYS[start : end + 1] or (WEEKDAYS[start], WEEKDAYS[end])


def _span(match: re.Match[str]) -> Span:
    def minutes(hour: str, minute: str, half: str | None) -> int:
        hours = int(hour) % 12 + 12 * (half.lower() == "p") if half and int(hour) <= 12 else int(hour)
        return values.time_of_day(f"{hours:02}:{minute}")

    start = minutes(*match.group(1, 2, 3))
    if not match[4]:
        return start, None
    end = minutes(*match.group(4, 5, 6))
    if match[6] and not match[3] and start + 12 * 60 < end:  # 1:00-2:30 PM
        start += 12 * 60
    return start, end


def _bare_span(text: str) -> Span | None:
    """`0730-0910`, or whole hours with two digits: `08-10`. `1-3` is periods."""
    if not (match := _BARE_SPAN.fullmatch(text)):
        return None
    start_hour, start_minute, end_hour, end_minute = match.groups("")
    are_hours = len(start_hour) == len(end_hour) == 2 and start_hour.startswith("0")
    if not (are_hours or (start_minute and end_minute)):
        return None
    return (
        values.time_of_day(f"{start_hour}:{start_minute or '00'}"),
        values.time_of_day(f"{end_hour}:{end_minute or '00'}"),
    )
