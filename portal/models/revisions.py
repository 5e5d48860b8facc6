"""What a student hands in after a pass with revision, and the panel's answers."""

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered
from portal.models.files import StoredFile
from portal.models.results import Result


class SignOff(Numbered, Base):
    """A panel member's answer to a revision. One that accepts also holds for the revisions that follow."""

    __tablename__ = "sign_offs"
    __table_args__ = (UniqueConstraint("revision_id", "lecturer_id"),)

    revision_id: Mapped[int] = mapped_column(ForeignKey("revisions.id", ondelete="CASCADE"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"), index=True)
    accepted: Mapped[bool]
    note: Mapped[str] = mapped_column(default="")  # why it was returned
    given_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))  # the lecturer, or staff for them

    given_by: Mapped[User] = relationship(lazy="joined")


class Revision(Numbered, Base):
    __tablename__ = "revisions"

    result_id: Mapped[int] = mapped_column(ForeignKey("results.id"), index=True)
    file_id: Mapped[int] = mapped_column(ForeignKey("stored_files.id"), unique=True)
    note: Mapped[str] = mapped_column(default="")  # what was changed

    result: Mapped[Result] = relationship()
    file: Mapped[StoredFile] = relationship(lazy="joined")
    sign_offs: Mapped[list[SignOff]] = relationship(
        order_by=SignOff.id, cascade="all, delete-orphan", lazy="selectin"
    )
