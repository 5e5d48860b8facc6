"""Every table's columns: how each is read, and which field of the typed row it fills."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from portal.engine.problem import Kind
from portal.tables import values
from portal.tables.values import identifier, list_of, number


@dataclass(frozen=True)
class Column:
    parse: Callable[[str], object]
    required: bool = False
    field: str = ""  # blank: the field has the column's name


_KEY = Column(identifier, required=True, field="id")
_TEXT = Column(str)
_DIGITS = Column(values.long_number)
_NAME = Column(identifier)
_NAMES = Column(list_of(identifier))
_WORDS = Column(list_of(str))
_FLAG = Column(values.yes_or_no)
_TIME = Column(values.time_of_day, required=True)
_DAY = Column(values.weekday_or_date, required=True)
_HEADCOUNT = Column(number(0, 100_000))

REQUIRED_TABLES: Mapping[Kind, tuple[str, str]] = {  # the slots, and the activities
    "timetable": ("periods", "classes"),
    "exams": ("sessions", "defenses"),
}
COLUMNS: Mapping[str, Mapping[str, Column]] = {
    "settings": {"setting": Column(str.lower, required=True), "value": Column(str, required=True)},
    "lecturers": {
        "lecturer": _KEY,
        **dict.fromkeys(("name", "email", "rank", "note"), _TEXT),
        "nip": _DIGITS,
        "phone": _DIGITS,
        "expertise": _WORDS,
        "programmes": _WORDS,
        "examines": _FLAG,
        "chair": _FLAG,
        "outside": _FLAG,
        "quota": Column(number(0, 1000)),
        "served": Column(number(0, 1000)),
        "priority": Column(number(0, 1000)),
        "max_per_day": Column(number(0, 100)),
        "max_days": Column(number(0, 366)),
        "max_in_row": Column(number(1, 100)),
        "stay_in_room": _FLAG,
    },
    "students": {
        "student": _KEY,
        **dict.fromkeys(("name", "programme", "cohort"), _TEXT),
        "gpa": Column(values.gpa),
        "credits": Column(number(0, 1000)),
        "email": _TEXT,
        "phone": _DIGITS,
        "groups": _NAMES,
        "semesters_on_leave": Column(number(0, 50)),
    },
    "rooms": {
        "room": _KEY,
        "name": _TEXT,
        "kind": _TEXT,
        "capacity": _HEADCOUNT,
        "programmes": _WORDS,
        "link": Column(values.web_link),
    },
    "availability": {
        "who": Column(str, required=True),
        "day": Column(list_of(values.weekday_or_date), field="days"),
        "from": Column(values.time_of_day, field="start"),
        "to": Column(values.time_of_day, field="end"),
        "level": Column(values.level, required=True),
    },
    "pins": {"id": _KEY, "day": _DAY, "start": _TIME, "room": _NAME},
    "schedule": {"id": _KEY, "day": _DAY, "start": _TIME, "end": _TIME, "room": _NAME, "examiners": _NAMES},
    "periods": {"period": _KEY, "start": _TIME, "end": _TIME},
    "classes": {
        "class": _KEY,
        **dict.fromkeys(("course", "section", "semester", "programme"), _TEXT),
        "credits": Column(number(0, values.MAX_PERIODS)),
        "meetings": Column(values.meetings),
        "lecturers": _NAMES,
        "groups": _NAMES,
        "size": _HEADCOUNT,
        "room_kind": _TEXT,
        "rooms": _NAMES,
        "weeks": Column(values.one_of("odd", "even", "every")),
        "after": _NAME,
        "min_days": Column(number(0, 7)),
    },
    "sessions": {"date": Column(values.iso_date, required=True), "start": _TIME, "end": _TIME},
    "defenses": {
        "defense": _KEY,
        "student": _NAME,
        **dict.fromkeys(("title", "stage", "programme"), _TEXT),
        "semester": Column(number(0, 50)),
        "fields": _WORDS,
        "supervisors": _NAMES,
        "examiners": _NAMES,
        "seats": Column(number(0, 20)),
        "excluded": _NAMES,
        "minutes": Column(number(1, 24 * 60)),
        "rooms": _NAMES,
        "room_kind": _TEXT,
    },
}
