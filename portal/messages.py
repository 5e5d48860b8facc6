"""Sentences that are composed now, perhaps stored, and put into the reader's language later."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

Value: TypeAlias = "str | int | Day | Message | Series"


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

        template, written = translate(self.template), {name: write(v) for name, v in self.values.items()}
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
