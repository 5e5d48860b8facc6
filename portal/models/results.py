"""How an exam ended."""

from datetime import date, datetime
from typing import Literal

from sqlalchemy import ForeignKey, Text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.base import Base, Numbered, one_of, utc_now

Outcome = Literal["passed", "minor_revision", "major_revision", "failed"]


class Result(Numbered, Base):
    """The outcome of a closed exam. Its stage is done once `cleared_on` is set."""

    __tablename__ = "results"
    __table_args__ = (one_of("outcome", Outcome),)

    defense_id: Mapped[int] = mapped_column(ForeignKey("defenses.id"), unique=True)
    placement_id: Mapped[int | None] = mapped_column(ForeignKey("placements.id"))  # where it was held
    outcome: Mapped[Outcome] = mapped_column(Text)
    note: Mapped[str] = mapped_column(default="")  # the chair's, to the student
    held_on: Mapped[date]
    mean: Mapped[float | None]  # none if the student did not appear
    letter: Mapped[str] = mapped_column(default="")
    revision_due: Mapped[date | None]
    cleared_on: Mapped[date | None]  # passed, and any revision signed off
    closed_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    closed_at: Mapped[datetime] = mapped_column(default=utc_now)

    defense: Mapped[Defense] = relationship()
    closed_by: Mapped[User] = relationship()
