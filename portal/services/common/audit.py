"""The audit trail: records who decided what, and reads it back in words.

Each action needs its sentence in `audit_words.py`, and a test fails for one that has none.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from string import Formatter

from sqlalchemy import or_, select
from sqlalchemy.orm import contains_eager

from portal.messages import Message, Value, series
from portal.models.accounts import User
from portal.models.audit import AuditEntry
from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.services.common.access import is_office, is_readable_entry
from portal.services.common.audit_words import AUDIT_WORDS
from portal.services.common.errors import require
from portal.services.common.paging import Page, match_words, paginate

_NAMED_BY = ("label", "student", "thesis", "registration", "defense", "result", "lecturer", "plan", "name")


def audit(user: User, action: str, subject: Base, **details: object) -> None:
    """Records that the user did `action` to `subject`. Call it in the transaction that makes the change.

    Pass `on_behalf_of=name_behalf(...)` wherever the user may be acting for somebody else.
    """
    db.session.flush()
    _, key, _ = db.session.identity_key(instance=subject)
    entry = AuditEntry(
        user=user,
        action=action,
        subject=f"{subject.__tablename__}/{key[0]}",
        subject_name=name_subject(subject),
        on_behalf_of=str(details.pop("on_behalf_of", None) or ""),
        details=details,
    )
    db.session.add(entry)


def is_self(user: User, person: Student | Lecturer) -> bool:
    return person.id == (user.student_id if isinstance(person, Student) else user.lecturer_id)


def name_behalf(user: User, person: Student | Lecturer | None) -> str:
    """Names the person for whom the user acts, for `audit(on_behalf_of=...)`. Empty for themselves."""
    return "" if person is None or is_self(user, person) else person.label


def name_subject(subject: object) -> str:
    """Returns a record's name, or else its owner's: a registration goes by its student."""
    if isinstance(subject, str):
        return subject
    owners = (getattr(subject, attribute, None) for attribute in _NAMED_BY)
    return next((name_subject(owner) for owner in owners if owner), "")


@dataclass(frozen=True)
class AuditLine:
    when: datetime
    who: str
    what: Message
    on_behalf_of: str


def parse_placeholders(words: Message) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(words.template) if name}


def read_trail(
    user: User, search: str = "", page: int = 1, translate: Callable[[str], str] = str
) -> Page[AuditLine]:
    """Reads a page of the audit trail, newest first, searching names and the translated sentences."""
    require(is_office(user))
    actor = contains_eager(AuditEntry.user)
    query = select(AuditEntry).join(AuditEntry.user).outerjoin(User.lecturer).outerjoin(User.student)
    query = query.options(actor.contains_eager(User.lecturer), actor.contains_eager(User.student))
    names = (User.username, User.name, Lecturer.name, Student.name, AuditEntry.subject_name)
    sentences = {action: translate(words.template).casefold() for action, words in AUDIT_WORDS.items()}
    for word in search.split()[:10]:
        actions = [action for action, sentence in sentences.items() if word.casefold() in sentence]
        query = query.where(
            or_(match_words(word, *names, AuditEntry.on_behalf_of), AuditEntry.action.in_(actions))
        )
    found = paginate(query.where(is_readable_entry(user)).order_by(AuditEntry.id.desc()), page)
    lines = [
        AuditLine(each.created_at, each.user.label, _describe_entry(each), each.on_behalf_of)
        for each in found.items
    ]
    return replace(found, items=lines)


def _describe_entry(entry: AuditEntry) -> Message:
    """Words an entry. It outlives the release that wrote it, so its action or a detail may be unknown."""
    if (words := AUDIT_WORDS.get(entry.action)) is None:
        return Message("{action}: {subject}", {"action": entry.action, "subject": entry.subject_name})
    known = {**entry.details, "subject": entry.subject_name}
    return Message(
        words.template, {name: _detail_to_value(known.get(name)) for name in parse_placeholders(words)}
    )


def _detail_to_value(detail: object) -> Value:
    if isinstance(detail, dict) and "template" in detail:
        return Message.from_json(detail)
    if isinstance(detail, list):
        return series(map(_detail_to_value, detail))
    return "–" if detail in (None, "") else str(detail)
