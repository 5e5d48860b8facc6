"""The documents that a stage requires. Each is kept as soon as it arrives, and sent with the registration."""

from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import or_, select

from portal.engine.message import Message
from portal.models.accounts import User
from portal.models.database import db
from portal.models.registrations import Document, Registration
from portal.models.stages import RequiredDocument, Stage
from portal.models.theses import Thesis
from portal.services.audit import audit, behalf
from portal.services.errors import RefusedError
from portal.services.files.storage import Upload, discard, store
from portal.services.theses.loading import thesis_to_act_on
from portal.services.transaction import transaction


@dataclass(frozen=True)
class Folder:
    """What there is for one required document."""

    requirement: RequiredDocument
    sent: Document | None
    unsent: Document | None

    @property
    def latest(self) -> Document | None:
        return self.unsent or self.sent


def folders_for(stage: Stage, thesis: Thesis) -> list[Folder]:
    under_way = Document.registration.has(Registration.state != "examined")
    query = select(Document).where(
        Document.thesis_id == thesis.id, or_(Document.registration_id.is_(None), under_way)
    )
    held = {(each.requirement_id, bool(each.registration_id)): each for each in db.session.scalars(query)}
    return [
        Folder(each, sent=held.get((each.id, True)), unsent=held.get((each.id, False)))
        for each in stage.documents
        if not each.archived
    ]


def keep_documents(
    user: User, thesis_id: int, stage: Stage, uploads: Mapping[int, Upload]
) -> dict[int, Message]:
    """Keeps the good ones, and returns why any other was refused. Both are by requirement id."""
    with transaction():
        thesis, refused = thesis_to_act_on(user, thesis_id), {}
        for folder in folders_for(stage, thesis):
            upload = uploads.get(folder.requirement.id)
            if upload is None or (folder.latest and folder.latest.file.digest == upload.digest):
                continue
            try:
                stored = store(user, upload)
            except RefusedError as refusal:
                refused[folder.requirement.id] = refusal.message
                continue
            if folder.unsent:
                _remove(folder.unsent)
            db.session.add(Document(thesis=thesis, requirement=folder.requirement, file=stored))
            name, for_whom = folder.requirement.name, behalf(user, thesis.student)
            audit(user, "thesis.document", thesis, document=name, on_behalf_of=for_whom)
        return refused


def attach(registration: Registration) -> bool:
    """Sends what is unsent, in place of what was sent before. Returns whether there was anything."""
    folders = folders_for(registration.stage, registration.thesis)
    for folder in folders:
        if folder.unsent:
            folder.unsent.registration = registration
            if folder.sent:
                _remove(folder.sent)
    return any(folder.unsent for folder in folders)


def detach(registration: Registration) -> None:
    """A withdrawn registration gives its documents back, ready for the next."""
    for folder in folders_for(registration.stage, registration.thesis):
        if folder.sent and folder.unsent:
            _remove(folder.sent)
    db.session.flush()
    db.session.refresh(registration, ["documents"])
    registration.documents = []


def _remove(document: Document) -> None:
    db.session.delete(document)
    discard(document.file)
