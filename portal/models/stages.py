"""The stages at which a thesis is examined, and what each asks for."""

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.base import Archivable, Base, Coded, Numbered


class Criterion(Numbered, Archivable, Base):
    __tablename__ = "criteria"
    __table_args__ = (CheckConstraint("weight > 0", name="weight_positive"),)

    stage_id: Mapped[int] = mapped_column(ForeignKey("stages.id", ondelete="CASCADE"), index=True)
    name: Mapped[str]
    weight: Mapped[int]  # a share of the sum of its stage's weights

    stage: Mapped["Stage"] = relationship(back_populates="criteria")


class RequiredDocument(Numbered, Archivable, Base):
    __tablename__ = "required_documents"

    stage_id: Mapped[int] = mapped_column(ForeignKey("stages.id", ondelete="CASCADE"), index=True)
    name: Mapped[str]

    stage: Mapped["Stage"] = relationship(back_populates="documents")


class Stage(Coded, Base):
    """A stage of examination. Students go through those that are not archived, by `position`."""

    __tablename__ = "stages"

    position: Mapped[int] = mapped_column(default=0)
    seats: Mapped[int] = mapped_column(default=3)
    minutes: Mapped[int | None]  # none: one session
    keeps_examiners: Mapped[bool] = mapped_column(default=True)  # those of the thesis's last exam
    needs_approval: Mapped[bool] = mapped_column(default=True)  # of every supervisor
    least_meetings: Mapped[int] = mapped_column(default=0)  # approved, since the last stage was passed
    least_credits: Mapped[int] = mapped_column(default=0)
    least_gpa: Mapped[float] = mapped_column(default=0)
    least_days_since_last: Mapped[int] = mapped_column(default=0)

    criteria: Mapped[list[Criterion]] = relationship(
        back_populates="stage", order_by=Criterion.id, cascade="all, delete-orphan"
    )
    documents: Mapped[list[RequiredDocument]] = relationship(
        back_populates="stage", order_by=RequiredDocument.id, cascade="all, delete-orphan"
    )
