"""Form fields that the semester's pages share."""

from collections.abc import Callable, Iterable
from typing import Any

from flask_babel import lazy_gettext
from wtforms import DateField, SelectChoice, StringField, TextAreaField
from wtforms.validators import InputRequired, Length, ValidationError

from portal.tables.values import BadValueError
from portal.web.forms import Form
from portal.web.language import in_words, write_day


def parsed(
    label: str, parse: Callable[[str], Any], description: str = "", *, required: bool = False, rows: int = 0
) -> Any:
    """Text that is read like a table's cell. Once valid, the field's `value` holds it, or None if blank."""

    def read(_: Form, field: Any) -> None:
        text = (field.data or "").strip()
        try:
            field.value = parse(text) if text else None
        except BadValueError as error:
            raise ValidationError(in_words(error.causes[0])) from None

    validators: list[Any] = [*([InputRequired()] if required else []), Length(max=2000), read]
    if rows:
        return TextAreaField(label, validators, description=description, render_kw={"rows": rows})
    return StringField(label, validators, description=description)


def teaching_dates() -> tuple[DateField, DateField]:
    odd = lazy_gettext("Its week counts as the first odd week.")
    return (
        DateField(lazy_gettext("First day of teaching"), [InputRequired()], description=odd),
        DateField(lazy_gettext("Last day of teaching"), [InputRequired()]),
    )


def day_choices(days: Iterable[str]) -> list[SelectChoice]:
    return [SelectChoice(day, write_day(day)) for day in days]
