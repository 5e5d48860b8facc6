"""The register of holidays."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

from sqlalchemy import Select, extract, select

from portal.messages import Day, Value, say
from portal.models.accounts import User
from portal.models.faculty import Holiday
from portal.services.bookings.consequences import watching_agendas
from portal.services.common.dates import store_holiday_years
from portal.services.common.faculty import current_faculty, today
from portal.services.records.fields import NAME, Field, Typed
from portal.services.records.register import RecordFilter, Register
from portal.tables.values import iso_date

_DAY = Field("day", say("Date"), iso_date, control="date", required=True)


def _get_years() -> list[int]:
    return current_faculty().holiday_years


class Holidays(Register):
    model = Holiday
    title = say("Holidays")
    add_label = say("Add a holiday")
    advice = say(
        "No exams are held on these days. Each year starts from the national calendar: "
        "check it against that year's decree, above all for joint leave."
    )
    headings = (say("Name"), say("Date"))
    searched = ("name",)
    unique = ("day",)
    fixed = ()
    fields = (_DAY, NAME)
    filters = (
        RecordFilter(
            "year",
            say("Year"),
            say("From today on"),
            lambda _: {str(year): str(year) for year in _get_years()},
            lambda year: extract("year", Holiday.day) == int(year),
            otherwise=lambda: Holiday.day >= today(),
        ),
    )

    def query(self) -> Select[Any]:
        return select(Holiday).order_by(Holiday.day)

    def cells(self, record: Holiday) -> Sequence[Value]:
        return record.name, Day(record.day.isoformat())

    def refuse_twin(self, user: User, record: Holiday) -> None:
        # First, or a day that is added and removed again would come back when its year is filled.
        store_holiday_years(record.day.year, record.day.year)
        super().refuse_twin(user, record)

    def watch(self, records: Sequence[Holiday], typed: Mapping[str, Typed]) -> AbstractContextManager[None]:
        days = {each.day for each in records} | ({_DAY.read(typed["day"])} if "day" in typed else set())
        return watching_agendas(on=days)
