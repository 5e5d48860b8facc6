"""The base of every form."""

import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from flask_babel import get_translations, gettext, lazy_gettext, ngettext
from flask_wtf import FlaskForm
from markupsafe import Markup
from wtforms import DateField, Field, HiddenField, SelectChoice, StringField, TextAreaField
from wtforms.validators import DataRequired, InputRequired, Length, Regexp, ValidationError

from portal.messages import Message, say
from portal.services.common.errors import NotAllowedError, RefusedError, TooOftenError
from portal.services.common.transaction import transaction
from portal.tables.values import BadValueError, time_of_day
from portal.web.common import merging
from portal.web.common.kept_forms import typist_field
from portal.web.common.language import in_words, write_day
from portal.web.common.seen import CHANGED, was_seen

Stored = Callable[[], Mapping[str, Any]]
_NOTHING = "-"


class Form(FlaskForm):  # type: ignore[misc]
    """A form. One that edits takes `stored`, one that decides takes `about`, and both save in `saving`.

    `stored` reads the stored values by field, which fill the form unless another keyword proposes a value.
    `about` reads the fingerprint of whatever else the page shows that the user's answer rests on, or
    None while there is nothing that they could have missed.
    """

    refusal: RefusedError | None = None
    blank_if_omitted = False  # otherwise a field that a request omits keeps its stored value
    ordered: tuple[str, ...] = ()  # lists that are one value, and not a set of ticks

    shown_values = HiddenField()
    seen = HiddenField()

    def __init__(
        self, *, stored: Stored | None = None, about: Callable[[], str | None] | None = None, **given: Any
    ) -> None:
        self._stored, self._about = stored, about
        values = stored() if stored else {}
        is_sent = self.is_submitted() and "formdata" not in given
        if stored and not (is_sent and self.blank_if_omitted):
            given["data"] = values
        super().__init__(**given)
        self.knows_shown = bool(merging.parse_shown(self.shown_values.data))
        if not stored:
            del self.shown_values
        elif not self.knows_shown:
            self.shown_values.data = merging.format_shown(self._copy_fields(values))
        if not about:
            del self.seen
        elif not self.seen.data:
            self.seen.data = about() or _NOTHING

    class Meta:
        def get_translations(self, form: FlaskForm) -> object:
            """Returns our catalogue, since WTForms has no Indonesian: see `messages`."""
            return get_translations()

    def hidden_tag(self, *fields: str) -> Markup:
        return Markup(super().hidden_tag(*fields)) + typist_field()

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

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Opens a transaction, in which the form's data becomes what is stored now plus the user's changes.

        It refuses if somebody else changed the same field, or what the form is about. The form then knows
        the present values, so sending it again goes through. Call it inside `showing_refusal`.
        """
        with transaction():
            present = self._copy_fields(self._stored() if self._stored else {})
            shown = merging.parse_shown(self.shown_values.data) if self.knows_shown and present else {}
            touched = [name for name in present if not merging.is_untouched(self[name], shown.get(name))]
            is_repeat = bool(touched) and all(self._agrees(present[name]) for name in touched)
            conflicts = self._merge(shown, present, touched) if shown else []
            if self._about:
                self.seen.data = self._about() or _NOTHING
                if not (is_repeat or self.seen.data == _NOTHING or was_seen(self.seen.data)):
                    raise RefusedError(CHANGED, conflicts)
            if conflicts:
                message = say(
                    "Somebody changed the same thing while this page was open, so nothing was saved. "
                    "What you typed is still below. Send it again to replace theirs."
                )
                raise RefusedError(message, conflicts)
            if self.errors:
                raise RefusedError(say("Nothing was saved. Correct the marked fields."))
            yield

    def meaning_of(self, field: Field) -> object:
        """Returns what a field's text stands for, so that two spellings of one value are no conflict."""
        text = merging.read_text(field)
        return text if isinstance(text, list) else text.split()

    def _copy_fields(self, values: Mapping[str, Any]) -> dict[str, Field]:
        return {name: merging.copy_with(self[name], value) for name, value in values.items() if name in self}

    def _agrees(self, stored: Field) -> bool:
        return self.meaning_of(self[stored.short_name]) == self.meaning_of(stored)

    def _merge(
        self, shown: Mapping[str, merging.Text], present: Mapping[str, Field], touched: list[str]
    ) -> list[Message]:
        """Takes over what others have changed, and marks and returns the conflicts."""
        conflicts = {}
        for name, stored in present.items():
            was, now, typed = shown.get(name), merging.read_text(stored), merging.read_text(self[name])
            if name not in touched:
                merging.put_value(self[name], stored.data)
            elif was in (None, now) or self._agrees(stored):
                continue
            elif isinstance(was, list) and isinstance(now, list) and name not in self.ordered:
                merging.put_value(self[name], merging.merge_ticks(was, now, list(typed)))
            else:
                conflicts[name] = merging.describe_conflict(self[name], stored)
        self.shown_values.data = merging.format_shown(present)
        self.validate()
        for name in conflicts:
            self[name].errors = [gettext("Somebody changed this meanwhile.")]
        return list(conflicts.values())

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


def build_form(fields: Mapping[str, Any], base: type[Form] = Form, /, **given: Any) -> Form:
    """Makes a form whose fields depend on the data."""
    form: Form = type("Form", (base,), dict(fields))(**given)
    return form


def read_attributes(row: object, *names: str) -> dict[str, Any]:
    """Reads what a form stores, where its fields are named like the row's attributes. No row is all blank."""
    return {name: getattr(row, name, None) for name in names}


def required_text(label: str, description: str = "", **attributes: str) -> StringField:
    return StringField(
        label,
        [DataRequired(), Length(max=200)],
        filters=[lambda text: (text or "").strip()],
        description=description,
        render_kw=attributes,
    )


def messages(count: int) -> tuple[str, ...]:
    """Lists WTForms' own messages, so that they are extracted into `common.po`. It is never run."""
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
