"""The fields of records and settings, read by the same parsers as the cells of an imported table."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from portal.messages import Message, say
from portal.models.accounts import User
from portal.services.common.errors import RefusedError
from portal.services.common.mail import is_address
from portal.tables.values import BadValueError, identifier, list_of, long_number, number, time_of_day

Control = Literal["text", "number", "decimal", "date", "flag", "one", "several"]
Choices = Mapping[str, Message | str]
Typed = str | bool | list[str]  # a flag is ticked, and several are chosen
_LONGEST = 1000
_LETTER = r"[A-Za-z][A-Za-z/]{0,2}[+-]?"


@dataclass(frozen=True)
class Field:
    """One thing that the office types about a record: its label, its control, and how it is parsed."""

    name: str  # the model's column
    label: Message
    parse: Callable[[str], Any] = str
    help: Message | None = None
    control: Control = "text"
    required: bool = False
    blank: object = ""  # stored when nothing is typed
    write: Callable[[Any], str] = str  # the reverse of `parse`
    choices: Callable[[User, Any], Choices] | None = None  # for this user, and the value stored now
    section: Message | None = None  # a heading that starts with this field

    def read(self, typed: Typed) -> Any:
        if isinstance(typed, bool):
            return typed
        text = typed.strip() if isinstance(typed, str) else typed
        try:
            if self.required and not text:
                raise BadValueError(say("This field is required."))
            if isinstance(text, list):
                return list(dict.fromkeys(text))
            if len(text) > _LONGEST or "\0" in text:
                raise BadValueError(say("Use plain text of at most {count} characters.", count=_LONGEST))
            return self.parse(text) if text else self.blank
        except BadValueError as error:
            raise RefusedError(error.causes[0], field=self.name) from error
        except ValueError as error:  # an id that no list offered
            raise RefusedError(say("Not a valid choice."), field=self.name) from error

    def show(self, value: Any) -> Typed:
        if self.control == "flag":
            return bool(value)
        if self.control == "several":
            return list(value or ())
        return "" if value is None else self.write(value)


def make_flag_field(name: str, label: Message, help: Message | None = None) -> Field:
    return Field(name, label, help=help, control="flag")


def make_number_field(name: str, label: Message, limits: tuple[int, int], **more: Any) -> Field:
    more.setdefault("blank", None)
    return Field(name, label, number(*limits), control="number", **more)


def fill_record(
    user: User, record: object, fields: Iterable[Field], typed: Mapping[str, Typed]
) -> list[Field]:
    """Sets the fields that `typed` has, and returns those that changed."""
    changed = []
    for field in (each for each in fields if each.name in typed):
        given, old = typed[field.name], getattr(record, field.name)
        if field.choices:
            chosen = set(given) if isinstance(given, list) else {str(given)} - {""}
            if not chosen <= field.choices(user, old).keys():
                raise RefusedError(say("Not a valid choice."), field=field.name)
        if (value := field.read(given)) != old:
            setattr(record, field.name, value)
            changed.append(field)
    return changed


def format_record(record: object, fields: Iterable[Field]) -> dict[str, Typed]:
    return {field.name: field.show(getattr(record, field.name)) for field in fields}


def parse_words(text: str) -> list[str]:
    return list(list_of(str)(text))


def _parse_email(text: str) -> str:
    if not is_address(text):
        raise BadValueError(say("“{value}” is not an e-mail address.", value=text))
    return text


def parse_clock_times(text: str) -> list[int]:
    times = sorted(set(map(time_of_day, re.findall(r"[^;,\s]+", text))))
    return times or [time_of_day(text)]


def parse_grade_letter(text: str) -> str:
    if not re.fullmatch(_LETTER, text):
        raise BadValueError(say("“{value}” is not a letter such as D or E.", value=text))
    return text.upper()


def parse_grades(text: str) -> dict[str, float]:
    """Parses `A 80; B 70` into each letter's least mark, the best first."""
    steps: dict[str, float] = {}
    for item in parse_words(text) or [text]:
        match = re.fullmatch(rf"({_LETTER})[\s:=]*([0-9]{{1,3}}([.,][0-9]{{1,2}})?)", item)
        if not match or (least := float(match[2].replace(",", "."))) > 100:
            raise BadValueError(say("“{value}” is not a letter and a mark to 100, as in A 80.", value=item))
        if match[1].upper() in steps or least in steps.values():
            raise BadValueError(say("“{value}” repeats a letter or a mark.", value=item))
        steps[match[1].upper()] = int(least) if least.is_integer() else least
    return dict(sorted(steps.items(), key=lambda step: -step[1]))


CODE = Field(
    "code", say("Code"), identifier, say("Short, and used in tables. It cannot change later."), required=True
)
NAME = Field("name", say("Name"), required=True)
EMAIL = Field("email", say("E-mail"), _parse_email)
PHONE = Field("phone", say("Phone"), long_number)
