"""Every name resolves to exactly one thing."""

from collections.abc import Collection, Iterator, Mapping

from portal.engine.problem import Kind
from portal.messages import Message, say, series
from portal.tables.faults import Findings
from portal.tables.records import Record, Table
from portal.tables.rows import Subject
from portal.tables.suggestions import suggest

# Looking for a near name is slow, and of no use in a list of faults that nobody reads to its end.
_MOST_SUGGESTIONS = 100

_OWN_TABLES: Mapping[Subject, str] = {
    "lecturer": "lecturers",
    "room": "rooms",
    "student": "students",
    "class": "classes",
    "defense": "defenses",
}
_MENTIONS: Mapping[Subject, tuple[tuple[str, str], ...]] = {
    "lecturer": (
        ("classes", "lecturers"),
        ("defenses", "supervisors"),
        ("defenses", "examiners"),
        ("defenses", "excluded"),
        ("schedule", "examiners"),
    ),
    "group": (("classes", "groups"), ("students", "groups")),
    "student": (("defenses", "student"),),
    "room": (("classes", "rooms"), ("defenses", "rooms"), ("pins", "room"), ("schedule", "room")),
    "class": (("classes", "after"), ("pins", "id"), ("schedule", "id")),
    "defense": (("pins", "id"), ("schedule", "id")),
}
_NOUNS: Mapping[Subject, Message] = {
    "lecturer": say("a lecturer"),
    "group": say("a group"),
    "student": say("a student"),
    "room": say("a room"),
    "class": say("a class"),
    "defense": say("a defense"),
}


class Names:
    """What a case knows: the rows of a subject's own table or, where it has none, whatever is mentioned."""

    def __init__(self, kind: Kind, tables: Mapping[str, Table]) -> None:
        self._tables = tables
        self._known: dict[Subject, dict[str, None]] = {}
        for subject in _MENTIONS:
            if subject != ("defense" if kind == "timetable" else "class"):
                own = self._own_table(subject)
                names = [name for record in own or () for name in record.items(subject)]
                if own is None or subject == "student":
                    names += [name for _, _, name in self._mentions(subject)]
                self._known[subject] = dict.fromkeys(names)

    def of(self, subject: Subject) -> Collection[str]:
        return self._known[subject]

    def subjects(self, who: str) -> list[Subject]:
        return (
            ["everyone"]
            if who == "*"
            else [subject for subject, names in self._known.items() if who in names]
        )

    def check(self, findings: Findings) -> None:
        for subject, known in self._known.items():
            own = self._own_table(subject)
            if own is None:
                self._note_lookalikes(subject, findings)
            elif own.complete:
                for record, column, name in self._mentions(subject):
                    if name not in known:
                        cause = say("“{name}” is not in {file}.", name=name, file=own.place.file)
                        findings.fault(record.place, _with_hint(cause, name, known, findings), column)
        if "rooms" not in self._tables:
            self._check_without_rooms(findings)
        self._check_availability(findings)

    def _own_table(self, subject: Subject) -> Table | None:
        return self._tables.get(_OWN_TABLES.get(subject, ""))

    def _mentions(self, subject: Subject) -> Iterator[tuple[Record, str, str]]:
        for table, column in _MENTIONS[subject]:
            for record in self._tables.get(table, ()):
                yield from ((record, column, name) for name in record.items(column))

    def _note_lookalikes(self, subject: Subject, findings: Findings) -> None:
        """With no table to check against, a slip makes a second person, who clashes with nobody."""
        first: dict[str, str] = {}
        seen: set[str] = set()
        for record, column, name in self._mentions(subject):
            if name in seen:
                continue
            seen.add(name)
            other = first.setdefault("".join(name.casefold().split()), name)
            if other != name:
                remark = say("“{name}” and “{other}” count as two different names.", name=name, other=other)
                findings.note(record.place, remark, column)
            elif "," in name and any(part.strip() in self._known[subject] for part in name.split(",")):
                remark = say("“{name}” counts as one name. Separate the items of a list with “;”.", name=name)
                findings.note(record.place, remark, column)

    def _check_without_rooms(self, findings: Findings) -> None:
        for record in self._tables.get("pins", ()):
            if record.has("room"):
                findings.fault(
                    record.place, say("A pin can name a room only if there is a rooms table."), "room"
                )
        for table in self._tables.values():
            for column in ("rooms", "room_kind"):
                if any(record.has(column) for record in table):
                    findings.note(
                        table.place, say("There is no rooms table, so no rooms are assigned."), column
                    )

    def _check_availability(self, findings: Findings) -> None:
        sure = all(self._is_fully_known(subject) for subject in self._known)
        everything = [name for names in self._known.values() for name in names]
        for record in self._tables.get("availability", ()):
            for who in record.items("who"):
                subjects = self.subjects(who)
                if len(subjects) > 1:
                    kinds = series(_NOUNS[subject] for subject in subjects)
                    cause = say(
                        "“{name}” names more than one thing: {kinds}. Rename one.", name=who, kinds=kinds
                    )
                    findings.fault(record.place, cause, "who")
                elif not subjects and sure:
                    cause = say(
                        "“{name}” is not a lecturer, group, student, room, class or defense.", name=who
                    )
                    findings.fault(record.place, _with_hint(cause, who, everything, findings), "who")

    def _is_fully_known(self, subject: Subject) -> bool:
        if (own := self._own_table(subject)) and subject != "student":
            return own.complete
        sources = [
            (self._tables[name], column) for name, column in _MENTIONS[subject] if name in self._tables
        ]
        return (own is None or own.complete) and all(
            table.complete and not any(column in record.broken for record in table)
            for table, column in sources
        )


def _with_hint(cause: Message, name: str, known: Collection[str], findings: Findings) -> Message:
    return suggest(cause, name, known) if len(findings.faults) < _MOST_SUGGESTIONS else cause
