"""Gives papers their numbers, and keeps what each says. Nothing is typeset while the lock is held."""

from collections import defaultdict
from dataclasses import asdict

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.letters import Letter
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.notices import notify
from portal.services.papers.folders import Folder, Item, folder_for
from portal.services.papers.numbering import counter
from portal.services.transaction import transaction


def issue(
    user: User,
    plan_id: int | None = None,
    defense_id: int | None = None,
    kind: str | None = None,
    *,
    restyle: bool = False,
) -> list[Letter]:
    """Issues what is missing or has changed, of one kind or of all, and returns the new letters.

    With `restyle` it replaces those on an earlier letterhead, signer or wording, and issues no others.
    """
    with transaction():
        folder = folder_for(user, plan_id, defense_id)
        items = folder.of_kind(kind)
        due = [each for each in items if (folder.is_old_style(each) if restyle else each.state != "current")]
        if not due:
            return []
        if not folder.stationery.has_letterhead:
            raise RefusedError(say("Fill in the letterhead first."))
        for earlier in filter(None, (each.letter for each in due)):
            earlier.superseded_at = utc_now()
        db.session.flush()
        letters = _letters(folder, due)
        db.session.add_all(letters)
        subject, first, last = folder.defense or folder.plan, letters[0].number, letters[-1].number
        if len(letters) == 1:
            audit(user, "letter.issue", subject, number=first)
        else:
            audit(user, "letter.issue_many", subject, count=len(letters), first=first, last=last)
        _tell_invited(due)
    return letters


def _letters(folder: Folder, items: list[Item]) -> list[Letter]:
    day, stationery, letters = today(), folder.stationery, []
    take = counter(day)
    for item in items:
        contents, filled = item.contents, item.contents.entries is not None
        if (signer := stationery.signer_of(contents)) is None:
            raise RefusedError(say("Say who signs the letters first."))
        serial, number = take(contents.kind)
        letter = Letter(
            kind=contents.kind,
            plan_id=folder.plan.id,
            defense_id=item.exam.defense.id if item.exam else None,
            number=number,
            year=day.year,
            serial=serial,
            issued_on=day,
            signed_by=f"{signer.name} ({signer.position})",
            content=asdict(stationery.paper(contents, number, day)),
            filled=filled,
            basis=contents.basis(filled=filled),
            details=contents.details,
            style=stationery.style_of(contents),
        )
        letters.append(letter)
    return letters


def _tell_invited(items: list[Item]) -> None:
    """Once each, and only of exams that are still to come."""
    invited: dict[Lecturer | Student, list[Defense]] = defaultdict(list)
    day = today()
    for exam in (each.exam for each in items if each.contents.kind == "invitation"):
        if exam and exam.result is None and exam.day >= day:
            for person in (*(seat.lecturer for seat in exam.placement.seats), exam.defense.student):
                if person:
                    invited[person].append(exam.defense)
    for person, (first, *others) in invited.items():
        if others:
            news = say("The invitations to {count} of your exams are ready.", count=len(others) + 1)
            notify(person, news, link="/agenda")
        else:
            news = say("The invitation to the exam of {student} is ready.", student=first.label)
            notify(person, news, link=f"/exams/{first.id}")
