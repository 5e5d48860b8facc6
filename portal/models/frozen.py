"""Keeps a published version as it was published, whichever service holds it."""

from sqlalchemy import inspect
from sqlalchemy.orm import Session

from portal.models.versions import LeftOut, Placement, Seat, Version


class FrozenVersionError(RuntimeError):
    """A change to a published version. It is the code's fault, not a user's: changes belong in a draft."""


def refuse_changes_to_published(session: Session, *_flush: object) -> None:
    for row in (*session.new, *session.dirty, *session.deleted):
        version = _version_of(row)
        if version is None or not _was_published(version):
            continue
        changed = {column.key for column in inspect(row).attrs if column.history.has_changes()}
        being_superseded = row is version and changed == {"state"} and version.state == "superseded"
        if row in session.deleted or (changed and not being_superseded):
            raise FrozenVersionError(f"Version {version.id} is published and cannot change.")


def _version_of(row: object) -> Version | None:
    if isinstance(row, Seat):
        return _version_of(row.placement)
    if isinstance(row, Placement | LeftOut):
        return row.version
    return row if isinstance(row, Version) else None


def _was_published(version: Version) -> bool:
    history = inspect(version).attrs.state.load_history()
    return any(state != "draft" for state in history.non_added())
