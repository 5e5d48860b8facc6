"""The base of every form."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from flask_babel import get_translations
from flask_wtf import FlaskForm
from wtforms import HiddenField, StringField
from wtforms.validators import DataRequired, Length, Regexp

from portal.engine.message import say
from portal.services.errors import NotAllowedError, RefusedError, TooOftenError
from portal.tables.values import BadValueError, time_of_day
from portal.web.language import in_words


class Form(FlaskForm):  # type: ignore[misc]
    refusal: RefusedError | None = None

    class Meta:
        def get_translations(self, form: FlaskForm) -> object:
            """WTForms has no Indonesian, so its messages are in our catalogue: see `wtforms_messages`."""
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
        """The clock time typed into a field. Call it inside `showing_refusal`."""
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
    """Its `key` lets a service make one thing of a form that is sent twice."""

    key = HiddenField(default=lambda: secrets.token_hex(16), validators=[Regexp(r"[0-9a-f]{32}\Z")])


def required_text(label: str, description: str = "", **attributes: str) -> StringField:
    return StringField(
        label,
        [DataRequired(), Length(max=200)],
        filters=[lambda text: (text or "").strip()],
        description=description,
        render_kw=attributes,
    )
