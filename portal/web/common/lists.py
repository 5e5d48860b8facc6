"""Lists: reading which rows are ticked, and answering with a page or a workbook from the same view.

The columns of `AREA/NAME.html` are in the template `exports/AREA/NAME.html`, which gets the same context.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from flask import Response, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from markupsafe import Markup

from portal.documents.excel.book import Cell
from portal.documents.excel.flat import FlatTable, flat_workbook
from portal.engine.problem import WEEKDAYS
from portal.messages import Day, Message, Series, as_message
from portal.models.faculty import Lecturer, Student
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.common.faculty import current_faculty, today
from portal.services.common.paging import Pages
from portal.web.common.addresses import next_address
from portal.web.common.files import send_workbook
from portal.web.common.language import in_words, write_day

_LARGEST_ID = 2**31 - 1

_MOST_NAMED = 10  # a flash must fit in the cookie


def ticked_ids() -> list[int]:
    every = [
        int(each) for each in request.form.get("every", "").split() if each.isdecimal() and len(each) < 11
    ]
    ticked = dict.fromkeys(request.form.getlist("ids", int) + every)
    return [each for each in ticked if 0 < each <= _LARGEST_ID]


def back_to_list() -> ResponseReturnValue:
    """Redirects to the list after a bulk action, with the same search, filters and page."""
    return redirect(next_address())


@contextmanager
def flashing_refusal() -> Iterator[None]:
    """Shows a refusal on the next page, for a button with no form to come back to."""
    try:
        yield
    except NotAllowedError:
        raise
    except RefusedError as error:
        flash(" ".join(map(in_words, (error.message, *error.details))), "refusal")


def wanted_page() -> int:
    return Pages.ALL if is_export() else request.args.get("page", 1, int)


def render_list(template: str, **context: Any) -> str | Response:
    if not is_export():
        return render_template(template, exports=True, **context)
    sheets = Sheets()
    render_template(
        f"exports/{template}", **context | {"sheet_with": sheets.begin, "add_row": sheets.add, "dated": dated}
    )
    return send_workbook(flat_workbook(sheets.tables), f"{sheets.tables[0].name} {today()}")


def is_export() -> bool:
    return request.method == "GET" and request.args.get("format") == "xlsx"


class Sheets:
    def __init__(self) -> None:
        self.tables: list[FlatTable] = []
        self._rows: list[list[Cell]] = []
        self._zone = ZoneInfo(current_faculty().time_zone)

    def begin(self, name: object, *headers: object) -> None:
        self._rows = []
        self.tables.append(FlatTable(self._text(name), [self._text(each) for each in headers], self._rows))

    def add(self, *values: object) -> None:
        self._rows.append([self._cell(each) for each in values])

    def _text(self, value: object) -> str:
        return "" if (cell := self._cell(value)) is None else str(cell)

    def _cell(self, value: object) -> Cell:
        match value:
            case bool():
                return str(gettext("Yes") if value else gettext("No"))
            case Markup():  # of a macro or a translation; what users typed is escaped inside it
                return value.striptags()
            case datetime():
                return value.replace(tzinfo=UTC).astimezone(self._zone)
            case _ if isinstance(value, Cell):
                return value
            case Day(day=day):
                return dated(day)
            case Message() | Series():
                return in_words(as_message(value))
            case Iterable():
                return "; ".join(filter(None, map(self._text, value)))
        return str(value.label)  # type: ignore[attr-defined]


def dated(day: str | date) -> str | date:
    """Turns a day into a cell: a date, which sorts and filters as one, or else the weekday's name."""
    if isinstance(day, date):
        return day
    return write_day(day) if day in WEEKDAYS else date.fromisoformat(day)


def flash_unreachable(people: Sequence[Lecturer | Student]) -> None:
    """Names those whom a reminder could not reach."""
    names = "; ".join([each.label for each in people[:_MOST_NAMED]] + ["…"] * (len(people) > _MOST_NAMED))
    if people:
        text = gettext(
            "Not reached, having no account or email that works (%(count)d): %(names)s",
            count=len(people),
            names=names,
        )
        flash(text, "refusal")
