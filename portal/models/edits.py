"""What was done to a draft by hand. Rows are only ever added: an undo is one more."""

from typing import Any, Literal

from sqlalchemy import ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered, one_of

EditKind = Literal["do", "undo", "redo", "note"]  # a note: changed from elsewhere, and not to be undone here


class Edit(Numbered, Base):
    __tablename__ = "edits"
    __table_args__ = (UniqueConstraint("version_id", "revision"), one_of("kind", EditKind))

    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id", ondelete="CASCADE"))
    revision: Mapped[int]  # of the draft, once this was done
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    kind: Mapped[EditKind] = mapped_column(Text)
    words: Mapped[dict[str, Any]]  # a message
    step: Mapped[dict[str, Any]] = mapped_column(deferred=True)

    user: Mapped[User] = relationship(lazy="joined")
