"""Removes who a person was, for good. Exams, marks, loads and letter numbers stay."""

import json
import re
import secrets
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sqlalchemy import JSON, Column, ColumnElement, Table, Text, cast, delete, or_, select, update

from portal import page_paths
from portal.messages import Message, say
from portal.models.absences import Excuse
from portal.models.accounts import User, new_session_key
from portal.models.activities import Activity, Defense
from portal.models.audit import AuditEntry
from portal.models.availability import Availability, Pin
from portal.models.base import Base
from portal.models.database import any_row, db
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.groups import Group
from portal.models.letters import Letter, Signer
from portal.models.marks import MarkSheet
from portal.models.notices import Notice
from portal.models.plans import Plan
from portal.models.registrations import ENDED, Document, Registration
from portal.models.results import Result
from portal.models.revisions import Revision, SignOff
from portal.models.scenarios import Scenario
from portal.models.stages import Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.models.uploads import Import, ImportChoice
from portal.models.versions import Placement, Seat, Version
from portal.services.accounts.links import drop_links
from portal.services.accounts.sign_in import confirm_password
from portal.services.admin.personal_data import Person, RowsByModel, list_column_values
from portal.services.bookings.in_force import read_tenures
from portal.services.common.access import is_administrator
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import today
from portal.services.common.files import discard_file
from portal.services.common.transaction import transaction
from portal.services.plans.pinning import rename_examiner

_BLANK = {
    **dict.fromkeys(("name", "nip", "email", "phone", "note", "rank"), ""),
    "gpa": None,
    "credits": None,
}
GONE = "—"
WRITTEN = {
    Thesis: ("title", "note"),
    Defense: ("title",),
    SupervisionLog: ("summary", "note"),
    Registration: ("note",),
    MarkSheet: ("notes",),
    Result: ("note",),
}
_TYPED_DETAILS = ("title", "note", "reason")  # of an audit entry
_PAGES: dict[Any, str] = {
    Thesis: page_paths.THESIS,
    Registration: page_paths.REGISTRATION,
    Defense: page_paths.EXAM,
}
_IDENTIFYING = ("code", "name", "username", "nip", "email", "phone", "title")
_NAMED = (Lecturer, Student, User, Thesis, Defense, Room, Course, Programme, Stage, Group, Activity)
_FREE_TEXTS = {
    *("note", "notes", "summary", "reason", "declined_with", "answer"),
    *("subject_name", "on_behalf_of", "signed_by", "plans.name", "scenarios.name"),
}

# Their lists hold fields, days and programmes, or the faculty's own name. Decisions hold only codes.
_NOT_PEOPLES = (
    "faculty",
    "letterhead",
    "lecturers",
    "rooms",
    "semesters",
    "availability",
    "theses",
    "defenses",
    "versions.decisions",
)
_NOT_TYPED = ("template", "kind", "day", "rule")  # keys in JSON
_SHORTEST_INSIDE = 3  # anything shorter is replaced only where it is the whole text


def list_anonymising_blockers(person: Person) -> Iterator[Message]:
    """Yields what must be done before this person can be anonymised."""
    if not all(each.archived for each in (person.lecturer, person.student) if each):
        yield say("Archive their record first, under Records.")
    if person.account and not person.account.archived:
        yield say("Close their account first, under Accounts.")
    if any_row(Registration, person.studies()[Registration], Registration.state.not_in(ENDED)):
        yield say("Close their exam first.")
    running = [
        each.id for each, tenure in read_tenures(Plan.last_day >= today()).items() if tenure.last >= today()
    ]
    if any_row(Placement, Placement.version_id.in_(running), Placement.seats.any(person.named_in(Seat))):
        yield say("They are in a published schedule that is not over yet.")
    if (lecturer := person.lecturer) and any_row(
        Signer, (Signer.name == lecturer.label) | ((Signer.nip == lecturer.nip) & (Signer.nip != ""))
    ):
        yield say("They still sign letters. Name another signer first.")


def anonymise_person(user: User, person: Person, password: str) -> None:
    """Replaces a person by a random alias and erases their texts and files, for an administrator."""
    require(is_administrator(user))
    confirm_password(user, password)
    with transaction():
        if obstacles := list(list_anonymising_blockers(person)):
            raise RefusedError(say("This person cannot be anonymised yet."), obstacles)
        alias = f"anon-{secrets.token_hex(5)}"
        _replace_copies(person, alias)
        _erase_studies(person)
        _erase_records(person, alias)
        audit(user, "person.anonymise", person.records[0])


def _erase_studies(person: Person) -> None:
    studies = person.studies()
    db.session.execute(delete(SignOff).where(studies[SignOff]))
    for holder in (Document, Revision):
        for row in db.session.scalars(select(holder).where(studies[holder])).all():
            assert isinstance(row, Document | Revision)
            db.session.delete(row)
            discard_file(row.file)
    for model, columns in WRITTEN.items():
        for column in (getattr(model, name) for name in columns):
            db.session.execute(update(model).where(studies[model], column != "").values({column: GONE}))


def _erase_records(person: Person, alias: str) -> None:
    for model in (Excuse, Availability):
        db.session.execute(delete(model).where(person.named_in(model)))
    db.session.execute(delete(Import).where(~Import.confirmed))  # their files cannot be searched
    db.session.execute(update(Import).values(name_answers={}))
    if person.lecturer:
        _rename_lecturer(person.lecturer.code, alias)
    for record in person.records:
        for column, blank in (_BLANK | {"code": alias, "username": alias}).items():
            if hasattr(record, column):
                setattr(record, column, blank)
    if account := person.account:
        account.password_hash = account.calendar_key = account.campus_identity = account.language = None
        account.roles, account.session_key = [], new_session_key()
        drop_links(account)


def _rename_lecturer(code: str, alias: str) -> None:
    """Replaces or drops a lecturer's code where it stands in for a key: pins, scenarios, import choices."""
    for pin in db.session.scalars(select(Pin)):
        pin.examiners = [alias if each == code else each for each in pin.examiners]
    for key, decisions in db.session.execute(select(Version.id, Version.decisions)).all():
        if (renamed := rename_examiner(decisions, code, alias)) != decisions:
            db.session.execute(update(Version).filter_by(id=key).values(decisions=renamed))
    for scenario in db.session.scalars(select(Scenario)):
        scenario.wishes = {key: each for key, each in scenario.wishes.items() if key != code}
    for choice in db.session.scalars(select(ImportChoice).filter_by(topic="name")).all():
        if choice.value["code"] in (code, alias):
            db.session.delete(choice)


def _replace_copies(person: Person, alias: str) -> None:
    """Replaces the person's names and texts wherever they were copied, and deletes the notices about them."""
    names, studies = _read_names(person), person.studies()
    written, entries = _read_written_texts(studies), _is_entry_about(person.own_rows() | studies)
    replacements = {name: GONE if name in written else alias for name in names}
    others = _find_similar_names(person, names)

    db.session.execute(delete(Notice).where(person.named_in(Notice) | _is_about_studies(studies)))
    _scrub(Scrubber(dict.fromkeys(written, GONE)), {Letter: studies[Letter]})
    _scrub(Scrubber(_keep_unshared(replacements, others), others))
    # A name that another shares is replaced only in the rows that are known to be about this person.
    telling = {name: new for name, new in replacements.items() if _is_telling(name)}
    _scrub(Scrubber(telling, others - names), {Letter: _is_their_letter(person, studies)})
    _scrub(Scrubber(replacements, others - names), {AuditEntry: entries})

    for entry in db.session.scalars(select(AuditEntry).where(entries)):
        entry.details = {key: each for key, each in entry.details.items() if key not in _TYPED_DETAILS}
    for number, exam in enumerate(db.session.scalars(select(Defense).where(studies[Defense])).all(), 1):
        if any(name in exam.code for name in names):  # an import may name an exam by its student
            exam.code = f"{alias}-{number}"


def _find_similar_names(person: Person, names: set[str]) -> set[str]:
    """Finds the names of other people and things that are, or contain, one of these."""
    folded = {name.casefold() for name in names}
    return {other for other in _read_other_names(person) if any(name in other.casefold() for name in folded)}


def _keep_unshared(replacements: dict[str, str], others: set[str]) -> dict[str, str]:
    """Keeps the replacements whose name can mean nobody else. A short number could be anything."""
    shared = {each.casefold() for each in others}
    shared |= {name for name in replacements if name.isdecimal() and not _is_telling(name)}
    return {name: new for name, new in replacements.items() if name.casefold() not in shared}


def _read_written_texts(studies: RowsByModel) -> set[str]:
    """Reads the titles and notes of a person's studies, and each line of them, as a letter may quote one."""
    texts = {
        text
        for model, columns in WRITTEN.items()
        for column in columns
        for text in list_column_values(getattr(model, column), studies[model])
    }
    return set(filter(_is_telling, texts | {line.strip() for text in texts for line in text.splitlines()}))


def _is_about_studies(studies: RowsByModel) -> ColumnElement[bool]:
    """Whether a notice links to these studies, and so may quote titles and notes, as an SQL condition."""
    links = [
        page.format(key)
        for model, page in _PAGES.items()
        for key in list_column_values(model.id, studies[model])
    ]
    return or_(Notice.link.in_(links), *(Notice.link.startswith(f"{each}#") for each in links))


def _is_their_letter(person: Person, studies: RowsByModel) -> ColumnElement[bool]:
    """Whether a letter is of their exams, or of a whole round where no namesake sat, as an SQL condition."""
    if person.student is None:
        return studies[Letter]
    namesakes = Thesis.student.has((Student.name == person.student.label) & (Student.id != person.student.id))
    rounds, shared = (
        {exam.plan_id for exam in db.session.scalars(select(Defense).where(whose))}
        for whose in (studies[Defense], Defense.thesis.has(namesakes))
    )
    return studies[Letter] | (Letter.defense_id.is_(None) & Letter.plan_id.in_(rounds - shared))


def _is_entry_about(rows: RowsByModel) -> ColumnElement[bool]:
    subjects = [
        f"{model.__tablename__}/{key}"
        for model, theirs in rows.items()
        for key in db.session.scalars(select(model.id).where(theirs))
    ]
    return AuditEntry.subject.in_(subjects)


def _read_names(person: Person) -> set[str]:
    """Reads all that identifies a person, with the former names and titles that only the audit trail has."""
    records, studies = person.own_rows(), person.studies()
    names = {getattr(each, column, "") for each in person.records for column in _IDENTIFYING}
    for model in (Thesis, Defense):
        names.update(db.session.scalars(select(model.title).where(studies[model])))
    named = records | {Thesis: studies[Thesis]}
    for entry in db.session.scalars(select(AuditEntry).where(_is_entry_about(named))):
        names.update((entry.subject_name, str(entry.details.get("title") or "")))
    if person.account and not person.account.roles and person.account.username == person.code.lower():
        names.discard(person.account.username)  # a code in lower case may be an ordinary word
        names.add(person.code)
    return (names | set(map(_strip_degrees, names))) - {""}


def _read_other_names(person: Person) -> set[str]:
    return set(_scan_other_names(person)) - {""}


def _scan_other_names(person: Person) -> Iterator[str]:
    own = person.own_rows() | person.studies()
    own[Activity] = Activity.id.in_(db.session.scalars(select(Defense.id).where(own[Defense])).all())
    for model in _NAMED:
        columns = [getattr(model, name) for name in _IDENTIFYING if hasattr(model, name)]
        theirs = db.session.scalars(select(model.id).where(own[model])).all() if model in own else []
        for row in db.session.execute(select(*columns).where(model.id.not_in(theirs))):
            yield from row
            yield from map(_strip_degrees, row)


def _strip_degrees(name: str) -> str:
    """Strips a name of its degrees, as a note would: "Dr. Ir. Surya Atmaja, M.T." is "Surya Atmaja"."""
    bare = re.fullmatch(r"(?:\w{1,5}\. ?)*([^,]+ [^,]+?)(?:,.*\..*)?", name)
    return bare[1] if bare else name


class Scrubber:
    """Replaces names in a text, or in every text of a JSON value."""

    def __init__(self, replacements: Mapping[str, str], spared: Collection[str] = ()) -> None:
        """Compiles the pattern. `spared` are other names that hold one: "Budi Santoso" holds "Budi"."""
        self.replacements = dict(replacements)
        self._inside = sorted((each for each in (*replacements, *spared) if _is_telling(each)), key=len)[::-1]
        groups = "|".join(f"({_make_pattern(each)})" for each in self._inside)
        self._pattern = re.compile(rf"(?<!\w)(?:{groups or '(?!)'})(?!\w)")

    def __call__(self, value: Any) -> Any:
        match value:
            case str():
                return self.replacements.get(value) or self._pattern.sub(self._replacement, value)
            case list():
                return [self(each) for each in value]
            case dict():
                return {key: each if key in _NOT_TYPED else self(each) for key, each in value.items()}
        return value

    def _replacement(self, found: re.Match[str]) -> str:
        assert found.lastindex
        return self.replacements.get(self._inside[found.lastindex - 1], found[0])


def _scrub(scrubber: Scrubber, only: Mapping[Any, ColumnElement[bool]] | None = None) -> None:
    """Scrubs free text and JSON, or `only` those rows by model, even in published versions and letters."""
    if not scrubber.replacements:
        return
    within = {model.__table__: rows for model, rows in (only or {}).items()}
    for table in within or Base.metadata.sorted_tables:
        for column in _list_scrubbed_columns(table):
            rows = within[table] if only else _may_mention(column, scrubber.replacements)
            for key, value in db.session.execute(select(table.c.id, column).where(rows)).all():
                if (scrubbed := scrubber(value)) != value:
                    db.session.execute(update(table).where(table.c.id == key).values({column: scrubbed}))


def _list_scrubbed_columns(table: Table) -> Iterator[Column[Any]]:
    for column in table.columns:
        is_json = isinstance(column.type, JSON) and {table.name, str(column)}.isdisjoint(_NOT_PEOPLES)
        if is_json or not _FREE_TEXTS.isdisjoint((column.name, str(column))):
            yield column


def _may_mention(column: Column[Any], texts: Collection[str]) -> ColumnElement[bool]:
    """Whether a column may hold one of the texts: a rough SQL sieve, so that most rows are never loaded."""
    spellings = {each for text in texts for each in (text, text.upper(), text.lower())}
    if isinstance(column.type, JSON):
        spellings |= {json.dumps(each)[1:-1] for each in spellings}
    distinct = {each.lower() if each.isascii() else each for each in spellings}
    return or_(*(cast(column, Text).icontains(each, autoescape=True) for each in distinct))


def _is_telling(text: str) -> bool:
    """Whether a text is long enough to be replaced inside another."""
    return len(text) >= (5 if text.isdecimal() else _SHORTEST_INSIDE)


def _make_pattern(text: str) -> str:
    """Makes a name's pattern. A single word keeps its case, as many names are also ordinary words."""
    return f"(?i:{re.escape(text)})" if re.search(r"[\s@\d]", text) else re.escape(text)
