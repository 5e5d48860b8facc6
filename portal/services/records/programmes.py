"""Programmes, and how other records choose among them."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, select

from portal.messages import Message, Value, say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Room
from portal.services.common.access import is_staff, managed_programmes, manages_resource
from portal.services.common.errors import RefusedError
from portal.services.records.fields import CODE, NAME, Choices, Field
from portal.services.records.register import RecordFilter, Register


class Programmes(Register):
    model = Programme
    title = say("Programmes")
    add_label = say("Add a programme")
    advice = say("Every student belongs to a programme. Lecturers and rooms can be shared between them.")
    headings = (say("Name"), say("Code"))
    fields = (CODE, NAME)

    def cells(self, record: Programme) -> Sequence[Value]:
        return record.label, record.code

    def in_use(self, records: Sequence[Programme]) -> set[int]:
        lists = (db.session.scalars(select(model.programmes)) for model in (Lecturer, Room))
        named = {code for rows in lists for codes in rows for code in codes}
        return super().in_use(records) | {record.id for record in records if record.code in named}


def read_programme_choices(user: User, current: int | None = None) -> Choices:
    """Reads the user's programmes as choices by id. An archived one is offered only if it is `current`."""
    return {
        str(each.id): each.label for each in _list_managed(user) if not each.archived or each.id == current
    }


def make_programme_filter(model: Any) -> RecordFilter:
    """Makes the filter by programme for records that belong to one programme."""
    label, unfiltered = say("Programme"), say("All programmes")
    return RecordFilter(
        "programme", label, unfiltered, read_programme_choices, lambda key: model.programme_id == int(key)
    )


def _read_code_choices(user: User, current: Sequence[str] = ()) -> Choices:
    offered = {each.code: each.label for each in _list_managed(user) if not each.archived}
    return offered | {code: code for code in current if code not in offered}


def _list_managed(user: User) -> Sequence[Programme]:
    query = select(Programme).where(managed_programmes(user)).order_by(Programme.name, Programme.code)
    return db.session.scalars(query).all()


class ResourceRegister(Register):
    """The base of the registers of lecturers and rooms, which all programmes share unless they list some."""

    def open_to(self, user: User) -> bool:
        return is_staff(user)

    def managed_by(self, user: User) -> ColumnElement[bool]:
        rows = db.session.execute(select(self.model.id, self.model.programmes))
        return _is_among(self.model, [key for key, codes in rows if manages_resource(user, codes)])

    def settle(self, user: User, record: Lecturer | Room) -> None:
        if not manages_resource(user, record.programmes):
            raise RefusedError(say("Choose a programme that you coordinate."), field="programmes")


def make_programmes_field(help: Message) -> Field:
    return Field("programmes", say("Programmes"), help=help, control="several", choices=_read_code_choices)


def make_resource_filter(model: Any) -> RecordFilter:
    """Makes the filter by programme for lecturers or rooms, which list several, or none for all."""

    def open_to(code: str) -> ColumnElement[bool]:
        rows = db.session.execute(select(model.id, model.programmes))
        return _is_among(model, [key for key, codes in rows if not codes or code in codes])

    return RecordFilter("programme", say("Programme"), say("All programmes"), _read_code_choices, open_to)


def format_programmes(record: Lecturer | Room) -> Value:
    return series(record.programmes) if record.programmes else say("All programmes")


def _is_among(model: Any, ids: list[int]) -> ColumnElement[bool]:
    """Whether a row has one of these ids, as an SQL condition.

    JSON lists are searched in Python, since SQLite and PostgreSQL have no JSON operator in common.
    """
    condition: ColumnElement[bool] = model.id.in_(ids)
    return condition
