"""The form that opens or changes a round."""

import re
from typing import Any

from flask_babel import lazy_gettext
from wtforms import DateField, IntegerField, SelectField, SelectMultipleField, StringField
from wtforms.validators import InputRequired, Length, NumberRange, ValidationError

from portal.engine.problem import clock
from portal.services.rounds.opening import examiners_on_offer, rooms_on_offer
from portal.services.rounds.proposal import Offer, Session, SessionGrid, Terms, offers_in
from portal.tables.values import BadValueError, time_of_day
from portal.web.forms import CreatingForm, required_text
from portal.web.language import in_words


def _times(text: str) -> tuple[int, ...]:
    return tuple(sorted({time_of_day(word) for word in re.findall(r"[^\s,;]+", text)}))


def _key(session: Session) -> str:
    return f"{session[0]}T{clock(session[1])}"


class RoundForm(CreatingForm):
    """`shown` lists the sessions that the office has seen. Any other is ticked if it is a usual one."""

    name = required_text(lazy_gettext("Name of the round"))
    programme = SelectField(lazy_gettext("For whom"))
    deadline = DateField(lazy_gettext("Last day to register"), [InputRequired()])
    first_day = DateField(lazy_gettext("First exam day"), [InputRequired()])
    last_day = DateField(lazy_gettext("Last exam day"), [InputRequired()])
    starts = StringField(lazy_gettext("Sessions start at"), [InputRequired(), Length(max=200)])
    minutes = IntegerField(lazy_gettext("Minutes a session"), [InputRequired(), NumberRange(10, 480)])
    sessions = SelectMultipleField(validate_choice=False)
    shown = SelectMultipleField(validate_choice=False)
    rooms = SelectMultipleField(lazy_gettext("Rooms"), coerce=int, validate_choice=False)
    lecturers = SelectMultipleField(lazy_gettext("Examiners"), coerce=int, validate_choice=False)

    def __init__(self, terms: Terms) -> None:
        grid, rooms, lecturers = terms.grid, rooms_on_offer(), examiners_on_offer()
        prefilled: dict[str, Any] = {
            **vars(terms),
            **vars(grid),
            "starts": ", ".join(map(clock, grid.starts)),
            "sessions": [_key(each) for each in terms.sessions],
            "shown": [_key((day, start)) for day in grid.days for start in grid.starts],
            "rooms": [each.id for each in rooms if each.id not in terms.unused_rooms],
            "lecturers": [each.id for each in lecturers if each.id not in terms.unused_lecturers],
        }
        super().__init__(data=None if self.is_submitted() else prefilled)
        self.rooms.choices = [(each.id, " · ".join(filter(None, (each.label, each.kind)))) for each in rooms]
        self.lecturers.choices = [(each.id, each.label) for each in lecturers]

    def validate_starts(self, field: StringField) -> None:
        try:
            _times(field.data or "")
        except BadValueError as error:
            raise ValidationError(in_words(error.causes[0])) from None

    def grid(self) -> SessionGrid | None:
        """None while one of its fields cannot be read."""
        data = self.data
        try:
            starts = _times(data["starts"] or "")
        except BadValueError:
            return None
        if not (data["first_day"] and data["last_day"] and data["minutes"]):
            return None
        return SessionGrid(data["first_day"], data["last_day"], starts, data["minutes"])

    def ticks(self, grid: SessionGrid) -> dict[Session, tuple[str, Offer, bool]]:
        """Each session's value in the form, its offer, and whether it is ticked."""
        ticked, shown = set(self.sessions.data or ()), set(self.shown.data or ())
        keys = {session: (_key(session), offer) for session, offer in offers_in(grid).items()}
        return {
            session: (key, offer, not offer.holiday and (key in ticked if key in shown else offer.usual))
            for session, (key, offer) in keys.items()
        }

    def terms(self) -> Terms:
        grid, data = self.grid(), self.data
        assert grid is not None
        return Terms(
            data["name"],
            grid,
            frozenset(session for session, (_, _, ticked) in self.ticks(grid).items() if ticked),
            data["deadline"],
            frozenset(each.id for each in examiners_on_offer()) - set(data["lecturers"] or ()),
            frozenset(each.id for each in rooms_on_offer()) - set(data["rooms"] or ()),
        )
