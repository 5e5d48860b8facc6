"""Which lecturer a name, a code or a number means."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from portal.messages import say
from portal.tables.faults import Findings, Place
from portal.tables.guidance import Guidance
from portal.tables.office.likeness import similar
from portal.tables.office.names import Name, is_code, read_name
from portal.tables.office.vocabulary import squeeze, words_of
from portal.tables.reading import Question

_MOST_QUESTIONS = 300


@dataclass(eq=False)
class Person:
    id: str
    name: str
    codes: set[str] = field(default_factory=set)
    place: Place | None = None  # where the files first name them
    listed: bool = False  # a row of the files describes them
    known: bool = False  # the portal has them already
    spellings: dict[str, None] = field(default_factory=dict)


class Directory:
    """Spellings that differ in case, spacing, punctuation or titles are one person. Others are questions."""

    def __init__(self, guidance: Guidance, findings: Findings) -> None:
        self.findings = findings
        self.people: dict[str, Person] = {}
        self.questions: list[Question] = []
        self._same = {read_name(name).key: code for name, code in guidance.same.items()}
        self._by_code: dict[str, list[Person]] = defaultdict(list)
        self._by_name: dict[str, list[Person]] = defaultdict(list)
        self._plain: list[str] = []
        self._named: list[Person] = []
        for each in guidance.lecturers:
            self._add(Person(each.id, each.name, known=True), [each.nip])

    def enlist(self, code: str, name: str, codes: list[str], place: Place, exact: bool = False) -> Person:
        """A row of a list of lecturers. `codes` are its code and numbers; an `exact` one keeps its code."""
        written = read_name(name or code)
        person = self.people.get(code) if codes else None
        if not (person or exact):
            numbers = [each for each in codes if each.isdigit() and len(each) > 5]
            known = [each for number in numbers for each in self._by_code[_plain_code(number)]]
            alike = [each for each in self._by_name[written.key] if not _is_another(each, codes, place)]
            person = known[0] if known else self._answer(written) or self._one_of(alike, written, place)
        if person is None:
            if not exact:
                self._ask(written, place, skip_listed=bool(codes))
            person = self._add(Person(code, name), codes)
        self._index(person, codes, name)
        person.place, person.listed = person.place or place, True
        return person

    def find(self, text: str, place: Place) -> Person | None:
        if text in self.people:
            return self.people[text]
        written = read_name(text)
        coded = self._by_code[_plain_code(written.number or text)]
        found = [each for each in coded if each.listed] or coded
        if len(found) == 1:
            return found[0]
        return self._answer(written) or self._one_of(self._by_name[written.key], written, place)

    def mention(self, text: str, place: Place) -> Person:
        written = read_name(text)
        if (person := self.find(text, place)) is None:
            self._ask(written, place)
            code = self._same.get(written.key) or written.number or (text if is_code(text) else written.bare)
            person = self.people.get(code) or self._add(
                Person(code, "" if code == written.full else written.full), []
            )
        person.place = person.place or place
        if not (person.name and _plain_code(text) in person.codes):
            person.spellings[written.full] = None
        return person

    def is_declared_new(self, person: Person) -> bool:
        return self._same.get(read_name(person.name or person.id).key) == ""

    def _add(self, person: Person, codes: Iterable[str]) -> Person:
        self.people[person.id] = person
        self._index(person, [person.id, *codes], person.name or person.id)
        self._plain.append(" ".join(words_of(read_name(person.name or person.id).bare)))
        self._named.append(person)
        return person

    def _index(self, person: Person, codes: Iterable[str], name: str) -> None:
        for code in {_plain_code(each) for each in codes if each} - person.codes:
            person.codes.add(code)
            self._by_code[code].append(person)
        if (key := read_name(name).key) and person not in self._by_name[key]:
            self._by_name[key].append(person)

    def _answer(self, written: Name) -> Person | None:
        return self.people.get(self._same.get(written.key, ""))

    def _one_of(self, alike: list[Person], written: Name, place: Place) -> Person | None:
        """Namesakes are told apart by their titles, or not at all."""
        titled = [each for each in alike if squeeze(each.name) == squeeze(written.full)]
        if len(alike) < 2 or len(titled) == 1:
            return next(iter(titled or alike), None)
        if not any(each.name == written.full for each in self.questions):
            self.questions.append(
                Question(written.full, tuple((each.id, each.name) for each in alike), place)
            )
            cause = say(
                "Several lecturers are called “{name}”. Write the code of the one who is meant.",
                name=written.bare,
            )
            self.findings.fault(place, cause)
        return alike[0]

    def _ask(self, written: Name, place: Place, skip_listed: bool = False) -> None:
        if written.key in self._same or is_code(written.full) or len(self.questions) >= _MOST_QUESTIONS:
            return
        near = (self._named[index] for index in similar(" ".join(words_of(written.bare)), self._plain))
        # Two rows of a list that gives each a code are two people, and so are two with different numbers.
        candidates = [each for each in near if not (skip_listed and (each.listed or each.id.isdigit()))]
        if candidates:
            self.questions.append(
                Question(written.full, tuple((each.id, each.name or each.id) for each in candidates), place)
            )


def _plain_code(code: str) -> str:
    return re.sub(r"\s|(?<=\d)\.0$", "", code).casefold().lstrip("0") if len(code) > 5 else code.casefold()


def _is_another(person: Person, codes: list[str], place: Place) -> bool:
    """A namesake with another number of the same kind, or with another code in the same list."""
    if (
        codes
        and person.listed
        and person.place
        and person.place.file == place.file
        and person.place.sheet == place.sheet
    ):
        return True
    theirs = {len(each) > 12 for each in person.codes if each.isdigit() and len(each) > 5}
    return any((len(each) > 12) in theirs for each in codes if each.isdigit() and len(each) > 5)
