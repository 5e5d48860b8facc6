"""Makes the tables agree: one spelling for each lecturer, room, programme and field."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from portal.messages import say, series
from portal.tables.faults import Place
from portal.tables.office.directory import Directory, Person
from portal.tables.office.draft import Draft
from portal.tables.office.names import is_code, is_nobody, read_name
from portal.tables.office.vocabulary import is_word, squeeze, words_of
from portal.tables.records import Record

Columns = Mapping[str, tuple[str, ...]]

LECTURERS: Columns = {
    "classes": ("lecturers",),
    "defenses": ("supervisors", "examiners", "excluded"),
    "schedule": ("examiners",),
}
_ROOMS: Columns = {"classes": ("rooms",), "defenses": ("rooms",), "pins": ("room",), "schedule": ("room",)}
_LABELS: tuple[Columns, ...] = (
    {"lecturers": ("expertise",), "defenses": ("fields",)},
    {
        **dict.fromkeys(("lecturers", "rooms"), ("programmes",)),
        **dict.fromkeys(("students", "classes", "defenses"), ("programme",)),
    },
    {"rooms": ("kind",), "classes": ("room_kind",), "defenses": ("room_kind",)},
    {"classes": ("groups",), "students": ("groups",)},
    {"classes": ("course",)},
    {"defenses": ("stage",)},
)


def link_lecturers(draft: Draft, directory: Directory, closed: bool) -> None:
    """Unless the list is `closed`, whoever is named joins it."""

    def code_of(text: str, place: Place) -> str:
        if is_nobody(text) and not directory.find(text, place):
            remark = say("“{name}” is not taken for a lecturer.", name=text)
            draft.findings.note_once(Place(place.file, place.sheet), remark)
            return ""
        return directory.mention(text, place).id

    def subject(text: str, place: Place) -> str:
        is_a_name = read_name(text).bare != text and not is_code(text)
        return directory.mention(text, place).id if is_a_name or directory.find(text, place) else text

    _rewrite(draft, LECTURERS, code_of)
    _rewrite(draft, {"availability": ("who",)}, subject)
    named = [each for each in directory.people.values() if each.place]
    renamed = {each.id: code for each in named if (code := _best_code(each, directory)) != each.id}
    _rewrite(draft, {**LECTURERS, "availability": ("who",)}, lambda code, _: renamed.get(code, code))
    for person in named:
        assert person.place
        code, spellings = renamed.get(person.id, person.id), list(person.spellings)
        if len({*spellings, person.name or person.id}) > 1:
            _note_spellings(draft, person.place, dict.fromkeys([person.name or person.id, *spellings]))
        if not person.listed and (not closed or directory.is_declared_new(person)):
            name = person.name if person.known else _best([person.name, *spellings])
            is_more = person.known or squeeze(name) not in ("", squeeze(code))
            values = {"lecturer": code} | ({"name": name} if name and is_more else {})
            if draft.lists("lecturers"):
                draft.findings.note(
                    person.place,
                    say("{name} is not in the list of lecturers, and is added.", name=name or code),
                )
            draft.begin("lecturers", person.place, derived=True).append(Record(person.place, values))


def link_rooms(draft: Draft, known: Mapping[str, str], derives: bool) -> None:
    own = {each.values["room"]: each.values.get("name", "") for each in draft["rooms"] if each.has("room")}
    rooms = _by_spelling(known) | _by_spelling(own)
    exact, spellings, first = set(own), defaultdict[str, dict[str, None]](dict), dict[str, Place]()

    def code_of(text: str, place: Place) -> str:
        if text in exact:
            return text
        if _room_key(text) not in rooms and is_word(text, "nowhere"):
            remark = say("“{name}” is not taken for a room.", name=text)
            draft.findings.note_once(Place(place.file, place.sheet), remark)
            return ""
        code = rooms.setdefault(_room_key(text), text)
        spellings[code] |= dict.fromkeys((code, text))
        first.setdefault(code, place)
        return code

    _rewrite(draft, _ROOMS, code_of)
    for code, place in first.items():
        if len(spellings[code]) > 1:
            _note_spellings(draft, place, spellings[code])
        if derives and not draft.lists("rooms"):
            if re.search(r"\d\s*[/&,]\s*\w", code):
                draft.findings.note(place, say("“{name}” is taken as one room.", name=code))
            draft.begin("rooms", place, derived=True).append(Record(place, {"room": code}))


def link_labels(draft: Draft) -> None:
    for columns in _LABELS:
        _link_label(draft, columns)


def _link_label(draft: Draft, columns: Columns) -> None:
    first: dict[str, str] = {}
    said: set[str] = set()

    def spelling(text: str, place: Place) -> str:
        usual = first.setdefault("".join(text.casefold().split()), text)
        if usual != text and text not in said:
            said.add(text)
            _note_spellings(draft, place, (usual, text))
        return usual

    _rewrite(draft, columns, spelling)


def _rewrite(draft: Draft, columns: Columns, change: Callable[[str, Place], str]) -> None:
    for table, names in columns.items():
        records = draft[table]
        for index, record in enumerate(records):
            values = dict(record.values)
            for name in filter(record.has, names):
                items = tuple(
                    dict.fromkeys(filter(None, (change(each, record.place) for each in record.items(name))))
                )
                values[name] = items if isinstance(values[name], tuple) else "".join(items)
                if not items:
                    del values[name]
            if values != record.values:
                records[index] = replace(record, values=values)


def _note_spellings(draft: Draft, place: Place, spellings: Iterable[str]) -> None:
    remark = say("These are taken as one: {names}.", names=series((f"“{each}”" for each in spellings), " = "))
    draft.findings.note(Place(place.file, place.sheet), remark)


def _best(spellings: Iterable[str]) -> str:
    return max(spellings, key=lambda each: (each.upper() != each != each.lower(), len(each)))


def _best_code(person: Person, directory: Directory) -> str:
    """Someone who is known by name alone is not shouted just because the first row does."""
    if person.listed or person.known or not person.spellings or person.id.isdigit():
        return person.id
    code = read_name(_best(person.spellings)).bare
    return code if squeeze(code) == squeeze(person.id) and code not in directory.people else person.id


def _by_spelling(rooms: Mapping[str, str]) -> dict[str, str]:
    """Codes by any code or name. A name that several rooms bear names none of them."""
    names = {code: _room_key(name) for code, name in rooms.items() if name}
    bearers = Counter(names.values())
    by_name = {name: code for code, name in names.items() if bearers[name] == 1}
    return by_name | {_room_key(code): code for code in reversed(list(rooms))}


def _room_key(name: str) -> str:
    """`D. 01` is `D.01`, and `R. 201` is `Ruang 201`; but `1.11` is not `11.1`."""
    words = words_of(name)
    words = words[1:] if len(words) > 1 and words[0] in ("r", "rg", "ruang", "ruangan", "room") else words
    return " ".join(words) or name
