"""Sentences that are composed now, perhaps stored, and put into the reader's language later."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

Value: TypeAlias = "str | int | Day | Message | Series"

_COUNTED = (
    "cell|character|class|column|credit|day|duty|exam|examiner|file|hour|lecturer|letter|line|meeting|minute|"
    "notice|number|panel|period|point|room|row|scenario|seat|section|session|sheet|slot|student|time|week"
)
_PLURAL_ENDINGS = {"class": "classes", "duty": "duties"}
_NOUNS = {_PLURAL_ENDINGS.get(noun, f"{noun}s"): noun for noun in _COUNTED.split("|")}
_VERBS = {"are": "is", "have": "has", "need": "needs", "start": "starts"}
_VALUE = r"(?:\{\w+\}|%\(\w+\)[ds])"
# What follows a count: “of {total}”, then a noun, then a verb, of which each may be missing.
_AFTER_A_COUNT = (
    rf"(?P<share> of (?:the )?{_VALUE})?"
    rf"(?:(?P<kind> open | more | letter | )(?P<noun>{'|'.join(_NOUNS)})\b)?"
    rf"(?:(?P<aside>, [^,.]+, | )(?P<verb>{'|'.join(_VERBS)})\b)?"
)


@dataclass(frozen=True)
class Day:
    """A weekday (`Mon`) or an ISO date, which each language writes in its own way."""

    day: str


@dataclass(frozen=True)
class Series:
    items: tuple[Value, ...]
    separator: str = ", "


@dataclass(frozen=True)
class Message:
    """An English template with `{named}` values. Users' text goes only into the values."""

    template: str
    values: Mapping[str, Value] = field(default_factory=dict)

    def render(self, translate: Callable[[str], str] = str, write_day: Callable[[str], str] = str) -> str:
        def write(value: Value) -> str:
            match value:
                case Message():
                    return value.render(translate, write_day)
                case Day():
                    return write_day(value.day)
                case Series():
                    return value.separator.join(map(write, value.items))
            return str(value)

        template = agree(translate(self.template), self.values)
        written = {name: write(value) for name, value in self.values.items()}
        for name, text in written.items():
            if text.endswith("."):  # most lecturers' names do, and that stop also ends the sentence
                template = template.replace(f"{{{name}}}.", f"{{{name}}}")
        return template.format_map(written)

    def __str__(self) -> str:
        return self.render()

    def to_json(self) -> dict[str, Any]:
        return {"template": self.template, "values": {name: _to_json(v) for name, v in self.values.items()}}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Message":
        return cls(data["template"], {name: _from_json(v) for name, v in data["values"].items()})


def say(template: str, /, **values: Value) -> Message:
    """The catalogue is extracted from calls of this function, so `template` must be a literal."""
    return Message(template, values)


def as_message(value: Value) -> Message:
    """With no words of its own around it."""
    return Message("{it}", {"it": value})


def series(items: Iterable[Value], separator: str = ", ") -> Series:
    return Series(tuple(items), separator)


def _to_json(value: Value) -> Any:
    match value:
        case Message():
            return value.to_json()
        case Day():
            return {"day": value.day}
        case Series():
            return {"items": [_to_json(item) for item in value.items], "separator": value.separator}
    return value


def _from_json(data: Any) -> Value:
    if isinstance(data, str | int):
        return data
    if "day" in data:
        return Day(data["day"])
    if "items" in data:
        return series(map(_from_json, data["items"]), data["separator"])
    return Message.from_json(data)


def agree(template: str, values: Mapping[str, object]) -> str:
    """Puts the English noun and verb after each count of 1 into the singular.

    So a template is written once, in the plural, and stays the key under which it is stored and translated.
    """

    def singular(found: re.Match[str]) -> str:
        words = found.groupdict("")
        noun = words["noun"] if words["share"] else _NOUNS.get(words["noun"], "")
        verb = _VERBS.get(words["verb"], "")
        return "".join((words["count"], words["share"], words["kind"], noun, words["aside"], verb))

    ones = [name for name, value in values.items() if value == 1]
    for name in sorted(ones, key=lambda name: max(template.find(f"{{{name}}}"), template.find(f"%({name})"))):
        template = re.sub(rf"(?P<count>\{{{name}\}}|%\({name}\)[ds]){_AFTER_A_COUNT}", singular, template)
    return template
