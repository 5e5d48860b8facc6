"""Removes who a person was, for good. Exams, marks, loads and letter numbers stay."""

import secrets
from collections.abc import Iterator

from sqlalchemy import delete, select, update

from portal.engine.message import Message, say
from portal.models.absences import Excuse
from portal.models.accounts import User, new_session_key
from portal.models.availability import Availability, Pin
from portal.models.database import any_row, db
from portal.models.letters import Signer
from portal.models.plans import Plan
from portal.models.registrations import ENDED, Document, Registration
from portal.models.revisions import Revision, SignOff
from portal.models.scenarios import Scenario
from portal.models.uploads import Import, ImportChoice
from portal.models.versions import Placement, Seat, Version
from portal.services.access import is_administrator, require
from portal.services.accounts.links import drop_links
from portal.services.accounts.passwords import confirm_password
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.files.storage import discard
from portal.services.privacy.copies import GONE, WRITTEN, replace_copies
from portal.services.privacy.people import Person
from portal.services.transaction import transaction

_BLANK = {
    **dict.fromkeys(("name", "nip", "email", "phone", "note", "rank"), ""),
    "gpa": None,
    "credits": None,
}


def obstacles_to_anonymising(person: Person) -> Iterator[Message]:
    if not all(each.archived for each in (person.lecturer, person.student) if each):
        yield say("Archive their record first, under Records.")
    if person.account and not person.account.archived:
        yield say("Close their account first, under Accounts.")
    if any_row(Registration, person.studies()[Registration], Registration.state.not_in(ENDED)):
        yield say("Close or withdraw their exam first.")
    running = Version.plan.has(~Plan.archived & (Plan.last_day >= today())) & (Version.state == "published")
    if any_row(Placement, Placement.version.has(running), Placement.seats.any(person.named_in(Seat))):
        yield say("They are in a published schedule that is not over yet.")
    if (lecturer := person.lecturer) and any_row(
        Signer, (Signer.name == lecturer.label) | ((Signer.nip == lecturer.nip) & (Signer.nip != ""))
    ):
        yield say("They still sign letters. Name another signer first.")


def anonymise(user: User, person: Person, password: str) -> None:
    require(is_administrator(user))
    confirm_password(user, password)
    with transaction():
        if obstacles := list(obstacles_to_anonymising(person)):
            raise RefusedError(say("This person cannot be anonymised yet."), obstacles)
        alias = f"anon-{secrets.token_hex(5)}"
        replace_copies(person, alias)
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
            discard(row.file)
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
    """Where a code stands in for a key."""
    for pin in db.session.scalars(select(Pin)):
        pin.examiners = [alias if each == code else each for each in pin.examiners]
    for scenario in db.session.scalars(select(Scenario)):
        scenario.wishes = {key: each for key, each in scenario.wishes.items() if key != code}
    for choice in db.session.scalars(select(ImportChoice).filter_by(topic="name")).all():
        if choice.value["code"] in (code, alias):
            db.session.delete(choice)
