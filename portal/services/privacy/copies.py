"""Where a person's name and words were copied to: notices, the audit trail, versions and letters."""

from typing import Any

from sqlalchemy import ColumnElement, delete, or_, select

from portal.models.activities import Defense
from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.faculty import Student
from portal.models.letters import Letter
from portal.models.marks import MarkSheet
from portal.models.notices import Notice
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.services.privacy.names import entries_about, names_of, names_of_others
from portal.services.privacy.people import Person, Rows, values_of
from portal.services.privacy.scrubbing import Scrubber, is_telling, scrub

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
    Thesis: "theses",
    SupervisionLog: "meetings",
    Registration: "registrations",
    Defense: "exams",
}


def replace_copies(person: Person, alias: str) -> None:
    names, studies = names_of(person), person.studies()
    written, entries = _written(studies), entries_about(person.own_rows() | studies)
    replacements = {name: GONE if name in written else alias for name in names}
    others = _others_holding(person, names)

    db.session.execute(delete(Notice).where(person.named_in(Notice) | _news_of(studies)))
    scrub(Scrubber(dict.fromkeys(written, GONE)), {Letter: studies[Letter]})
    scrub(Scrubber(_unshared(replacements, others), others))
    # A name that another shares is replaced only in the rows that are known to be about this person.
    telling = {name: new for name, new in replacements.items() if is_telling(name)}
    scrub(Scrubber(telling, others - names), {Letter: _letters_naming(person, studies)})
    scrub(Scrubber(replacements, others - names), {AuditEntry: entries})

    for entry in db.session.scalars(select(AuditEntry).where(entries)):
        entry.details = {key: each for key, each in entry.details.items() if key not in _TYPED_DETAILS}
    for number, exam in enumerate(db.session.scalars(select(Defense).where(studies[Defense])).all(), 1):
        if any(name in exam.code for name in names):  # an upload may name an exam by its student
            exam.code = f"{alias}-{number}"


def _others_holding(person: Person, names: set[str]) -> set[str]:
    """The names of other people and things that are, or contain, one of these."""
    folded = {name.casefold() for name in names}
    return {other for other in names_of_others(person) if any(name in other.casefold() for name in folded)}


def _unshared(replacements: dict[str, str], others: set[str]) -> dict[str, str]:
    """Those that can mean nobody else. A short number could be anything."""
    shared = {each.casefold() for each in others}
    shared |= {name for name in replacements if name.isdecimal() and not is_telling(name)}
    return {name: new for name, new in replacements.items() if name.casefold() not in shared}


def _written(studies: Rows) -> set[str]:
    """Their titles and notes. A letter may hold a note line by line."""
    texts = {
        text
        for model, columns in WRITTEN.items()
        for column in columns
        for text in values_of(getattr(model, column), studies[model])
    }
    return set(filter(is_telling, texts | {line.strip() for text in texts for line in text.splitlines()}))


def _news_of(studies: Rows) -> ColumnElement[bool]:
    """What others were told of their thesis, which quotes titles and notes."""
    links = [
        f"/{page}/{key}" for model, page in _PAGES.items() for key in values_of(model.id, studies[model])
    ]
    return or_(Notice.link.in_(links), *(Notice.link.startswith(f"{each}#") for each in links))


def _letters_naming(person: Person, studies: Rows) -> ColumnElement[bool]:
    """Those of their exams, and those of a whole round in which no namesake sat."""
    if person.student is None:
        return studies[Letter]
    namesakes = Thesis.student.has((Student.name == person.student.label) & (Student.id != person.student.id))
    rounds, shared = (
        {exam.plan_id for exam in db.session.scalars(select(Defense).where(whose))}
        for whose in (studies[Defense], Defense.thesis.has(namesakes))
    )
    return studies[Letter] | (Letter.defense_id.is_(None) & Letter.plan_id.in_(rounds - shared))
