"""One attempt at one stage, from the student's request to the closing of its exam."""

from datetime import datetime
from typing import Literal

from sqlalchemy import ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.base import Base, Numbered, one_of, unique_where, utc_now
from portal.models.faculty import Lecturer
from portal.models.files import StoredFile
from portal.models.plans import Round
from portal.models.stages import RequiredDocument, Stage
from portal.models.theses import Thesis

RegistrationState = Literal[
    "with_supervisors", "with_office", "returned", "verified", "examined", "withdrawn"
]
ENDED: tuple[RegistrationState, ...] = ("examined", "withdrawn")


class Approval(Numbered, Base):
    """A supervisor's consent to a registration."""

    __tablename__ = "approvals"
    __table_args__ = (UniqueConstraint("registration_id", "lecturer_id"),)

    registration_id: Mapped[int] = mapped_column(ForeignKey("registrations.id", ondelete="CASCADE"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"))
    given_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))  # the lecturer, or staff for them

    lecturer: Mapped[Lecturer] = relationship(lazy="joined")
    given_by: Mapped[User] = relationship()


class Document(Numbered, Base):
    """An uploaded file. It has no registration until one is sent, so that a refused form loses no upload."""

    __tablename__ = "documents"

    thesis_id: Mapped[int] = mapped_column(ForeignKey("theses.id"), index=True)
    requirement_id: Mapped[int] = mapped_column(ForeignKey("required_documents.id"))
    registration_id: Mapped[int | None] = mapped_column(ForeignKey("registrations.id"), index=True)
    file_id: Mapped[int] = mapped_column(ForeignKey("stored_files.id"), unique=True)

    thesis: Mapped[Thesis] = relationship()
    requirement: Mapped[RequiredDocument] = relationship(lazy="joined")
    registration: Mapped["Registration | None"] = relationship(back_populates="documents")
    file: Mapped[StoredFile] = relationship(lazy="joined")


class Registration(Numbered, Base):
    """A request for an exam. Once verified it has a round and a `Defense`, or neither until one opens."""

    __tablename__ = "registrations"
    __table_args__ = (
        one_of("state", RegistrationState),
        unique_where("uq_registrations_one_under_way", f"state NOT IN {ENDED}", "thesis_id"),
    )

    thesis_id: Mapped[int] = mapped_column(ForeignKey("theses.id"), index=True)
    stage_id: Mapped[int] = mapped_column(ForeignKey("stages.id"))
    round_id: Mapped[int | None] = mapped_column(ForeignKey("rounds.id"), index=True)
    defense_id: Mapped[int | None] = mapped_column(ForeignKey("defenses.id"), unique=True)
    state: Mapped[RegistrationState] = mapped_column(Text)
    note: Mapped[str] = mapped_column(default="")  # why it was returned
    times_carried: Mapped[int] = mapped_column(default=0)
    submitted_by_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    decided_by_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))  # returned, verified, withdrew
    decided_for_id: Mapped[int | None] = mapped_column(ForeignKey("lecturers.id"))  # who returned it
    created_at: Mapped[datetime] = mapped_column(default=utc_now)

    thesis: Mapped[Thesis] = relationship(lazy="joined")
    stage: Mapped[Stage] = relationship(lazy="joined")
    round: Mapped[Round | None] = relationship()
    defense: Mapped[Defense | None] = relationship()
    approvals: Mapped[list[Approval]] = relationship(order_by=Approval.id, cascade="all, delete-orphan")
    documents: Mapped[list[Document]] = relationship(
        back_populates="registration", order_by=Document.requirement_id
    )
    submitted_by: Mapped[User | None] = relationship(foreign_keys=submitted_by_id)
    decided_by: Mapped[User | None] = relationship(foreign_keys=decided_by_id)
    decided_for: Mapped[Lecturer | None] = relationship()

    @property
    def is_under_way(self) -> bool:
        return self.state not in ENDED

    @property
    def is_correctable(self) -> bool:
        return self.is_under_way and self.state != "verified"

    @property
    def yet_to_approve(self) -> list[Lecturer]:
        approved = {approval.lecturer_id for approval in self.approvals}
        return [lecturer for lecturer in self.thesis.supervisors if lecturer.id not in approved]
