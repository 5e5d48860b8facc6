"""What a person is, or was, known by, and which of it is somebody else's too."""

import re
from collections.abc import Iterator

from sqlalchemy import ColumnElement, select

from portal.models.accounts import User
from portal.models.activities import Activity, Defense
from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.groups import Group
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.privacy.people import Person, Rows

_IDENTIFYING = ("code", "name", "username", "nip", "email", "phone", "title")
_NAMED = (Lecturer, Student, User, Thesis, Defense, Room, Course, Programme, Stage, Group, Activity)


def entries_about(rows: Rows) -> ColumnElement[bool]:
    subjects = [
        f"{model.__tablename__}/{key}"
        for model, theirs in rows.items()
        for key in db.session.scalars(select(model.id).where(theirs))
    ]
    return AuditEntry.subject.in_(subjects)


def names_of(person: Person) -> set[str]:
    """With those that only the audit trail remembers: a name before it was corrected, an earlier title."""
    records, studies = person.own_rows(), person.studies()
    names = {getattr(each, column, "") for each in person.records for column in _IDENTIFYING}
    for model in (Thesis, Defense):
        names.update(db.session.scalars(select(model.title).where(studies[model])))
    named = records | {Thesis: studies[Thesis]}
    for entry in db.session.scalars(select(AuditEntry).where(entries_about(named))):
        names.update((entry.subject_name, str(entry.details.get("title") or "")))
    if person.account and not person.account.roles and person.account.username == person.code.lower():
        names.discard(person.account.username)  # a code in lower case may be an ordinary word
        names.add(person.code)
    return (names | set(map(_without_degrees, names))) - {""}


def names_of_others(person: Person) -> set[str]:
    return set(_of_others(person)) - {""}


def _of_others(person: Person) -> Iterator[str]:
    own = person.own_rows() | person.studies()
    own[Activity] = Activity.id.in_(db.session.scalars(select(Defense.id).where(own[Defense])).all())
    for model in _NAMED:
        columns = [getattr(model, name) for name in _IDENTIFYING if hasattr(model, name)]
        theirs = db.session.scalars(select(model.id).where(own[model])).all() if model in own else []
        for row in db.session.execute(select(*columns).where(model.id.not_in(theirs))):
            yield from row
            yield from map(_without_degrees, row)


def _without_degrees(name: str) -> str:
    """ "Dr. Ir. Surya Atmaja, M.T." is "Surya Atmaja" in a note."""
    bare = re.fullmatch(r"(?:\w{1,5}\. ?)*([^,]+ [^,]+?)(?:,.*\..*)?", name)
    return bare[1] if bare else name
