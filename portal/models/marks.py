"""What each member of a panel gave."""

from sqlalchemy import CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered
from portal.models.faculty import Lecturer


class Mark(Numbered, Base):
    """A score on one criterion. It copies the name and weight, so later changes to the stage leave it be."""

    __tablename__ = "marks"
    __table_args__ = (
        CheckConstraint("score BETWEEN 0 AND 100", name="score_in_range"),
        CheckConstraint("weight > 0", name="weight_positive"),
    )

    sheet_id: Mapped[int] = mapped_column(ForeignKey("mark_sheets.id", ondelete="CASCADE"), index=True)
    criterion: Mapped[int]  # its id at the time; 0 for the one overall mark of an exam with no criteria
    name: Mapped[str]
    weight: Mapped[int]
    score: Mapped[float]


class MarkSheet(Numbered, Base):
    """One member's marks and revision notes. Closing an exam adds an empty one for each who was absent."""

    __tablename__ = "mark_sheets"
    __table_args__ = (UniqueConstraint("defense_id", "lecturer_id"),)

    defense_id: Mapped[int] = mapped_column(ForeignKey("defenses.id"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"), index=True)
    absent: Mapped[bool] = mapped_column(default=False)
    notes: Mapped[str] = mapped_column(default="")
    entered_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))

    lecturer: Mapped[Lecturer] = relationship(lazy="joined")
    entered_by: Mapped[User] = relationship(lazy="joined")
    marks: Mapped[list[Mark]] = relationship(order_by=Mark.id, cascade="all, delete-orphan", lazy="selectin")
