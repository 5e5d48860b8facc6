"""Compares what a form was shown, what is stored now and what was typed, one field at a time."""

import json
from collections.abc import Mapping
from datetime import date
from typing import Any

from wtforms import BooleanField, Field, SelectField, SelectMultipleField

from portal.messages import Day, Message, Value, say

Text = str | list[str]  # a field's value, as it is compared


def read_text(field: Field) -> Text:
    if isinstance(field, SelectMultipleField):
        return [str(each) for each in field.data or ()]
    if field.data is None or field.data is False:
        return ""
    return "\n".join(str(field.data).strip().splitlines())


def copy_with(field: Field, value: object) -> Field:
    twin = object.__new__(type(field))  # `copy` would give an unbound field
    vars(twin).update(vars(field))
    twin.process(None, value)
    return twin


def put_value(field: Field, value: object) -> None:
    """Gives the field this value, as though it had been typed."""
    field.process(None, value)
    text = read_text(field)
    field.raw_data = [*text] if isinstance(text, list) else [text] if text else []


def format_shown(fields: Mapping[str, Field]) -> str:
    return json.dumps({name: read_text(field) for name, field in fields.items()}, separators=(",", ":"))


def parse_shown(sent: str | None) -> dict[str, Text]:
    try:
        shown: Any = json.loads(sent or "")
        return {
            name: list(map(str, text)) if isinstance(text, list) else str(text)
            for name, text in shown.items()
        }
    except (ValueError, AttributeError, RecursionError):
        return {}


def is_untouched(field: Field, shown: Text | None) -> bool:
    """Whether the user left the field as it was shown, or their page did not have it."""
    if isinstance(field, BooleanField | SelectMultipleField):  # these send nothing when nothing is ticked
        return read_text(field) == shown
    return not field.raw_data or read_text(field) == shown


def merge_ticks(shown: list[str], stored: list[str], typed: list[str]) -> list[str]:
    """Applies the user's ticks and unticks to those stored. Each box is its own field, so none conflicts."""
    kept = [each for each in stored if each in typed or each not in shown]
    return kept + [each for each in typed if each not in shown and each not in stored]


def describe_conflict(typed: Field, stored: Field) -> Message:
    return say(
        "{field}: saved meanwhile is “{stored}”, and yours is “{typed}”.",
        field=str(typed.label.text),
        stored=_describe_value(stored),
        typed=_describe_value(typed),
    )


def _describe_value(field: Field) -> Value:
    choices: Any = field.iter_choices() if isinstance(field, SelectField) else ()
    if chosen := [each for each in choices if each.selected]:
        return "; ".join(str(each.label) for each in chosen)
    if isinstance(field.data, date):
        return Day(field.data.isoformat())
    text = read_text(field)
    return ("; ".join(text) if isinstance(text, list) else text) or "–"
