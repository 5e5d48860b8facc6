"""The base of every form."""

import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from flask_babel import get_translations, gettext, lazy_gettext, ngettext
from flask_wtf import FlaskForm
from wtforms import DateField, HiddenField, SelectChoice, StringField, TextAreaField
from wtforms.validators import DataRequired, InputRequired, Length, Regexp, ValidationError

from portal.messages import say
from portal.services.common.errors import NotAllowedError, RefusedError, TooOftenError
from portal.tables.values import BadValueError, time_of_day
from portal.web.common.language import in_words, write_day


class Form(FlaskForm):  # type: ignore[misc]
    refusal: RefusedError | None = None

    class Meta:
        def get_translations(self, form: FlaskForm) -> object:
            """Returns our catalogue, since WTForms has no Indonesian: see `wtforms_messages`."""
            return get_translations()

    @contextmanager
    def showing_refusal(self) -> Iterator[None]:
        """Puts a service's refusal on the form, which comes back with everything typed still there."""
        try:
            yield
        except NotAllowedError:
            raise
        except RefusedError as error:
            if error.field in self:
                self[error.field].errors = [in_words(error.message)]
            else:
                self.refusal = error

    def minutes_in(self, name: str, blank: int) -> int:
        """Parses the clock time typed into a field. Call it inside `showing_refusal`."""
        typed = (self.data[name] or "").strip().replace(",", ".")  # some phones' keypads have only a comma
        try:
            return time_of_day(f"{typed}.00" if typed.isdecimal() else typed) if typed else blank
        except BadValueError:
            raise RefusedError(say("Write the time as 07.30 or 13:00."), field=name) from None

    @property
    def status(self) -> int:
        if isinstance(self.refusal, TooOftenError):
            return 429
        return 422 if self.errors or self.refusal else 200


class CreatingForm(Form):
    """A form that creates something. Its `key` lets a service make one thing of a form that is sent twice."""

    key = HiddenField(default=lambda: secrets.token_hex(16), validators=[Regexp(r"[0-9a-f]{32}\Z")])


def required_text(label: str, description: str = "", **attributes: str) -> StringField:
    return StringField(
        label,
        [DataRequired(), Length(max=200)],
        filters=[lambda text: (text or "").strip()],
        description=description,
        render_kw=attributes,
    )


def messages(count: int) -> tuple[str, ...]:
    return (
        gettext("This field is required."),
        gettext("Invalid input."),
        gettext("Invalid email address."),
        gettext("Invalid URL."),
        gettext("Not a valid choice."),
        gettext("Invalid Choice: could not coerce."),
        gettext("Invalid choice(s): one or more data inputs could not be coerced."),
        ngettext(
            "'%(value)s' is not a valid choice for this field.",
            "'%(value)s' are not valid choices for this field.",
            count,
        ),
        gettext("Not a valid date value."),
        gettext("Not a valid datetime value."),
        gettext("Not a valid time value."),
        gettext("Not a valid integer value."),
        gettext("Not a valid decimal value."),
        gettext("Not a valid float value."),
        gettext("Number must be at least %(min)s."),
        gettext("Number must be at most %(max)s."),
        gettext("Number must be between %(min)s and %(max)s."),
        gettext("Field must be between %(min)d and %(max)d characters long."),
        ngettext(
            "Field must be at least %(min)d character long.",
            "Field must be at least %(min)d characters long.",
            count,
        ),
        ngettext(
            "Field cannot be longer than %(max)d character.",
            "Field cannot be longer than %(max)d characters.",
            count,
        ),
    )


def parsed_field(
    label: str, parse: Callable[[str], Any], description: str = "", *, required: bool = False, rows: int = 0
) -> Any:
    """Makes a field that is read like a table's cell. Once valid, `value` holds that, or None if blank."""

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


def teaching_date_fields() -> tuple[DateField, DateField]:
    odd = lazy_gettext("Its week counts as the first odd week.")
    return (
        DateField(lazy_gettext("First day of teaching"), [InputRequired()], description=odd),
        DateField(lazy_gettext("Last day of teaching"), [InputRequired()]),
    )


def day_choices(days: Iterable[str]) -> list[SelectChoice]:
    return [SelectChoice(day, write_day(day)) for day in days]
