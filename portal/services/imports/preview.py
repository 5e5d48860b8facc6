"""The preview of an import, and its confirmation. Both run the whole import; the preview undoes it.

Confirming commits only if the changes have the fingerprint that the preview showed.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.plans import Plan, PlanPart
from portal.models.uploads import Import
from portal.services.common.access import is_staff, may_continue_import
from portal.services.common.errors import NotAllowedError, RefusedError, found, require
from portal.services.common.transaction import dry_run, transaction
from portal.services.imports.changes import ChangeSection
from portal.services.imports.destination import (
    NEW,
    Destination,
    DestinationOffer,
    choose_destination,
    offer_destinations,
)
from portal.services.imports.files import unpack_uploads
from portal.services.imports.pending import (
    describe_aliases,
    map_lecturer_aliases,
    parse_import,
    read_guidance,
    remember_choices,
)
from portal.services.imports.store import StoredImport, faults_to_refusal, store_import
from portal.services.plans.versions import find_latest_version
from portal.tables.faults import BadInputError
from portal.tables.reader import read
from portal.tables.reading import Reading


class StalePreviewError(RefusedError):
    """The import would no longer do what its user was shown."""


@dataclass(frozen=True)
class ImportPreview:
    """What an import would do, or the faults that stop it."""

    reading: Reading
    offer: DestinationOffer
    to: Destination
    faults: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    sections: list[ChangeSection] = field(default_factory=list)
    clashes: list[Message] = field(default_factory=list)
    consequences: list[Message] = field(default_factory=list)
    replaces_draft: bool = False
    fingerprint: str = ""  # names exactly these changes

    @property
    def changes_anything(self) -> bool:
        return any(each.added or each.changed for each in self.sections)

    @property
    def needs_programme(self) -> bool:
        """Whether any row would take the programme that the user chooses."""
        students = self.reading.tables.get("students", ())
        return None not in self.offer.programmes or any(not row.has("programme") for row in students)


def preview_import(user: User, pending: Import) -> ImportPreview:
    """Tries the import in a dry run, and returns its changes or its faults."""
    require(may_continue_import(user, pending))
    reading = parse_import(user, pending)
    offer = offer_destinations(user, reading.tables)
    preview = ImportPreview(
        reading, offer, choose_destination(reading, offer, pending.destination, pending.digest)
    )
    try:
        with dry_run():
            draft = _fingerprint_drafts(preview.to)
            stored = store_import(user, reading, preview.to)
    except BadInputError as error:
        return replace(preview, faults=[each.message for each in error.faults], notes=list(error.notes))
    except NotAllowedError:
        raise
    except RefusedError as error:
        return replace(preview, faults=[error.message, *error.details], notes=list(reading.notes))
    return replace(
        preview,
        notes=stored.notes
        + describe_aliases(map_lecturer_aliases(pending, reading, read_guidance(user, pending))),
        sections=stored.changes.sections,
        clashes=stored.clashes,
        consequences=stored.consequences,
        replaces_draft=bool(draft) and stored.changes.touches("schedule"),
        fingerprint=_fingerprint_import(stored, preview.to, draft),
    )


def confirm_import(
    user: User, pending: Import, fingerprint: str, reading: Reading | None = None
) -> StoredImport | None:
    """Stores all of the import or nothing. Returns None if it was confirmed before.

    Raises `StalePreviewError` unless it does what the preview with this `fingerprint` showed.
    """
    require(may_continue_import(user, pending))
    reading = reading or parse_import(user, pending)
    with transaction():
        if pending.confirmed:
            return None
        if reading.questions:
            raise RefusedError(say("Nothing was imported yet. Say first who each of the similar names is."))
        to = choose_destination(
            reading, offer_destinations(user, reading.tables), pending.destination, pending.digest
        )
        draft, guidance = _fingerprint_drafts(to), read_guidance(user, pending)
        try:
            stored = store_import(user, reading, to)
        except BadInputError as error:
            raise faults_to_refusal(error) from error
        if _fingerprint_import(stored, to, draft) != fingerprint:
            raise StalePreviewError(
                say("Nothing was imported yet: the changes differ from those that you saw. Check them again.")
            )
        remember_choices(user, pending, reading, guidance)
        pending.confirmed, pending.plan, pending.files = True, stored.plan, []
        pending.corrections, pending.name_answers = {}, {}
        pending.expected = pending.expected or next(iter(reading.tables), "")
    return stored


def _fingerprint_drafts(to: Destination) -> str:
    part = to.programme if to.plan and to.programme is not to.plan.programme else None
    versions = (find_latest_version(PlanPart(to.plan, each)) for each in (None, part)) if to.plan else ()
    return " ".join(each.fingerprint for each in versions if each and each.state == "draft")


def _fingerprint_import(stored: StoredImport, to: Destination, draft: str) -> str:
    changes = stored.changes
    return changes.fingerprint(to.choice, draft if changes.touches("schedule") else "", *stored.consequences)


def import_case(user: User, name: str, files: Iterable[tuple[str, bytes]]) -> Plan:
    """Imports files, with no preview, as a new plan that is solved exactly as on the command line."""
    require(is_staff(user))
    reading = read(unpack_uploads(files).items())
    wishes = {"into": NEW, "name": name, "alone": True}
    try:
        with transaction():
            to = choose_destination(reading, offer_destinations(user, reading.tables), wishes)
            return found(store_import(user, reading, to).plan)
    except BadInputError as error:
        raise faults_to_refusal(error) from error
