"""The audit trail, in words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from importlib import import_module
from pathlib import Path
from string import Formatter

from sqlalchemy import or_, select
from sqlalchemy.orm import contains_eager

from portal.engine.message import Message, Value, series
from portal.models.accounts import User
from portal.models.audit import AuditEntry
from portal.models.faculty import Lecturer, Student
from portal.services.access import is_office, readable_entries, require
from portal.services.paging import Page, matching, paginate


@dataclass(frozen=True)
class Line:
    when: datetime
    who: str
    what: Message
    on_behalf_of: str


@cache
def action_words() -> Mapping[str, Message]:
    """Every area's `audit_words.WORDS`."""
    areas = (path.parent.name for path in Path(__file__).parent.glob("*/audit_words.py"))
    modules = (import_module(f"portal.services.{area}.audit_words") for area in areas)
    return {action: words for module in modules for action, words in module.WORDS.items()}


def names_in(words: Message) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(words.template) if name}


def read_trail(
    user: User, search: str = "", page: int = 1, translate: Callable[[str], str] = str
) -> Page[Line]:
    """Newest first. A word searched for may be in a name, or in the sentence as `translate` gives it."""
    require(is_office(user))
    actor = contains_eager(AuditEntry.user)
    query = select(AuditEntry).join(AuditEntry.user).outerjoin(User.lecturer).outerjoin(User.student)
    query = query.options(actor.contains_eager(User.lecturer), actor.contains_eager(User.student))
    names = (User.username, User.name, Lecturer.name, Student.name, AuditEntry.subject_name)
    sentences = {action: translate(words.template).casefold() for action, words in action_words().items()}
    for word in search.split()[:10]:
        actions = [action for action, sentence in sentences.items() if word.casefold() in sentence]
        query = query.where(
            or_(matching(word, *names, AuditEntry.on_behalf_of), AuditEntry.action.in_(actions))
        )
    found = paginate(query.where(readable_entries(user)).order_by(AuditEntry.id.desc()), page)
    lines = [Line(each.created_at, each.user.label, _told(each), each.on_behalf_of) for each in found.items]
    return replace(found, items=lines)


def _told(entry: AuditEntry) -> Message:
    """An entry outlives the release that wrote it, so its action or a detail may be unknown."""
    if (words := action_words().get(entry.action)) is None:
        return Message("{action}: {subject}", {"action": entry.action, "subject": entry.subject_name})
    known = {**entry.details, "subject": entry.subject_name}
    return Message(words.template, {name: _value(known.get(name)) for name in names_in(words)})


def _value(detail: object) -> Value:
    if isinstance(detail, dict) and "template" in detail:
        return Message.from_json(detail)
    if isinstance(detail, list):
        return series(map(_value, detail))
    return "–" if detail in (None, "") else str(detail)
