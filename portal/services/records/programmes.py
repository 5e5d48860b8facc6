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
from portal.services.records.register import Filter, Register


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


def programmes_by_id(user: User, current: int | None = None) -> Choices:
    """Reads the user's programmes as choices by id. An archived one is offered only if it is `current`."""
    return {str(each.id): each.label for each in _managed(user) if not each.archived or each.id == current}


def programme_id_filter(model: Any) -> Filter:
    """Makes the filter by programme for records that belong to one programme."""
    label, unfiltered = say("Programme"), say("All programmes")
    return Filter(
        "programme", label, unfiltered, programmes_by_id, lambda key: model.programme_id == int(key)
    )


def _programmes_by_code(user: User, current: Sequence[str] = ()) -> Choices:
    offered = {each.code: each.label for each in _managed(user) if not each.archived}
    return offered | {code: code for code in current if code not in offered}


def _managed(user: User) -> Sequence[Programme]:
    query = select(Programme).where(managed_programmes(user)).order_by(Programme.name, Programme.code)
    return db.session.scalars(query).all()


class Resources(Register):
    """The base of the registers of lecturers and rooms, which all programmes share unless they list some."""

    def open_to(self, user: User) -> bool:
        return is_staff(user)

    def managed_by(self, user: User) -> ColumnElement[bool]:
        rows = db.session.execute(select(self.model.id, self.model.programmes))
        return _among(self.model, [key for key, codes in rows if manages_resource(user, codes)])

    def settle(self, user: User, record: Lecturer | Room) -> None:
        if not manages_resource(user, record.programmes):
            raise RefusedError(say("Choose a programme that you coordinate."), field="programmes")


def programmes_field(help: Message) -> Field:
    return Field("programmes", say("Programmes"), help=help, control="several", choices=_programmes_by_code)


def programmes_filter(model: Any) -> Filter:
    """Makes the filter by programme for lecturers or rooms, which list several, or none for all."""

    def open_to(code: str) -> ColumnElement[bool]:
        rows = db.session.execute(select(model.id, model.programmes))
        return _among(model, [key for key, codes in rows if not codes or code in codes])

    return Filter("programme", say("Programme"), say("All programmes"), _programmes_by_code, open_to)


def programmes_cell(record: Lecturer | Room) -> Value:
    return series(record.programmes) if record.programmes else say("All programmes")


def _among(model: Any, ids: list[int]) -> ColumnElement[bool]:
    """Whether a row has one of these ids, as an SQL condition.

    JSON lists are searched in Python, since SQLite and PostgreSQL have no JSON operator in common.
    """
    condition: ColumnElement[bool] = model.id.in_(ids)
    return condition
