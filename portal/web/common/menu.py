"""The menu at the top of every page: a line for the office's work, and one for a person's own."""

from dataclasses import dataclass

from flask import request, url_for
from flask_babel import gettext

from portal.models.accounts import User
from portal.services.common.access import is_office
from portal.services.outputs.todo import count_todo
from portal.web.common.guard import may_open

# The pages under each item, by endpoint or blueprint. All those of one plan are under Schedules too.
_THESES = ("theses", "titles", "logs", "registering", "registrations", "marks", "revisions")
_UNDER = {
    "dashboard.index": ("dashboard", "absences", "meetings", "outbox", "away"),
    "schedules.index": ("schedules", "rounds", "semesters", "uploads", "finder", "papers"),
    "theses.index": _THESES,
    "records.index": ("records", "letters", "stationery"),
    "accounts.index": ("accounts", "privacy"),
    "theses.own": _THESES,
    "diary.week": ("diary.week", "sections"),
    "diary.agenda": (
        *("diary.agenda", "diary.week", "todo.load"),
        *("calendars", "wishes", "finder", "absences", "meetings"),
    ),
    "todo.waiting": ("todo.waiting", "marks", "revisions"),
    "theses.supervised": _THESES,
    "away.index": ("away",),
}


@dataclass(frozen=True)
class Item:
    endpoint: str
    address: str
    label: str


@dataclass(frozen=True)
class Menu:
    lines: list[list[Item]]
    current: str | None
    todo: int


def menu_of(user: User) -> Menu:
    todo = count_todo(user.lecturer) if user.lecturer else 0
    lines = [[each for each in line if may_open(each.endpoint)] for line in (_office(user), _own(user, todo))]
    return Menu(list(filter(None, lines)), _current(user, [each for line in lines for each in line]), todo)


def _office(user: User) -> list[Item]:
    first_list = "lecturers" if is_office(user) else "students"
    return [
        _item("dashboard.index", gettext("Home")),
        _item("schedules.index", gettext("Schedules")),
        _item("theses.index", gettext("Theses")),
        _item("records.index", gettext("Records"), first_list),
        _item("accounts.index", gettext("Accounts"), first_list),
    ]


def _own(user: User, todo: int) -> list[Item]:
    """Lists a person's own items. A lecturer's week is a tab of the agenda, so their menu fits a phone."""
    return [
        _item("theses.own", gettext("Thesis")),
        _item("diary.agenda", gettext("Agenda")),
        *([] if user.lecturer else [_item("diary.week", gettext("Week"))]),
        _item("todo.waiting", gettext("To do") + (f" ({todo})" if todo else "")),
        _item("theses.supervised", gettext("Supervision")),
        _item("away.index", gettext("Away")),
    ]


def _item(endpoint: str, label: str, kind: str | None = None) -> Item:
    return Item(endpoint, url_for(endpoint, kind=kind), label)


def _current(user: User, items: list[Item]) -> str | None:
    offered = [each.endpoint for each in items]
    if request.endpoint in offered:
        return request.endpoint
    if request.path.startswith("/schedules/"):
        return "schedules.index"
    is_own = user.lecturer_id and (request.view_args or {}).get("lecturer_id") == user.lecturer_id
    names = {request.endpoint, request.blueprint}
    above = [each for each, under in _UNDER.items() if each in offered and names.intersection(under)]
    return above[-1 if is_own else 0] if above else None
