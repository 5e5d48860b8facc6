"""Who decided what.

The trail shows an action by its sentence in `services/<area>/audit_words.py`, which may name `{subject}` and
any detail that the call passes. A test fails for an action that has no sentence.
"""

from portal.models.accounts import User
from portal.models.audit import AuditEntry
from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Lecturer, Student

_NAMED_BY = ("label", "student", "thesis", "registration", "defense", "result", "lecturer", "plan", "name")


def audit(user: User, action: str, subject: Base, **details: object) -> None:
    """Call it inside the transaction that makes the change. Pass `on_behalf_of=behalf(...)` if it can be."""
    db.session.flush()
    _, key, _ = db.session.identity_key(instance=subject)
    entry = AuditEntry(
        user=user,
        action=action,
        subject=f"{subject.__tablename__}/{key[0]}",
        subject_name=name_of(subject),
        on_behalf_of=str(details.pop("on_behalf_of", None) or ""),
        details=details,
    )
    db.session.add(entry)


def is_self(user: User, person: Student | Lecturer) -> bool:
    return person.id == (user.student_id if isinstance(person, Student) else user.lecturer_id)


def behalf(user: User, person: Student | Lecturer | None) -> str:
    """For `audit(on_behalf_of=...)`."""
    return "" if person is None or is_self(user, person) else person.label


def name_of(subject: object) -> str:
    """Its own name, or that of whom it belongs to: a registration goes by its student."""
    if isinstance(subject, str):
        return subject
    owners = (getattr(subject, attribute, None) for attribute in _NAMED_BY)
    return next((name_of(owner) for owner in owners if owner), "")
