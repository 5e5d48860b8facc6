"""Times of day, which are kept as minutes since midnight."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Protocol
from zoneinfo import ZoneInfo


class Timed(Protocol):
    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


def hours_overlap(one: Timed, other: Timed) -> bool:
    """Whatever their days."""
    return one.start < other.end and other.start < one.end


def at_minute(day: date, minute: int) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=minute)


def minute_of(moment: datetime) -> int:
    return 60 * moment.hour + moment.minute


def local_date(instant: datetime, time_zone: str) -> date:
    """Of a stored instant, which is in UTC."""
    return instant.replace(tzinfo=UTC).astimezone(ZoneInfo(time_zone)).date()
